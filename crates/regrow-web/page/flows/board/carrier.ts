// Where the user has opened the board and a private folder, the page carries the files itself. It goes on only from
// what it has read back from those folders.

import { desk, single } from "../../desk.ts";
import { Failed } from "../../engine/client.ts";
import type { Entry, Gives, NamedBlob } from "../../engine/protocol.ts";
import { fromHandle } from "../../intake/files.ts";
import { type Folder, type Handle, list, newFolder, writeNew } from "../../parts/folders.ts";
import { enqueue } from "../../parts/screen.ts";
import { to } from "../../router.ts";

/** How long the page waits between two looks at the board, in milliseconds. */
const PAUSE = 1500;

/** The carrier of the present reshare, if the user has opened both folders. */
const carriers = new WeakMap<object, Carrier>();
export const carrier = () => carriers.get(desk.visit);

/** Turns the browser's errors into a refusal that names the cause. */
export async function inFolders<Value>(action: () => Promise<Value>): Promise<Value> {
  try {
    return await action();
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
    const what = { key: "folders.failed", values: { why: error.message } };
    throw new Failed([{ what, source: null, seat: null, remedy: null }]);
  }
}

export class Carrier {
  /** The keys and the board, as they are on the desk. */
  private loaded: Entry[] = [];
  private seen = "";
  /** The new kit, once it is stored. */
  kit?: Gives<"kit">;

  constructor(
    readonly board: Folder,
    readonly own: Folder,
  ) {
    carriers.set(desk.visit, this);
  }

  /** A file system may give names back in another normal form. */
  private async ownNamed(start: string): Promise<Handle[]> {
    const all = await list(this.own);
    return all.filter(({ name }) => name.normalize().startsWith(start.normalize()));
  }

  /** A tab that was closed in mid-write leaves an empty file. */
  async keys(): Promise<NamedBlob[]> {
    const keys = [];
    for (const handle of await this.ownNamed("PRIVATE-reshare-key-"))
      if (handle.kind === "file") keys.push({ name: handle.name, blob: await handle.getFile() });
    return keys.filter(({ blob }) => blob.size > 0);
  }

  /** Puts the private folder's kits under "Mine", and says whether there are any. */
  async takeKits(): Promise<boolean> {
    const kits = [];
    for (const handle of await this.ownNamed("kit-")) kits.push(await fromHandle(handle));
    if (kits.length > 0) await desk.add(kits, true);
    return kits.length > 0;
  }

  /** A text that changes whenever the files on the board do. It is empty if they cannot be listed. */
  private async look(): Promise<string> {
    const describe = async (handle: Handle) => {
      const file = handle.kind === "file" ? await handle.getFile() : undefined;
      return JSON.stringify([handle.name, file?.size, file?.lastModified]);
    };
    const described = list(this.board).then((all) => Promise.all(all.map(describe)));
    return described.then(
      (all) => `[${all.sort().join()}]`,
      () => "",
    );
  }

  /** Puts the keys and the board on the desk, as they are now. */
  load(): Promise<void> {
    return inFolders(async () => {
      this.seen = await this.look();
      const entries = (await this.keys()).map((key) => ({ ...single(key), mine: true }));
      const posts = await fromHandle(this.board);
      if (posts.files.length > 0 || posts.tooLarge) entries.push({ ...posts, mine: false });
      this.loaded = await desk.swap(this.loaded, entries);
    });
  }

  post(file: NamedBlob): Promise<void> {
    return inFolders(() => writeNew(this.board, file));
  }

  keep(key: NamedBlob): Promise<void> {
    return inFolders(() => writeNew(this.own, key));
  }

  /** Stores a kit, and puts what is read back under "Mine". */
  keepKit(kit: Gives<"kit">): Promise<void> {
    return inFolders(async () => {
      const folder = await newFolder(this.own, kit.folder);
      for (const file of kit.files) await writeNew(folder, file);
      await desk.add([await fromHandle(folder)], true);
      this.kit = kit;
    });
  }

  /** Deletes the keys whose names have these `starts`. */
  erase(starts: string[]): Promise<void> {
    return inFolders(async () => {
      const spent = (await Promise.all(starts.map((start) => this.ownNamed(start)))).flat();
      for (const { name } of spent) await this.own.removeEntry(name);
      if (spent.length > 0) await this.load();
    });
  }

  /** Goes on with the reshare whenever the board changes, until the returned function is called. */
  watch(): () => void {
    let isWatching = true;
    const wait = () => setTimeout(() => void check(), PAUSE);
    const check = async () => {
      const now = isWatching ? await this.look() : this.seen;
      if (!isWatching) return;
      // By the time that this runs, a click may have led elsewhere.
      if (now !== this.seen)
        enqueue(() => (isWatching && now !== this.seen ? to("board", true)() : undefined));
      wait();
    };
    wait();
    return () => {
      isWatching = false;
    };
  }
}
