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
/** Made on Unix, so that the mode counts. */
const MADE_BY = short(0x314);

/** A name that ends with a slash is a folder's. The time is in milliseconds since 1970. */
export type Zipped = NamedBlob & { modified?: number | null; isExecutable?: boolean };

/** Only the owner may read it. */
function mode({ name, isExecutable }: Zipped): number[] {
  return long((name.endsWith("/") ? 0o40700 : isExecutable ? 0o100700 : 0o100600) * 0x10000);
}

/** In local time, from 1980 to 2107. */
function stamp({ modified }: Zipped): number[] {
  const at = new Date(Math.min(Math.max(modified ?? 0, Date.UTC(1980, 0, 2)), Date.UTC(2107, 0)));
  const time = (at.getHours() << 11) | (at.getMinutes() << 5) | (at.getSeconds() >> 1);
  return [
    ...short(time),
    ...short(((at.getFullYear() - 1980) << 9) | ((at.getMonth() + 1) << 5) | at.getDate()),
  ];
}

export async function zip(folder: string, files: Zipped[]): Promise<NamedBlob> {
  const body: BlobPart[] = [];
  const directory: number[] = [];
  let offset = 0;
  for (const file of files) {
    const { name, blob } = file;
    const path = new TextEncoder().encode(`${folder}/${name}`);
    const crc = crc32(new Uint8Array(await blob.arrayBuffer()));
    const common = [
      VERSION,
      NAMES_ARE_UTF8,
      STORED,
      stamp(file),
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
        mode(file),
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
