// The part of wasm-bindgen's glue that the worker uses. The build supplies the module.

declare module "engine" {
  export function initSync(options: { module: WebAssembly.Module }): unknown;
  export function answer(call: string): string;
}
