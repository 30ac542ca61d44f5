// From what a browser hands over to entries: files, folders, and the codes in pictures.

import { type Batch, single, textFile } from "../desk.ts";
import { Cancelled } from "../engine/client.ts";
import type { NamedBlob, Takes } from "../engine/protocol.ts";
import { work } from "../parts/screen.ts";

/** Some phones give no larger canvas. */
const MOST_PIXELS = 16_000_000;
/** How deep a dropped folder is searched: enough for a folder of kits. */
const DEEPEST = 3;

export function greyOf(
  picture: CanvasImageSource,
  fullWidth: number,
  fullHeight: number,
): Takes<"scan"> {
  const scale = Math.min(1, Math.sqrt(MOST_PIXELS / (fullWidth * fullHeight)));
  const width = Math.floor(fullWidth * scale);
  const height = Math.floor(fullHeight * scale);
  const canvas = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
  if (!canvas) throw new Error("the browser gave no canvas");
  canvas.fillStyle = "white";
  canvas.fillRect(0, 0, width, height);
  canvas.imageSmoothingQuality = "high";
  canvas.drawImage(picture, 0, 0, width, height);
  const { data } = canvas.getImageData(0, 0, width, height);
  const grey = new Uint8Array(width * height);
  for (let i = 0; i < grey.length; i++) {
    grey[i] =
      (77 * (data[4 * i] ?? 0) + 150 * (data[4 * i + 1] ?? 0) + 29 * (data[4 * i + 2] ?? 0)) >> 8;
  }
  return {
    width,
    height,
    grey: { name: "", blob: new Blob([grey]) },
    frame: picture instanceof HTMLVideoElement,
  };
}

/** It stands in for a picture with no codes. The library says the same of it, and at once. */
function blankPicture(): Promise<Blob> {
  const canvas = new OffscreenCanvas(128, 128);
  canvas.getContext("2d");
  return canvas.convertToBlob();
}

/** Safari decodes only the first page of a TIFF file, and the library reads them all. */
async function isTiff(file: File): Promise<boolean> {
  const start = String.fromCharCode(...new Uint8Array(await file.slice(0, 4).arrayBuffer()));
  return ["II*\0", "MM\0*", "II+\0", "MM\0+"].includes(start);
}

/** A picture becomes the text of its codes, so that it is searched only once. */
async function read(file: File, name = file.name): Promise<NamedBlob> {
  if (!file.type.startsWith("image/")) return { name, blob: file };
  try {
    if (await isTiff(file)) return { name, blob: file };
    const picture = await createImageBitmap(file);
    const grey = greyOf(picture, picture.width, picture.height);
    picture.close();
    const { codes } = await work("scan", grey);
    if (codes.length > 0) return textFile(name, codes.join("\n"));
    return { name, blob: await blankPicture() };
  } catch (error) {
    if (error instanceof Cancelled) throw error;
  }
  // The library reads some formats that browsers do not, and says what to do about the rest.
  return { name, blob: file };
}

export async function fromFiles(files: File[]): Promise<Batch[]> {
  const entries = [];
  for (const file of files) entries.push(single(await read(file)));
  return entries;
}

/** One entry for each folder that has files, as each may come from another holder. */
async function fromPaths(files: [path: string, file: File][]): Promise<Batch[]> {
  const folders = new Map<string, NamedBlob[]>();
  for (const [path, file] of files) {
    const folder = path.slice(0, path.lastIndexOf("/"));
    folders.set(folder, [...(folders.get(folder) ?? []), await read(file)]);
  }
  return [...folders].map(([name, files]) => ({ name, files, folder: true }));
}

export function fromFolder(files: File[]): Promise<Batch[]> {
  return fromPaths(files.map((file) => [file.webkitRelativePath, file]));
}

/** Each file by its path, and each empty folder. */
export type Found = [path: string, file: File | null][];

const filesOf = (found: Found) => found.filter((one): one is [string, File] => one[1] !== null);

async function walk(entry: FileSystemEntry, depth: number): Promise<Found> {
  const path = entry.fullPath.slice(1);
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => {
      (entry as FileSystemFileEntry).file(resolve, reject);
    });
    return [[path, file]];
  }
  let found: Found = [];
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  while (depth > 0) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => {
      reader.readEntries(resolve, reject);
    });
    if (batch.length === 0) break;
    for (const child of batch) found = found.concat(await walk(child, depth - 1));
  }
  return found.length > 0 ? found : [[path, null]];
}

type Handle =
  FileSystemFileHandle | (FileSystemDirectoryHandle & { values: () => AsyncIterable<Handle> });
type ChromiumItem = DataTransferItem & { getAsFileSystemHandle?: () => Promise<Handle | null> };

/** As `walk`, whose entries Chromium will not read for a page that was opened from a file. */
async function walkHandle(handle: Handle, parent: string, depth: number): Promise<Found> {
  const path = parent + handle.name;
  if (handle.kind === "file") return [[path, await handle.getFile()]];
  let found: Found = [];
  if (depth > 0)
    for await (const child of handle.values())
      found = found.concat(await walkHandle(child, `${path}/`, depth - 1));
  return found.length > 0 ? found : [[path, null]];
}

/** A drop or a paste gives its contents only during its event, so they are taken at once. */
function take(transfer: DataTransfer, depth: number): (() => Promise<Found | File | null>)[] {
  const items = [...transfer.items].filter((item) => item.kind === "file");
  return items.map((item: ChromiumItem) => {
    const entry = item.webkitGetAsEntry();
    const folder = entry?.isDirectory ? entry : undefined;
    const [handle, file] = [folder && item.getAsFileSystemHandle?.(), item.getAsFile()];
    return async () => {
      const opened = await handle;
      if (opened) return walkHandle(opened, "", depth);
      return folder ? walk(folder, depth) : file;
    };
  });
}

export function fromTransfer(transfer: DataTransfer, textName: string): () => Promise<Batch[]> {
  const taken = take(transfer, DEEPEST);
  const text = transfer.getData("text/plain");
  return async () => {
    if (taken.length === 0) return text ? [single(textFile(textName, text))] : [];
    const entries = [];
    for (const open of taken) {
      const found = await open();
      if (Array.isArray(found)) entries.push(...(await fromPaths(filesOf(found))));
      else if (found) entries.push(single(await read(found)));
    }
    return entries;
  };
}

/** All that was dropped, as it is and to any depth. */
export function unread(transfer: DataTransfer): () => Promise<Found> {
  const taken = take(transfer, Infinity);
  return async () => {
    let all: Found = [];
    for (const open of taken) {
      const found = await open();
      if (found) all = all.concat(Array.isArray(found) ? found : [[found.name, found]]);
    }
    return all;
  };
}
