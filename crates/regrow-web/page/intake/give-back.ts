// A page cannot see whether a download was kept. Taking the file back shows that it was.

import type { Batch } from "../desk.ts";
import type { NamedBlob } from "../engine/protocol.ts";
import { type Key, t } from "../language.ts";
import { aside, h } from "../parts/dom.ts";
import { settle } from "../parts/saving.ts";
import { complain } from "../parts/screen.ts";
import type { Action } from "../router.ts";
import { zone } from "./intake.ts";

async function isAmong(key: NamedBlob, batches: Batch[]): Promise<boolean> {
  const bytes = async (blob: Blob) => new Uint8Array(await blob.arrayBuffer());
  for (const { blob } of batches.flatMap((batch) => batch.files)) {
    if (blob.size !== key.blob.size) continue;
    const [given, wanted] = [await bytes(blob), await bytes(key.blob)];
    if (given.every((byte, place) => byte === wanted[place])) return true;
  }
  return false;
}

/** A place that takes only `key`, and `then` goes on. */
export function giveBack(key: NamedBlob, why: Key, then: Action): HTMLElement {
  const receive = async (batches: Batch[]) => {
    if (!(await isAmong(key, batches))) {
      complain(t("key.other", { name: key.name }));
      return;
    }
    settle(key);
    await then();
  };
  return zone("mine", receive, "", [h("p", { class: "prompt" }, t("key.prompt")), aside(t(why))]);
}
