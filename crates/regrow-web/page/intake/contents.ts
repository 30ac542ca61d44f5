// What the owner is about to split, or to lock in a box.

import { textFile } from "../desk.ts";
import type { Contents } from "../engine/protocol.ts";
import { size, t } from "../language.ts";
import { type Child, h } from "../parts/dom.ts";
import { field } from "../parts/fields.ts";
import { button, redraw } from "../parts/screen.ts";
import type { Found } from "./files.ts";
import { shelf } from "./intake.ts";

export interface Chosen {
  text: string;
  found: Found;
}

const top = (path: string) => path.split("/")[0] ?? "";
const sizeOf = (found: Found) => found.reduce((sum, [, file]) => sum + (file?.size ?? 0), 0);

export function contentsOf({ text, found }: Chosen): Contents {
  const now = Date.now();
  const files: Contents["files"] = text ? [[textFile(t("contents.typed"), text), now]] : [];
  for (const [name, blob] of found)
    if (blob) files.push([{ name, blob }, Math.max(0, Math.floor(blob.lastModified))]);
  return { files, emptyFolders: found.filter(([, file]) => !file).map(([path]) => path), now };
}

/** As in "3 files, 44 KiB: will.docx and Photos". */
export function summary(chosen: Chosen): string {
  const { files } = contentsOf(chosen);
  const bytes = files.reduce((sum, [{ blob }]) => sum + blob.size, 0);
  const names = [...new Set(files.map(([{ name }]) => top(name)))];
  return t("contents.summary", { count: files.length, size: size(bytes), names });
}

/** A second choice of the same name is kept beside the first: it may be another file. */
export function chooser(chosen: Chosen): Child {
  const change = (found: Found) => {
    chosen.found = found;
    redraw();
  };
  const row = (name: string) => {
    const isIn = ([path]: Found[number]) => top(path) === name;
    const within = chosen.found.filter(isIn);
    const count = within.filter(([, file]) => file).length;
    const remove = button(
      t("intake.remove"),
      () => {
        change(chosen.found.filter((one) => !isIn(one)));
      },
      "quiet",
    );
    remove.setAttribute("aria-label", t("intake.removeNamed", { name }));
    const about = t("contents.count", { count, size: size(sizeOf(within)) });
    return h(
      "li",
      {},
      h("span", {}, h("strong", {}, name), h("span", { class: "aside" }, about)),
      remove,
    );
  };
  const names = [...new Set(chosen.found.map(([path]) => top(path)))];
  return [
    field(t("split.text"), chosen, "text", { rows: 4 }),
    shelf(
      t("split.file"),
      (found) => {
        change([...chosen.found, ...found]);
      },
      true,
    ),
    names.length > 0 &&
      h("ul", { class: "given", "aria-label": t("contents.title") }, names.map(row)),
  ];
}
