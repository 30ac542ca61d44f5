// A zip file with no compression, since a browser cannot save a folder.

import type { NamedBlob } from "../engine/protocol.ts";

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

function crc32(bytes: Uint8Array): number {
  return ~bytes.reduce((crc, byte) => (crc >>> 8) ^ (CRC_TABLE[(crc ^ byte) & 255] ?? 0), ~0);
}

const short = (value: number) => [value & 255, (value >>> 8) & 255];
const long = (value: number) => [...short(value), ...short(value >>> 16)];

const VERSION = short(20);
const NAMES_ARE_UTF8 = short(0x800);
const STORED = short(0);
const START_OF_1980 = long(0x210000);
/** Made on Unix, so that the mode counts: a regular file that only its owner may read. */
const MADE_BY = short(0x314);
const MODE = long(0o100600 * 0x10000);

export async function zip(folder: string, files: NamedBlob[]): Promise<NamedBlob> {
  const body: BlobPart[] = [];
  const directory: number[] = [];
  let offset = 0;
  for (const { name, blob } of files) {
    const path = new TextEncoder().encode(`${folder}/${name}`);
    const crc = crc32(new Uint8Array(await blob.arrayBuffer()));
    const common = [
      VERSION,
      NAMES_ARE_UTF8,
      STORED,
      START_OF_1980,
      long(crc),
      long(blob.size),
      long(blob.size),
      short(path.length),
      short(0),
    ].flat();
    const header = Uint8Array.from([...long(0x04034b50), ...common, ...path]);
    directory.push(
      ...[
        long(0x02014b50),
        MADE_BY,
        common,
        short(0),
        short(0),
        short(0),
        MODE,
        long(offset),
      ].flat(),
      ...path,
    );
    body.push(header, blob);
    offset += header.length + blob.size;
  }
  const count = short(files.length);
  const end = [
    long(0x06054b50),
    long(0),
    count,
    count,
    long(directory.length),
    long(offset),
    short(0),
  ].flat();
  return {
    name: `${folder}.zip`,
    blob: new Blob([...body, Uint8Array.from([...directory, ...end])]),
  };
}
