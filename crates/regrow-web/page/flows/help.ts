// Helping with a repair.

import { desk } from "../desk.ts";
import type { Gives, Notice } from "../engine/protocol.ts";
import { givenList, problems } from "../intake/intake.ts";
import { t } from "../language.ts";
import { aside, h, p } from "../parts/dom.ts";
import { box, notices } from "../parts/notices.ts";
import { fileCard } from "../parts/saving.ts";
import { show } from "../parts/screen.ts";
import { holder, person, seats, setFacts } from "../parts/sets.ts";
import { hear } from "../parts/words.ts";
import { gather, orRefusal, ownChooser } from "./gather.ts";
import { afterKeys } from "./home.ts";
import { pageForOthers } from "./kits.ts";
import { backToShare, ownShare } from "./share.ts";

export async function help(): Promise<void> {
  if (!desk.own || !desk.has("Request")) {
    collect([]);
    return;
  }
  await orRefusal(async () => {
    review(await desk.take("reviewRequest", {}));
  }, collect);
}

function collect(refusal: Notice[]): void {
  const again = afterKeys(help);
  gather("help", again, () => {
    const request = desk.items("Request")[0];
    const needs = request ? "share" : "request";
    return {
      topic: t("help.topic"),
      title: t(refusal.length > 0 ? "help.refused" : `help.${needs}.title`),
      body:
        refusal.length > 0
          ? notices(refusal, "danger")
          : [
              p(
                request?.seat
                  ? t("help.share.body", { who: person(request.seat, request.name) })
                  : t("help.request.body"),
              ),
              ownChooser(again),
            ],
      prompt: t(refusal.length > 0 ? "help.request.prompt" : `help.${needs}.prompt`),
      below: !request && pageForOthers(),
      back: backToShare(),
    };
  });
}

function review(reviewed: Gives<"reviewRequest">): void {
  const { set, seat, name, quiz, warnings } = reviewed;
  const whom = () => name ?? t("help.holderOf", { seat });
  const back = () => {
    review(reviewed);
  };
  const run = () =>
    hear({
      topic: () => t("help.topic"),
      calls: [{ whom, ask: () => t("help.ask", { whom: whom() }), quiz }],
      back,
      done: async (heard) => {
        done(reviewed, whom, await desk.take("assist", { heard }));
      },
    });
  show("review", () => ({
    topic: t("help.topic"),
    title: t("help.title", { who: holder(set, seat) }),
    body: [
      p(t("help.lead")),
      h(
        "div",
        { class: "card" },
        setFacts(set),
        seats(set, (other) =>
          other === seat ? "lost" : other === desk.own?.seat ? "own" : "plain",
        ),
      ),
      notices(warnings),
      problems(),
      aside(t("help.refuse")),
    ],
    next: { label: t("help.go"), run },
    back: ownShare,
    below: givenList(help),
  }));
}

function done(
  { set }: Gives<"reviewRequest">,
  whom: () => string,
  { piece }: Gives<"assist">,
): void {
  show("piece", () => ({
    topic: t("help.topic"),
    title: t("piece.title", { whom: whom() }),
    body: [
      fileCard(piece, "send", t("piece.note", { d: set.d })),
      p(t("piece.id")),
      h("p", { class: "id" }, h("code", {}, set.id)),
      box("note", p(t("piece.never"))),
    ],
  }));
}
