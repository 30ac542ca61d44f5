// What every screen of a reshare on a board has: the posts that are due, the places for more files, and a way out.

import { desk } from "../../desk.ts";
import type { Notice, Standing, Turn } from "../../engine/protocol.ts";
import { alsoAllowed } from "../../intake/allowed.ts";
import { places } from "../../intake/intake.ts";
import { type Key, keyOf, t } from "../../language.ts";
import { type Child, aside, h } from "../../parts/dom.ts";
import { notices } from "../../parts/notices.ts";
import { type Screen, button } from "../../parts/screen.ts";
import { to } from "../../router.ts";
import { carrier } from "./carrier.ts";
import { whereFilesGo } from "./pick.ts";
import { duePosts } from "./posts.ts";
import { withdraw } from "./withdraw.ts";

export type At<Is extends Turn["is"]> = Standing & { turn: Extract<Turn, { is: Is }> };

/** An old share and its successor lie side by side here, and that is no fault. */
const EXPECTED = [
  "Fault.OlderEpoch",
  "Fault.NewerEpoch",
  "Fault.NoneInFolder",
  "Fault.OtherReshare",
];

const isOlder = ({ what }: Notice) => keyOf(what) === "Fault.OldReshare";

/** The files that were of no use, folded away. */
export function faults(passedOver: Notice[]): Child {
  const all = [...desk.survey.problems, ...passedOver].filter(
    (fault) => !EXPECTED.includes(keyOf(fault.what)) && !isOlder(fault),
  );
  const summary = h("summary", {}, t("board.passedOver", { count: all.length }));
  return all.length > 0 && h("details", {}, summary, notices(all, "note"));
}

/** How to wait, and how to come back. */
export function later(): HTMLElement {
  const opened = carrier();
  return opened ? whereFilesGo(opened) : aside(t("board.later"));
}

/** `screen` between the posts that are due and the places. `quit` labels the way out, and `prompt` is for the user's own place. */
export function framed(
  { quit = "withdraw.topic", ...screen }: Omit<Screen, "back"> & { quit?: Key | false },
  passedOver: Notice[],
  prompt?: string,
): Screen {
  const opened = carrier();
  const sent = opened ? {} : { sent: t("board.prompt") };
  const files = places(prompt ? { mine: prompt } : sent, to("board"));
  return {
    ...screen,
    topic: t("reshare.topic"),
    body: [
      notices([...desk.survey.problems, ...passedOver].filter(isOlder)),
      duePosts(),
      screen.body,
    ],
    others: [screen.others, quit && button(t(quit), withdraw, "quiet")],
    below: [
      alsoAllowed(),
      opened && !prompt ? h("details", {}, h("summary", {}, t("folders.byHand")), files) : files,
      faults(passedOver),
    ],
    back: to("share"),
    ...(opened && { leave: opened.watch() }),
  };
}
