// The worker: it runs one call at a time, and lends the engine the bytes of blobs.

import { answer, initSync } from "engine";
import type { NamedBlob, Order, Report } from "./protocol.ts";

declare class FileReaderSync {
  readAsArrayBuffer(blob: Blob): ArrayBuffer;
}

/** Each trip to the browser's blobs is slow, so bytes travel in blocks of this size. */
const BLOCK = 4 << 20;
/** Most reads that jump are of a header or a trailer. */
const FIRST_BLOCK = 64 << 10;

function report(message: Report): void {
  postMessage(message);
}

class Input {
  private start = 0;
  private block = new Uint8Array();
  constructor(readonly blob: Blob) {}

  /** Returns the bytes from `offset` on that are at hand, and how many had to be fetched. */
  from(offset: number): [Uint8Array, number] {
    const end = this.start + this.block.length;
    if (offset >= this.start && offset < end) return [this.block.subarray(offset - this.start), 0];
    const slice = this.blob.slice(
      offset,
      offset + (offset === end && end > 0 ? BLOCK : FIRST_BLOCK),
    );
    this.block = new Uint8Array(new FileReaderSync().readAsArrayBuffer(slice));
    this.start = offset;
    return [this.block, this.block.length];
  }
}

class Output {
  private readonly blobs: Blob[] = [];
  private pending: Uint8Array<ArrayBuffer>[] = [];
  private pendingLength = 0;

  append(bytes: Uint8Array): void {
    this.pending.push(bytes.slice());
    this.pendingLength += bytes.length;
    if (this.pendingLength < BLOCK) return;
    this.blobs.push(new Blob(this.pending));
    this.pending = [];
    this.pendingLength = 0;
  }

  whole(): Blob {
    return new Blob([...this.blobs, ...this.pending]);
  }
}

/** The crate's trait `Host`, for one call. */
class Host {
  private readonly inputs: Input[] = [];
  private readonly outputs: (Output | undefined)[] = [];
  private total = 0;
  private fetched = 0;

  lend({ name, blob }: NamedBlob): unknown {
    this.total += blob.size;
    return { name, len: blob.size, number: this.inputs.push(new Input(blob)) - 1 };
  }

  collect({ name, output }: { name: string; output: number }): NamedBlob {
    const blob = this.outputs[output]?.whole();
    if (!blob) throw new Error("the engine named an output that it had discarded");
    return { name, blob };
  }

  read(input: number, offset: number, buffer: Uint8Array): number {
    try {
      const [bytes, fetched] = this.inputs[input]?.from(offset) ?? [];
      if (!bytes) return -1;
      if (fetched) {
        this.fetched += fetched;
        // A step may read its inputs more than once; the bar then starts again.
        if (fetched === BLOCK) report({ progress: (this.fetched % this.total) / this.total });
      }
      buffer.set(bytes.subarray(0, buffer.length));
      return Math.min(bytes.length, buffer.length);
    } catch {
      return -1;
    }
  }

  create(): number {
    return this.outputs.push(new Output()) - 1;
  }

  append(output: number, bytes: Uint8Array): void {
    this.outputs[output]?.append(bytes);
  }

  discard(output: number): void {
    this.outputs[output] = undefined;
  }
}

function has(value: unknown, key: string): boolean {
  return typeof value === "object" && value !== null && key in value;
}

onmessage = ({ data }: MessageEvent<Order>) => {
  try {
    const host = new Host();
    Object.assign(globalThis, { regrowHost: host });
    initSync({ module: data.module });
    const call = JSON.stringify(data.call, (_, value: unknown) => {
      return has(value, "blob") ? host.lend(value as NamedBlob) : value;
    });
    const revive = (_: string, value: unknown) =>
      has(value, "output") && has(value, "name")
        ? host.collect(value as { name: string; output: number })
        : value;
    report(JSON.parse(answer(call), revive) as Report);
  } catch {
    // A panic aborts, and leaves the engine's memory in no state to go on.
    report({ crashed: true });
  } finally {
    Object.assign(globalThis, { regrowHost: undefined });
  }
};
