// Calls into the engine, which runs in a worker that may be ended at any time.

import { unlzma } from "./lzma.ts";
import { unpack } from "./packing.ts";
import type { Given, Gives, Notice, Order, Report, Step, Takes } from "./protocol.ts";

/** The build puts these in: the worker's script, and the WebAssembly module, compressed and packed. */
declare const WORKER_SCRIPT: string;
declare const PACKED_MODULE: string;
declare const MODULE_SIZE: number;

/** The library would not take a step, and says why. */
export class Failed extends Error {
  constructor(readonly notices: Notice[]) {
    super("the step failed");
  }
}
export class Cancelled extends Error {}
export class Crashed extends Error {}

interface Waiter {
  resolve: (done: unknown) => void;
  reject: (error: Error) => void;
  progress: ((fraction: number) => void) | undefined;
}

let compiled: Promise<WebAssembly.Module> | undefined;
let script: string | undefined;
let worker: Worker | undefined;
/** The worker answers in order. */
const waiters: Waiter[] = [];

/** Fails in a browser that cannot run the engine. */
export function prepare(): Promise<WebAssembly.Module> {
  // The first screen is drawn before the engine is unpacked.
  compiled ??= new Promise((resolve) => setTimeout(resolve)).then(() =>
    WebAssembly.compile(unlzma(unpack(PACKED_MODULE), MODULE_SIZE)),
  );
  return compiled;
}

/** Ends the worker, and with it all that the engine had in memory. The next call starts another. */
export function stop(cause: Error = new Cancelled()): void {
  worker?.terminate();
  worker = undefined;
  for (const waiter of waiters.splice(0)) waiter.reject(cause);
}

function receive({ data }: MessageEvent<Report>): void {
  if ("progress" in data) waiters[0]?.progress?.(data.progress);
  else if ("done" in data) waiters.shift()?.resolve(data.done);
  else if ("failed" in data) waiters.shift()?.reject(new Failed(data.failed));
  else stop(new Crashed());
}

function start(): Worker {
  script ??= URL.createObjectURL(new Blob([WORKER_SCRIPT], { type: "text/javascript" }));
  const started = new Worker(script);
  started.onmessage = (event: MessageEvent<Report>) => {
    if (worker === started) receive(event);
  };
  started.onerror = () => {
    if (worker === started) stop(new Crashed());
  };
  return started;
}

export async function call<S extends Step>(
  step: S,
  takes: Takes<S>,
  given: Given = { entries: [] },
  progress?: (fraction: number) => void,
): Promise<Gives<S>> {
  const order: Order = { module: await prepare(), call: { given, step: { [step]: takes } } };
  const done = await new Promise((resolve, reject) => {
    worker ??= start();
    worker.postMessage(order);
    waiters.push({ resolve, reject, progress });
  });
  return done as Gives<S>;
}
