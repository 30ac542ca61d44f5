// Runs Rust tests that were built for wasm32-unknown-unknown. They cannot print there, and the first
// that fails traps.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2] ?? ""));
const main = instance.exports.main as (count: number, words: number) => number;
assert.equal(main(0, 0), 0);
console.log("The tests passed.");
