// Saving a share as a kit, or as a sheet to print.

import { desk, single } from "../desk.ts";
import type { Entry, Given, Gives, Keepsake, NamedBlob } from "../engine/protocol.ts";
import { language, t } from "../language.ts";
import type { Action } from "../router.ts";
import { ownFile } from "../self.ts";
import { boxesUsed } from "./boxes.ts";
import { type Child, aside, h, nodes, p } from "./dom.ts";
import { drawn } from "./drawing.ts";
import { checkbox } from "./fields.ts";
import { box, notices } from "./notices.ts";
import { markOffered, save, wasOffered } from "./saving.ts";
import { button, doneButton, orRefusal, show, work } from "./screen.ts";
import { zip } from "./zip.ts";

let letter = /-(US|CA|MX|PH|CL|CO)$/.test(navigator.language);

/** Whether a share is encrypted, and if so, whether the user has asked for a copy that is not. */
type Copy = "plain" | "encrypted" | "decrypted";

const ownEntry = (file: NamedBlob): Entry => ({ ...single(file), mine: true });

/** A desk with only this share on it, and the boxes that go into its kit. */
export function alone(share: NamedBlob, boxes: NamedBlob[] = []): Given {
  return { entries: [share, ...boxes].map(ownEntry) };
}

/** `given`, with the user's private keys to open it. */
export function withOwnKeys({ entries }: Given): Given {
  const own = desk.given.entries.filter(({ mine }) => mine).flatMap((entry) => entry.files);
  const keys = own.filter(({ name }) => desk.survey.keys.includes(name));
  return { ...desk.given, entries: [...entries, ...keys.map(ownEntry)] };
}

/** `given`, with all else on the desk as if it had been sent, so that only its boxes count. */
export function withGivenBoxes(given: Given): Given {
  const rest = desk.given.entries.map((entry) => ({ ...entry, mine: false }));
  return { ...given, entries: [...given.entries, ...rest] };
}

async function keepsake(given: Given, copy: Copy): Promise<Keepsake> {
  const speech = { language };
  const { lines } = await work("unprintable", speech, given);
  return {
    letter,
    decrypts: copy === "decrypted",
    speech,
    drawings: lines.map(drawn),
    page: ownFile(),
  };
}

/** The files of a kit for the own share in `given`. */
export async function kitOf(given: Given, copy: Copy): Promise<Gives<"kit">> {
  return work("kit", await keepsake(given, copy), given);
}

export function kitWarnings({ warnings, lacksBox }: Gives<"kit">): Child {
  return [notices(warnings), lacksBox && box("warning", p(t("keep.noBox")))];
}

export function paperChoice(): HTMLElement {
  return checkbox(t("keep.letter"), letter, (on) => (letter = on));
}

/** Someone who has no kit needs the page, and must not be sent a kit for that. */
export function pageForOthers(): HTMLElement {
  const saveIt = () => {
    save(ownFile());
  };
  return h(
    "div",
    { class: "card" },
    p(t("keep.pageOnly")),
    h("div", { class: "row" }, button(t("about.savePage"), saveIt)),
  );
}

/** The buttons for the own share in `given`. `share` is its file, if the page has just made it. */
export function keepsakes(
  given: Given,
  title: string,
  share?: NamedBlob,
  copy: Copy = "plain",
): HTMLElement {
  const state = h(
    "div",
    { role: "status" },
    share && wasOffered(share) && h("p", { class: "state" }, t("file.offered")),
  );
  const offer = (label: string, style: string, make: () => Promise<[NamedBlob, Child?]>) => {
    const saveIt = async () => {
      const [file, remarks] = await make();
      save(file);
      if (share) markOffered(share);
      state.replaceChildren(
        h("p", { class: "state" }, t("file.offeredNamed", { name: file.name })),
        h("div", {}, remarks),
      );
    };
    return button(
      label,
      () =>
        orRefusal(saveIt, (refusal) => {
          state.replaceChildren(...notices(refusal, "danger"));
        }),
      style,
    );
  };
  const kit = offer(t("keep.saveKit"), "primary", async () => {
    const made = await kitOf(given, copy);
    const { folder, files, lacksBox, boxes } = made;
    const packed = await zip(folder, files);
    // Saving a kit saves its boxes too.
    for (const file of given.entries.flatMap((entry) => entry.files))
      if (boxes.whole.some(({ name }) => name === file.name)) markOffered(file);
    return [packed, [kitWarnings(made), !lacksBox && !share && boxesUsed(t("keep.boxes"), boxes)]];
  });
  const sheet = offer(t("keep.saveSheet"), "", async () => {
    const { sheet, warnings } = await work("print", await keepsake(given, copy), given);
    return [sheet, notices(warnings)];
  });
  const bare = share && offer(t("keep.saveShare"), "", () => Promise.resolve([share]));
  return h(
    "div",
    { class: "card", role: "group", "aria-label": title },
    h("p", { class: "heading" }, h("strong", {}, title)),
    h("div", { class: "row" }, kit, copy !== "encrypted" && sheet, bare),
    state,
  );
}

export function keep(given: Given, isEncrypted: boolean, back: Action): void {
  let copy: Copy = isEncrypted ? "encrypted" : "plain";
  const offers = h("div");
  const draw = () => {
    const hasSheet = copy !== "encrypted";
    offers.replaceChildren(
      ...nodes([
        hasSheet && paperChoice(),
        keepsakes(given, t("keep.yours"), undefined, copy),
        hasSheet && aside(t("keep.printer")),
      ]),
    );
    return offers;
  };
  show("keep", () => ({
    title: t("keep.topic"),
    body: [
      isEncrypted
        ? [
            box("note", p(t("keep.encrypted"))),
            checkbox(t("keep.decrypt"), copy === "decrypted", (on) => {
              copy = on ? "decrypted" : "encrypted";
              draw();
            }),
          ]
        : p(t("keep.kit")),
      draw(),
      pageForOthers(),
    ],
    others: doneButton(),
    back,
  }));
}
