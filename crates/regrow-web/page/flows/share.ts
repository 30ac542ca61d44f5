// The user's own share: whether it is sound, and all that can be done with it.

import { desk } from "../desk.ts";
import type { Gives, Notice } from "../engine/protocol.ts";
import { givenList, intake, problems } from "../intake/intake.ts";
import { t } from "../language.ts";
import { aside, h, p } from "../parts/dom.ts";
import { notices } from "../parts/notices.ts";
import { type Action, button, choice, show } from "../parts/screen.ts";
import { seats, setFacts } from "../parts/sets.ts";
import { gather, orRefusal, ownChooser } from "./gather.ts";
import { help } from "./help.ts";
import { route } from "./home.ts";
import { keep, pageForOthers } from "./kits.ts";
import { recover } from "./recover.ts";
import { ask } from "./request.ts";
import { deal, propose } from "./reshare-old.ts";
import { answerRoll, takeRoll } from "./rollcall.ts";

export async function ownShare(): Promise<void> {
  if (!desk.own) {
    whose();
    return;
  }
  await orRefusal(async () => {
    sound(await desk.take("check", {}));
  }, unsound);
}

/** The way back to the user's share, for a ceremony that began there. */
export function backToShare(): Action | undefined {
  return desk.own || desk.survey.isDisputed ? ownShare : undefined;
}

function whose(): void {
  gather("whose", route, () => ({
    title: t("own.title"),
    body: ownChooser(ownShare),
    prompt: t("own.prompt"),
  }));
}

function sound({ set, seat, warnings }: Gives<"check">): void {
  show("share", () => ({
    title: t("share.sound"),
    body: [
      h(
        "div",
        { class: "card" },
        setFacts(set, seat),
        seats(set, (other) => (other === seat ? "own" : "plain")),
      ),
      aside(t("share.compare")),
      notices(warnings),
      problems(),
      h("h2", {}, t("share.what")),
      h(
        "div",
        { class: "choices" },
        choice(t("recover.topic"), t("share.recover", { k: set.k }), recover),
        choice(t("help.topic"), t("share.help"), help),
        choice(t("answer.topic"), t("share.answer"), answerRoll),
        choice(t("roll.topic"), t("share.roll"), takeRoll),
        choice(t("keep.topic"), t("share.keep"), () => {
          keep(desk.given, ownShare);
        }),
        choice(t("reshare.topic"), t("share.reshare"), reshareMenu),
      ),
      intake(t("share.prompt"), route),
      givenList(route),
    ],
  }));
}

function unsound(faults: Notice[]): void {
  gather("unsound", route, () => ({
    title: t("share.unsound"),
    body: [notices(faults, "danger"), p(t("share.unsoundBody"))],
    prompt: t("share.anotherCopy"),
    next: {
      label: t("share.askRepair"),
      run: () => {
        ask(false, ownShare);
      },
    },
    others: button(t("recover.topic"), recover),
  }));
}

function reshareMenu(): void {
  show("reshare", () => ({
    title: t("reshare.topic"),
    body: [
      p(t("reshare.lead")),
      h(
        "div",
        { class: "choices steps" },
        choice(`1. ${t("reshare.join")}`, t("reshare.joinDetail"), () => {
          ask(true, reshareMenu);
        }),
        choice(`2. ${t("propose.topic")}`, t("reshare.proposeDetail"), propose),
        choice(`3. ${t("deal.topic")}`, t("reshare.dealDetail"), deal),
      ),
      aside(t("reshare.rest")),
      pageForOthers(),
    ],
    back: ownShare,
  }));
}
