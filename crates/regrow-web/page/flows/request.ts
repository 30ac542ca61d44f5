// Making a request: for a lost share, or for a seat in a reshare.

import { desk, single } from "../desk.ts";
import type { Gives } from "../engine/protocol.ts";
import { t } from "../language.ts";
import { aside, h, p } from "../parts/dom.ts";
import { field } from "../parts/fields.ts";
import { box } from "../parts/notices.ts";
import { fileCard, owe, requireSaved } from "../parts/saving.ts";
import { type Action, show, work } from "../parts/screen.ts";
import { words } from "../parts/words.ts";
import { repair } from "./repair.ts";
import { accept } from "./reshare-new.ts";

type Purpose = "lost" | "join";

export function ask(reshare: boolean, back: Action): void {
  const purpose = reshare ? "join" : "lost";
  const { own } = desk;
  const values = { seat: String(own?.seat ?? ""), name: own?.name ?? "", set: own?.set.id ?? "" };
  const run = async () => {
    const made = await work("request", {
      reshare,
      seat: Number(values.seat),
      name: values.name.trim() || null,
      set: values.set.trim() || null,
    });
    owe(made.identity, made.request);
    keepKey(purpose, made);
  };
  show("ask", () => ({
    topic: t(`home.${purpose}`),
    title: t(`${purpose}.title`),
    body: [
      p(t(`${purpose}.lead`)),
      field(t("ask.seat"), values, "seat", {
        type: "number",
        min: 1,
        max: 255,
        required: true,
        hint: t(`${purpose}.seatHint`),
      }),
      field(t("ask.name"), values, "name", { hint: t(`${purpose}.nameHint`) }),
      field(t("ask.set"), values, "set", { hint: t(`${purpose}.setHint`) }),
      !reshare && box("note", p(t("lost.stolen"))),
    ],
    next: { label: t("ask.go"), run },
    back,
  }));
}

function keepKey(purpose: Purpose, made: Gives<"request">): void {
  show("key", () => ({
    topic: t(`home.${purpose}`),
    title: t("key.title"),
    body: fileCard(made.identity, "keep", t("key.note")),
    // A request without its key could be answered, but the answers never opened.
    next: {
      label: t("continue"),
      run: () => {
        if (requireSaved(made.identity)) send(purpose, made);
      },
    },
  }));
}

function send(purpose: Purpose, made: Gives<"request">): void {
  const run = async () => {
    if (!requireSaved(made.request)) return;
    await desk.add([single(made.identity)]);
    (purpose === "lost" ? repair : accept)();
  };
  show("request", () => ({
    topic: t(`home.${purpose}`),
    title: t("request.title"),
    body: [
      fileCard(made.request, "send", t(`${purpose}.send`)),
      h("h2", {}, t("request.words")),
      p(t(`${purpose}.words`)),
      words(made.words),
      aside(t("request.later")),
    ],
    next: { label: t(`${purpose}.next`), run },
    back: () => {
      keepKey(purpose, made);
    },
  }));
}
