// The screen on which files are collected until a step can be taken.

import { desk } from "../desk.ts";
import { Failed } from "../engine/client.ts";
import type { Notice } from "../engine/protocol.ts";
import { t } from "../language.ts";
import { givenList, intake, problems } from "../intake/intake.ts";
import { type Child, h, p } from "../parts/dom.ts";
import { box } from "../parts/notices.ts";
import { type Action, type Screen, button, show } from "../parts/screen.ts";
import { person } from "../parts/sets.ts";
import { words } from "../parts/words.ts";

type Gathering = Omit<Screen, "leave"> & { prompt: string };

/** `again` is called whenever the files have changed. */
export function gather(name: string, again: Action, draw: () => Gathering): void {
  show(name, () => {
    const { prompt, body, ...screen } = draw();
    const files = [intake(prompt, again), givenList(again)];
    // Once the way on is open it comes before the files, but never before a warning.
    return screen.next
      ? { ...screen, body: [body, problems()], below: [files, screen.below] }
      : { ...screen, body: [body, problems(), files] };
  });
}

/** Asks which share is the user's own, if that is not plain or a step `needsChoice`. */
export function ownChooser(again: Action, needsChoice = false): Child {
  if (desk.shares.length === 0 || (desk.own && (desk.hasChosen || !needsChoice))) return undefined;
  const buttons = desk.shares.map((share) =>
    button(`${person(share.seat, share.name)} · ${share.source}`, async () => {
      await desk.choose(share);
      await again();
    }),
  );
  return h(
    "fieldset",
    {},
    h("legend", {}, t("own.which")),
    h("p", { class: "aside" }, t("own.why")),
    h("div", { class: "row" }, buttons),
  );
}

/** Runs `step`, and hands the library's refusal, if there is one, to a screen of its own. */
export async function orRefusal(step: Action, refused: (notices: Notice[]) => void): Promise<void> {
  try {
    await step();
  } catch (error) {
    if (!(error instanceof Failed)) throw error;
    refused(error.notices);
  }
}

/** The check words from the first line of a key. A key that was sent would have its sender's words. */
export function requestWords(): Child {
  const noted = desk.survey.keyWords;
  return (
    noted &&
    h(
      "details",
      {},
      h("summary", {}, t("request.wordsAgain")),
      box("warning", p(t("request.onlyOwnKey", { name: noted.source }))),
      words(noted.words, true),
    )
  );
}

/** The count on the screen leaves out damaged files, of which the library can often use a part. */
export function tryAnyway(missing: number, run: Action): Child {
  const mayHelp = missing > 0 && missing <= desk.survey.problems.length;
  return mayHelp && !desk.survey.isDisputed && button(t("tryAnyway"), run);
}
