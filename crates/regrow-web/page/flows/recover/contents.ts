// The files of an opened box. The page holds only their list, and reads the box again for each save.

import { desk } from "../../desk.ts";
import { call, cancellation } from "../../engine/client.ts";
import type { Kept, Takes } from "../../engine/protocol.ts";
import { language, size, t } from "../../language.ts";
import { listed } from "../../parts/boxes.ts";
import { type Child, h, nodes, p } from "../../parts/dom.ts";
import { PRIVATE_TYPING, labelled } from "../../parts/fields.ts";
import { type Folder, canPickFolders, newFolder, pickFolder } from "../../parts/folders.ts";
import { box } from "../../parts/notices.ts";
import { save } from "../../parts/saving.ts";
import { button, withProgress } from "../../parts/screen.ts";

/** Which box was opened, and how. */
type Source = Pick<Takes<"extract">, "unlock" | "opened">;

const MOST_SHOWN = 100;
/** On the way into a folder, files are taken out of the box in batches of about this many bytes. */
const BATCH = 256 << 20;
/** A browser takes some milliseconds over each file, most of them in waiting. */
const WRITERS = 8;
const SMALL = 1 << 20;

const nameOf = (path: string) => path.slice(path.lastIndexOf("/") + 1);
const parentOf = (path: string) => path.slice(0, Math.max(0, path.lastIndexOf("/")));
const pathsOf = (files: Kept[]) => files.map(({ path }) => path);
const fold = (text: string) => text.normalize().toLowerCase();

function* batches(files: Kept[]): Generator<Kept[]> {
  let [batch, bytes]: [Kept[], number] = [[], 0];
  for (const file of files) {
    batch.push(file);
    bytes += file.len;
    if (bytes < BATCH) continue;
    yield batch;
    [batch, bytes] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

/** Returns what writes a file or a folder below `root`. A file that fails is removed. */
function writerInto(root: Folder): (file: Kept, bytes: Blob) => Promise<void> {
  const folders = new Map<string, Promise<FileSystemDirectoryHandle>>([
    ["", Promise.resolve(root)],
  ]);
  const folderAt = (path: string): Promise<FileSystemDirectoryHandle> => {
    const folder =
      folders.get(path) ??
      folderAt(parentOf(path)).then((it) => it.getDirectoryHandle(nameOf(path), { create: true }));
    folders.set(path, folder);
    return folder;
  };
  return async ({ path, isFolder }, bytes) => {
    const folder = await folderAt(isFolder ? path : parentOf(path));
    if (isFolder) return;
    const handle = await folder.getFileHandle(nameOf(path), { create: true });
    try {
      const output = await handle.createWritable();
      // A stream can be cancelled, but takes far longer to set up than a small file to write.
      if (bytes.size > SMALL) await bytes.stream().pipeTo(output, { signal: cancellation() });
      else await output.write(bytes).then(() => output.close());
    } catch (error) {
      await folder.removeEntry(handle.name);
      throw error;
    }
  };
}

/** Returns the paths that the browser forbids, as it does those of Windows' shortcuts. */
async function writeAll(
  source: Source,
  files: Kept[],
  root: Folder,
  progress: (fraction: number) => void,
): Promise<string[]> {
  const [write, signal] = [writerInto(root), cancellation()];
  const forbidden: string[] = [];
  let written = 0;
  for (const batch of batches(files)) {
    signal.throwIfAborted();
    const takes = { ...source, paths: pathsOf(batch), folder: null };
    const { blob } = await call("extract", takes, desk.given);
    // The writers share this queue, and the offset of its next file.
    const queue = batch.values();
    let offset = 0;
    const failures: unknown[] = [];
    const writer = async () => {
      for (const file of queue) {
        if (signal.aborted || failures.length > 0) return;
        await write(file, blob.slice(offset, (offset += file.len))).catch((error: unknown) =>
          error instanceof TypeError ? forbidden.push(file.path) : failures.push(error),
        );
        progress(++written / files.length);
      }
    };
    await Promise.all(Array.from({ length: WRITERS }, writer));
    signal.throwIfAborted();
    if (failures.length > 0) throw failures[0];
  }
  return forbidden;
}

async function saveIntoFolder(source: Source, files: Kept[], state: Element): Promise<void> {
  const parent = await pickFolder();
  if (!parent) return;
  const root = await newFolder(parent, t("opened.folder"));
  const say = (what: Child) => {
    state.replaceChildren(...nodes(what));
  };
  const name = `${parent.name}/${root.name}`;
  say(null);
  try {
    const forbidden = await withProgress((progress) => writeAll(source, files, root, progress));
    const some = forbidden.slice(0, MOST_SHOWN);
    say(
      forbidden.length > 0
        ? box("danger", p(t("opened.forbidden", { name, count: forbidden.length })), listed(some))
        : box("good", p(t("opened.savedInto", { name }))),
    );
  } catch (error) {
    say(box("danger", p(t("opened.incomplete", { name }))));
    // The disk's failures need no more words. The engine's do.
    if (!(error instanceof DOMException)) throw error;
  }
}

/** The first of `files`, and for a long list a field that narrows it. */
function searchable(files: Kept[], row: (file: Kept) => HTMLElement): Child {
  const list = h("ul", { class: "given", "aria-label": t("contents.title") });
  const count = h("p", { class: "aside", role: "status" });
  const search = h("input", { ...PRIVATE_TYPING, type: "search" });
  const names = pathsOf(files).map(fold);
  const draw = () => {
    const wanted = fold(search.value.trim());
    const shown = files.filter((_, place) => names[place]?.includes(wanted)).slice(0, MOST_SHOWN);
    list.replaceChildren(...shown.map(row));
    const total = files.length.toLocaleString(language);
    count.textContent = t("opened.more", { shown: shown.length, count: total });
  };
  search.oninput = draw;
  draw();
  return [files.length > MOST_SHOWN && [labelled(t("opened.find"), search), count], list];
}

/** Each file by name, to be saved alone or with all the others. */
export function contents(source: Source, all: Kept[]): Child {
  const saveAs = async (name: string, files: Kept[], folder: string | null) => {
    const { blob } = await desk.take("extract", { ...source, paths: pathsOf(files), folder });
    save({ name, blob });
  };
  const row = (file: Kept) => {
    const keep = button(t("file.save"), () => saveAs(nameOf(file.path), [file], null));
    keep.setAttribute("aria-label", t("file.saveNamed", { name: file.path }));
    const len = h("span", { class: "aside" }, size(file.len));
    return h("li", {}, h("span", {}, h("strong", {}, file.path), len), keep);
  };
  const folder = t("opened.folder");
  const state = h("div", { role: "status" });
  const files = all.filter(({ isFolder }) => !isFolder);
  return [
    h(
      "div",
      { class: "row" },
      button(t("opened.saveAll"), () => saveAs(`${folder}.zip`, all, folder), "primary"),
      canPickFolders() && button(t("opened.saveInto"), () => saveIntoFolder(source, all, state)),
    ),
    state,
    files.length > 0 && searchable(files, row),
  ];
}
