// The one place to drop, pick, paste, photograph or type anything, and the list of what has come.

import { desk, holds, single, textFile } from "../desk.ts";
import type { Entry, Item } from "../engine/protocol.ts";
import { t } from "../language.ts";
import { type Child, aside, freshId, h, icon } from "../parts/dom.ts";
import { field } from "../parts/fields.ts";
import { notices } from "../parts/notices.ts";
import { type Action, attempt, button, complain, show } from "../parts/screen.ts";
import { person } from "../parts/sets.ts";
import { camera } from "./camera.ts";
import { fromFiles, fromFolder, fromTransfer } from "./files.ts";
import { typing } from "./typing.ts";

export type Receive = (entries: Entry[]) => Promise<void>;

/** The place that is on the screen now. A drop or a paste anywhere on the page goes to it. */
let active: { zone: HTMLElement; receive: Receive } | undefined;

export function listenForDrops(): void {
  const take = (transfer: DataTransfer | null) => {
    if (!transfer || !active?.zone.isConnected) return;
    const { receive } = active;
    const entries = fromTransfer(transfer, t("intake.pasted"));
    attempt(async () => {
      const found = await entries().catch((error: unknown) => {
        if (error instanceof DOMException) return [];
        throw error;
      });
      if (found.length > 0) await receive(found);
      else complain(t("intake.nothing"));
    });
  };
  const isForField = ({ target }: Event) =>
    target instanceof Element && target.matches("textarea, input:not([type=file])");
  addEventListener("dragover", (event) => {
    event.preventDefault();
    active?.zone.classList.add("over");
  });
  addEventListener("dragleave", () => active?.zone.classList.remove("over"));
  addEventListener("drop", (event) => {
    const isOverPicker = event.target instanceof HTMLInputElement && event.target.type === "file";
    if (isOverPicker || (isForField(event) && event.dataTransfer?.files.length === 0)) return;
    // Otherwise the browser would leave the page to show the file.
    event.preventDefault();
    active?.zone.classList.remove("over");
    take(event.dataTransfer);
  });
  addEventListener("paste", (event) => {
    if (!isForField(event)) take(event.clipboardData);
  });
}

function picker(
  label: string,
  style: string,
  attributes: Record<string, boolean>,
  pick: (files: File[]) => Promise<void>,
): HTMLElement {
  const input = h("input", { type: "file", id: freshId(), ...attributes });
  input.onchange = () => {
    const files = [...(input.files ?? [])];
    input.value = "";
    if (files.length > 0) attempt(() => pick(files));
  };
  return h(
    "span",
    { class: "picker" },
    input,
    h("label", { for: input.id, class: `button ${style}` }, label),
  );
}

/** `then` shows the screen that follows, whether or not anything was added. */
export function intake(prompt: string, then: Action, large = false): HTMLElement {
  const receive: Receive = async (entries) => {
    await desk.add(entries);
    await then();
  };
  const zone = h(
    "section",
    { class: large ? "intake large" : "intake", "aria-label": t("intake.name") },
    large && icon("tray"),
    h("p", { class: "prompt" }, prompt),
    large && aside(t("intake.anything")),
    picker(t("intake.files"), large ? "primary" : "", { multiple: true }, async (files) =>
      receive(await fromFiles(files)),
    ),
    h(
      "div",
      { class: "row" },
      picker(t("intake.folder"), "quiet", { webkitdirectory: true }, async (files) =>
        receive(await fromFolder(files)),
      ),
      button(
        t("intake.paste"),
        () => {
          paste(receive, then);
        },
        "quiet",
      ),
      button(
        t("intake.camera"),
        () => {
          camera(receive, then);
        },
        "quiet",
      ),
      button(
        t("intake.type"),
        () => {
          typing(receive, then);
        },
        "quiet",
      ),
    ),
  );
  active = { zone, receive };
  return zone;
}

function paste(receive: Receive, back: Action): void {
  const values = { text: "" };
  show("paste", () => ({
    title: t("paste.title"),
    body: field(t("paste.label"), values, "text", {
      rows: 10,
      required: true,
      hint: t("paste.hint"),
    }),
    next: {
      label: t("continue"),
      run: () => receive([single(textFile(t("intake.pasted"), values.text))]),
    },
    back,
  }));
}

function describe(item: Item): string {
  const seat = item.sender ?? item.seat;
  const kind = t(`Kind.${item.kind}`);
  if (!seat) return kind;
  if (!item.sender) return `${kind}: ${person(seat, item.name)}`;
  return t("intake.from", { kind, who: person(seat, item.set?.seats[seat - 1]?.name) });
}

/** What was given, each with a way to take it back. */
export function givenList(then: Action): Child {
  const { items, keys } = desk.survey;
  const rows = desk.given.entries.map((entry) => {
    const isHere = (source: string) => holds(entry, source);
    const found = [
      ...items.filter((item) => isHere(item.source)).map(describe),
      ...(keys.some(isHere) ? [t("intake.key")] : []),
    ];
    const remove = button(
      t("intake.remove"),
      async () => {
        await desk.remove(entry);
        await then();
      },
      "quiet",
    );
    remove.setAttribute("aria-label", t("intake.removeNamed", { name: entry.name }));
    return h(
      "li",
      {},
      h(
        "span",
        {},
        h("strong", {}, entry.name),
        h("span", { class: "aside" }, [...new Set(found)].join("; ")),
      ),
      remove,
    );
  });
  return rows.length > 0 && h("ul", { class: "given", "aria-label": t("intake.given") }, rows);
}

/** All that is wrong with what was given, or had to be mended. */
export function problems(): Child {
  return [notices(desk.survey.problems), notices(desk.survey.warnings, "note")];
}
