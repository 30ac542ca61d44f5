//! The bindings to the page's worker.

use wasm_bindgen::prelude::wasm_bindgen;

use crate::Host;

#[wasm_bindgen(js_namespace = regrowHost)]
extern "C" {
    fn read(input: u32, offset: f64, buffer: &mut [u8]) -> i32;
    fn create() -> u32;
    fn append(output: u32, bytes: &[u8]);
    #[wasm_bindgen(js_name = rewriteStart)]
    fn rewrite_start(output: u32, bytes: &[u8]);
    fn discard(output: u32);
    /// What the reader has made of this document. If it has yet to see it, the page calls again.
    #[wasm_bindgen(js_name = readBefore)]
    fn read_before(digest: &str, document: &[u8]) -> Option<Vec<u8>>;
}

struct Worker;

impl Host for Worker {
    fn read(&self, input: u32, offset: u64, buffer: &mut [u8]) -> Option<usize> {
        read(input, offset as f64, buffer).try_into().ok()
    }

    fn create(&self) -> u32 {
        create()
    }

    fn append(&self, output: u32, bytes: &[u8]) {
        append(output, bytes);
    }

    fn rewrite_start(&self, output: u32, bytes: &[u8]) {
        rewrite_start(output, bytes);
    }

    fn discard(&self, output: u32) {
        discard(output);
    }
}

/// No document is read in this module, which holds the user's keys.
#[wasm_bindgen(start)]
fn start() {
    regrow::inputs::set_document_reader(|document| {
        read_before(&blake3::hash(document).to_hex(), document).map(Into::into)
    });
}

/// [`crate::answer`], with the worker as the host.
#[wasm_bindgen]
#[allow(unreachable_pub, reason = "JavaScript reaches it")]
pub fn answer(call: &str) -> String {
    crate::answer(call, &Worker)
}
