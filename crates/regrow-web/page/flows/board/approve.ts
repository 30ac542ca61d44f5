// The call: all that a person approves.

import { desk } from "../../desk.ts";
import type { Motion, Notice } from "../../engine/protocol.ts";
import { list, t } from "../../language.ts";
import { type Child, h, p } from "../../parts/dom.ts";
import { checkbox } from "../../parts/fields.ts";
import { box, notices } from "../../parts/notices.ts";
import { button, show } from "../../parts/screen.ts";
import { details, facts, rule, secretIdFact } from "../../parts/sets.ts";
import { words } from "../../parts/words.ts";
import { to } from "../../router.ts";
import { dealerName, framed } from "./frame.ts";
import { keepKey } from "./join.ts";

export function choose(offers: Motion[], refusals: Notice[], passedOver: Notice[]): void {
  const [only] = offers;
  if (only && offers.length === 1) {
    approve(only, refusals, passedOver);
    return;
  }
  const card = (offer: Motion) =>
    h(
      "div",
      { class: "card" },
      words(offer.words, true),
      button(t("approve.these"), () => {
        approve(offer, [], passedOver);
      }),
    );
  show("proposals", () =>
    framed(
      {
        title: t(only ? "approve.several" : "approve.refused"),
        body: [only && p(t("approve.pick")), notices(refusals, "danger"), offers.map(card)],
      },
      passedOver,
    ),
  );
}

function plan({ old, terms, people }: Motion): Child {
  const changed = (was: string | null, is: string | null) =>
    was !== is && was !== null && t("approve.was", { was });
  const holders = people
    .filter(({ stays }) => stays)
    .map(({ name, oldSeat }, place) => {
      const contact = terms.seats[place]?.contact;
      return h(
        "li",
        {},
        oldSeat === null ? t("approve.new", { name }) : name,
        contact && `: ${contact}`,
      );
    });
  const [label, note] = [changed(old.label, terms.label), changed(old.note, terms.note)];
  return facts([
    [t("proposal.now"), rule(old)],
    [t("proposal.then"), rule(terms)],
    terms.label && [t("set.label"), terms.label],
    label && [t("set.label"), label],
    ...details(terms),
    note && [t("set.note"), note],
    secretIdFact(old.secretId),
    terms.seats.length > terms.n && [t("proposal.spare"), String(terms.seats.length - terms.n)],
    [t("proposal.dealers"), list(people.filter(({ deals }) => deals).map(dealerName))],
    [t("propose.holders"), h("ul", {}, holders)],
  ]);
}

function approve(offer: Motion, refusals: Notice[], passedOver: Notice[]): void {
  const { cheats } = offer;
  const own = offer.people[offer.own];
  const role = own?.deals ? (own.stays ? "both" : "deals") : own?.stays ? "holds" : "neither";
  const run = async () => {
    keepKey((await desk.take("approve", { words: offer.words })).key, "approved", to("board"));
  };
  show("call", () =>
    framed(
      {
        title: t("approve.title"),
        body: [
          notices(refusals),
          h("div", { class: "card" }, plan(offer)),
          p(h("strong", {}, t(`approve.role.${role}`, { name: own?.name }))),
          cheats > 0 && box("good", p(t("proposal.checked", { cheats }))),
          notices(offer.warnings),
          h("h2", {}, t("approve.call")),
          p(t("approve.how")),
          words(offer.words, true),
          checkbox(t("approve.heard"), false, () => undefined, true),
        ],
        next: { label: t("approve.go"), run },
      },
      passedOver,
    ),
  );
}
