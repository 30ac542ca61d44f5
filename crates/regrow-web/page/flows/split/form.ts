// What the owner has entered so far.

import type { Choices } from "../../engine/protocol.ts";
import type { Chosen } from "../../intake/contents.ts";
import { t, today } from "../../language.ts";
import { type Child, aside } from "../../parts/dom.ts";
import { field } from "../../parts/fields.ts";

export interface Circle {
  name: string;
  holders: string;
  k: string;
}

export interface Form extends Chosen {
  /** Whether a typed secret goes into a box. Files always do. */
  wantsBox: boolean;
  everyone: Circle;
  groups: Circle[];
  needed: string;
  label: string;
  owner: string;
  note: string;
}

export function blank(): Form {
  return {
    text: "",
    found: [],
    wantsBox: false,
    everyone: { name: "", holders: "", k: "2" },
    groups: [],
    needed: "",
    label: "",
    owner: "",
    note: "",
  };
}

export const isBoxed = (form: Form) => form.wantsBox || form.found.length > 0;

/** A line is a name, and perhaps a colon and a contact. Where one person cannot be enough, a single line has several names. */
function people(text: string, k: number): [name: string, contact: string][] {
  const isList = k > 1 && !/[\n:]/.test(text.trim());
  const lines = text.split(isList ? "," : "\n").filter((line) => line.trim());
  return lines.map((line) => {
    const [name = "", ...contact] = line.split(":");
    return [name.trim(), contact.join(":").trim()];
  });
}

export function choicesOf(form: Form, hasGroups: boolean): Choices {
  const circles = hasGroups ? form.groups : [form.everyone];
  return {
    circles: circles.map(({ name, holders, k }) => ({
      name,
      k: Number(k),
      holders: people(holders, Number(k)),
    })),
    needed: hasGroups ? Number(form.needed) : null,
    label: form.label.trim(),
    owner: form.owner.trim(),
    note: form.note.trim(),
    today: today(),
  };
}

export function holdersField(circle: Circle, rows: number): HTMLElement {
  return field(t("split.holders"), circle, "holders", {
    rows,
    required: true,
    hint: t("split.holdersHint"),
  });
}

export function detailFields(form: Form): Child {
  return [
    field(t("split.label"), form, "label", { hint: t("split.labelHint") }),
    field(t("split.owner"), form, "owner"),
    field(t("split.note"), form, "note", { hint: t("split.noteHint") }),
    aside(t("split.public")),
  ];
}
