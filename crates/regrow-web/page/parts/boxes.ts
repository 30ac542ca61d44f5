// Boxes on the screen, by name and date.

import type { Boxes, DatedBox } from "../engine/protocol.ts";
import { moment, t } from "../language.ts";
import { type Child, h, p } from "./dom.ts";
import { box, notices } from "./notices.ts";

export function dated({ name, time, isMended }: DatedBox): string {
  if (time === null) return t("boxes.undated", { name });
  return t(isMended ? "boxes.mended" : "opened.dated", { name, time: moment(time) });
}

export function listed(lines: string[]): Child {
  const items = lines.map((line) => h("li", {}, line));
  return items.length > 0 && h("ul", {}, items);
}

/** The boxes that a step has used, after `lead`, and those that it could not. */
export function boxesUsed(lead: string, { whole, lost }: Boxes): Child {
  return [whole.length > 0 && box("note", p(lead), listed(whole.map(dated))), notices(lost)];
}
