// What every screen of a reshare on a board has: the posts that are due, and the places for more files.

import { desk, single } from "../../desk.ts";
import type { Entry, NamedBlob, Notice } from "../../engine/protocol.ts";
import { places } from "../../intake/intake.ts";
import { keyOf, t } from "../../language.ts";
import { type Child, h } from "../../parts/dom.ts";
import { notices } from "../../parts/notices.ts";
import { fileCard, owe, settle, wasOffered } from "../../parts/saving.ts";
import type { Screen } from "../../parts/screen.ts";
import { to } from "../../router.ts";

/** The files that this page has made for the board, by their bytes. They last as long as the desk has them. */
const posts = new WeakMap<Blob, NamedBlob>();

/** An old share and its successor lie side by side here, and that is no fault. */
const EXPECTED = [
  "Fault.OlderEpoch",
  "Fault.NewerEpoch",
  "Fault.NoneInFolder",
  "Fault.OtherReshare",
];

const postsIn = (entry: Entry) => entry.files.flatMap(({ blob }) => posts.get(blob) ?? []);

/** Counts `file` as on the board. It is shown until the user has saved it. */
export async function post(file: NamedBlob): Promise<void> {
  posts.set(file.blob, file);
  owe(file);
  await desk.add([single(file)], false);
}

/** The posts that the library has asked for. It asks again for as long as the board lacks them. */
const asked = new WeakSet<NamedBlob>();

export function postAsAsked(file: NamedBlob): Promise<void> {
  asked.add(file);
  return post(file);
}

/** Takes back those that have not left the page: the files that have come since may make them needless, or rivals. */
export async function withdrawUnsaved(): Promise<void> {
  const isUnsaved = (file: NamedBlob) => asked.has(file) && !wasOffered(file);
  const entries = desk.given.entries.filter((entry) => postsIn(entry).some(isUnsaved));
  if (entries.length === 0) return;
  await desk.remove(...entries);
  settle(...entries.flatMap(postsIn));
}

function own(): Child {
  const all = desk.given.entries.flatMap(postsIn);
  const cards = (files: NamedBlob[]) =>
    files.map((file) => fileCard(file, "send", t("board.postNote")));
  const [due, saved] = [all.filter((file) => !wasOffered(file)), all.filter(wasOffered)];
  return [
    due.length > 0 && [h("h2", {}, t("board.due")), cards(due)],
    saved.length > 0 && h("details", {}, h("summary", {}, t("board.saved")), cards(saved)),
  ];
}

/** `screen` between the posts that are due and the places. `prompt` is for the user's own place. */
export function framed(
  screen: Omit<Screen, "back">,
  passedOver: Notice[],
  prompt?: string,
): Screen {
  const all = [...desk.survey.problems, ...passedOver].filter(
    ({ what }) => !EXPECTED.includes(keyOf(what)),
  );
  const isOlder = ({ what }: Notice) => keyOf(what) === "Fault.OldReshare";
  const faults = all.filter((fault) => !isOlder(fault));
  return {
    ...screen,
    topic: t("reshare.topic"),
    body: [notices(all.filter(isOlder)), own(), screen.body],
    below: [
      places(prompt ? { mine: prompt } : { sent: t("board.prompt") }, to("board")),
      faults.length > 0 &&
        h(
          "details",
          {},
          h("summary", {}, t("board.passedOver", { count: faults.length })),
          notices(faults, "note"),
        ),
    ],
    back: to("home"),
  };
}
