// Puts the engine, the script, the style and the specification into one HTML file.

import { type BuildOptions, build } from "esbuild";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { XZ_OPTIONS, unlzma } from "../page/engine/lzma.ts";
import { pack, unpack } from "../page/engine/packing.ts";
import { assemble } from "../page/shell.ts";

const LARGEST_PAGE = 1_500_000;
const CARRIED = [
  "docs/format.md",
  "docs/scheme.md",
  "LICENSE-MIT",
  "crates/regrow/src/ceremony/paper/small_fonts/LICENSE",
];

async function bundle(entry: string, options: BuildOptions = {}): Promise<string> {
  const { outputFiles } = await build({
    ...options,
    entryPoints: [entry],
    bundle: true,
    minify: true,
    charset: "utf8",
    target: "es2022",
    write: false,
  });
  return outputFiles.map((file) => file.text).join("");
}

/** HTML must read `text` back exactly as it is, or the page could not rebuild its own bytes. */
function raw(text: string): string {
  const found = /<\/script|<!--|\r|\0/i.exec(text);
  if (found) throw new Error(`${JSON.stringify(found[0])} cannot stand inside the page`);
  return text;
}

const hash = (text: string) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

const engine = readFileSync("generated/engine_bg.wasm");
const module = execFileSync("xz", XZ_OPTIONS, { input: engine, maxBuffer: engine.length });
const packed = pack(module);
if (!engine.equals(unlzma(unpack(packed), engine.length)))
  throw new Error("the engine does not unpack");
const worker = await bundle("page/engine/worker.ts", {
  alias: { engine: "./generated/engine.js" },
});
const define = {
  WORKER_SCRIPT: JSON.stringify(worker),
  PACKED_MODULE: JSON.stringify(packed),
  MODULE_SIZE: String(engine.length),
};
const script = raw(await bundle("page/main.ts", { define }));
const style = raw(await bundle("page/style.css"));
const specification = raw(
  CARRIED.map(
    (path) => `\n======== ${path} ========\n\n${readFileSync(`../../${path}`, "utf8")}`,
  ).join(""),
);
const policy = [
  "default-src 'none'",
  `script-src ${hash(script)} 'wasm-unsafe-eval'`,
  `style-src ${hash(style)}`,
  "worker-src blob:",
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");

const page = Buffer.from(assemble({ policy, specification, style, script }));
console.log(
  `The page has ${page.length} bytes; its engine has ${engine.length}, or ${module.length} compressed.`,
);
if (page.length > LARGEST_PAGE) throw new Error(`the page may have at most ${LARGEST_PAGE} bytes`);
writeFileSync(process.argv[2] ?? "regrow.html", page);
