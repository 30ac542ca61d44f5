// The end of a reshare: whether the old shares may go, and the check of all the new ones together.

import { desk } from "../../desk.ts";
import type { ShareSet, Standing } from "../../engine/protocol.ts";
import { alsoAllowed } from "../../intake/allowed.ts";
import { places } from "../../intake/intake.ts";
import { t } from "../../language.ts";
import { type Child, h, p } from "../../parts/dom.ts";
import { kitWarnings } from "../../parts/kits.ts";
import { box, notices } from "../../parts/notices.ts";
import { button, doneButton, show } from "../../parts/screen.ts";
import { setFacts } from "../../parts/sets.ts";
import { to } from "../../router.ts";
import { carrier } from "./carrier.ts";
import { type At, faults, framed } from "./frame.ts";

/** With folders, no screen has shown the new kit. Without, the page cannot erase the spent keys, so it names them. */
export function afterConfirming({ hasConfirmed, spentKeys }: Standing): Child {
  const opened = carrier();
  const advice = !opened && p(t("board.delete", { names: spentKeys }));
  const keep = box("note", p(t("board.keepNew")), advice);
  return hasConfirmed && [keep, opened?.kit && kitWarnings(opened.kit)];
}

export function done(standing: At<"done">): void {
  const { set, cheats, doubts, newShare, hadShare, mayGo, lacksNew, leftBehind, until } =
    standing.turn;
  const isUnknown = hadShare && !mayGo && !until && leftBehind.length === 0;
  const needsCheck = doubts.length > 0 && !desk.hasCheckedNew;
  const check = () => {
    checkTogether(set);
  };
  show("reshared", () =>
    framed(
      {
        title: t("board.done"),
        body: [
          setFacts(set),
          newShare && p(t("board.newShare", { name: newShare })),
          needsCheck
            ? [p(h("strong", {}, t("board.unproven"))), notices(doubts)]
            : p(doubts.length > 0 ? t("together.passed") : t("board.checked", { cheats })),
          mayGo && box("good", p(t("board.mayGo")), set.isBox && p(t("board.otherBoxes"))),
          leftBehind.length > 0 && box("warning", p(t("board.leftBehind", { names: leftBehind }))),
          until && notices([until]),
          isUnknown && box("note", p(t(lacksNew ? "board.newUnknown" : "board.oldUnknown"))),
          afterConfirming(standing),
        ],
        others: [needsCheck && button(t("together.topic"), check, "primary"), doneButton()],
        quit: false,
      },
      standing.passedOver,
      isUnknown ? t(lacksNew ? "board.newPrompt" : "help.share.prompt") : undefined,
    ),
  );
}

function checkTogether(set: ShareSet): void {
  const run = async () => {
    await desk.take("checkNew", {});
    desk.hasCheckedNew = true;
    await to("board")();
  };
  const draw = () => {
    show("together", () => ({
      topic: t("reshare.topic"),
      title: t("together.topic"),
      body: [p(t("together.body", { count: set.n })), setFacts(set)],
      next: { label: t("together.go"), run },
      below: [alsoAllowed(), places({ mine: t("together.prompt") }, draw), faults([])],
      back: to("board"),
    }));
  };
  draw();
}
