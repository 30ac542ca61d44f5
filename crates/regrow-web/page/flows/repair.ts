// Finishing a repair, once the pieces have come.

import { desk } from "../desk.ts";
import type { Gives } from "../engine/protocol.ts";
import { gather, recoverInstead, requestWords, tryAnyway } from "../intake/gather.ts";
import { t } from "../language.ts";
import { aside, h, p } from "../parts/dom.ts";
import { box, notices } from "../parts/notices.ts";
import { fileCard, owe } from "../parts/saving.ts";
import { button, doneButton, show } from "../parts/screen.ts";
import { meter, seats, setFacts } from "../parts/sets.ts";
import { alone, givenBoxes, keep } from "../parts/kits.ts";

export function repair(): void {
  gather("repair", repair, () => {
    const tally = desk.survey.pieces;
    const have = tally?.present.length ?? 0;
    const missing = (tally?.needed ?? 1) - have;
    const lost = desk.items("Piece").find((piece) => piece.set?.id === tally?.set.id)?.seat;
    const run = async () => {
      const made = await desk.take("repair", {});
      owe(made.share);
      repaired(made);
    };
    return {
      topic: t("home.lost"),
      title: t("repair.title"),
      body: [
        tally
          ? h(
              "div",
              { class: "card" },
              meter(
                have,
                tally.needed,
                missing > 0 ? t("repair.missing", { have, missing }) : t("repair.enough", { have }),
              ),
              seats(tally.set, (seat) =>
                seat === lost ? "lost" : tally.present.includes(seat) ? "here" : "waiting",
              ),
            )
          : p(t("repair.none")),
        missing > 0 && requestWords(),
      ],
      prompts: { sent: t("repair.prompt") },
      next: missing <= 0 && { label: t("repair.go"), run },
      others: [tryAnyway(missing, run), recoverInstead()],
    };
  });
}

function repaired(made: Gives<"repair">): void {
  const { set, seat, share, findings, warnings } = made;
  show("repaired", () => ({
    topic: t("home.lost"),
    title: t("repaired.title"),
    body: [
      notices(warnings),
      findings.length > 0 && [p(t("findings")), notices(findings)],
      setFacts(set, seat),
      box("note", p(t("repaired.compare"))),
      fileCard(share, "keep", t("repaired.note")),
      aside(t("repaired.delete")),
    ],
    others: [
      button(t("keep.topic"), () => {
        keep(alone(share, givenBoxes()), () => {
          repaired(made);
        });
      }),
      doneButton(),
    ],
    back: repair,
  }));
}
