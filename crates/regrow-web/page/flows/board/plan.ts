// A proposal in plain words: its terms, its people by number, and what its check rests on.

import type { Motion, Role } from "../../engine/protocol.ts";
import { t } from "../../language.ts";
import { type Child, h, p } from "../../parts/dom.ts";
import { illegible } from "../../parts/drawing.ts";
import { box, notices } from "../../parts/notices.ts";
import { details, facts, rule, secretIdFact } from "../../parts/sets.ts";

export function plan({ old, terms, people }: Motion): Child {
  const changed = (was: string | null, is: string | null) =>
    was !== is && was !== null && t("approve.was", { was });
  const [label, note] = [changed(old.label, terms.label), changed(old.note, terms.note)];
  const person = (role: Role) => {
    const { deals, oldSeat, newSeat } = role;
    const parts = [
      oldSeat !== null && t(deals ? "plan.deals" : "plan.doesNotDeal", { seat: oldSeat }),
      t(newSeat === null ? "plan.leaves" : "plan.gets", { seat: newSeat }),
      newSeat !== null && terms.seats[newSeat - 1]?.contact,
    ];
    return h("li", {}, h("strong", {}, nameOf(role)), p(parts.filter(Boolean).join(" ")));
  };
  return h(
    "div",
    { class: "card" },
    facts([
      [t("proposal.now"), rule(old)],
      [t("proposal.then"), rule(terms)],
      terms.label && [t("set.label"), terms.label],
      label && [t("set.label"), label],
      ...details(terms),
      note && [t("set.note"), note],
      secretIdFact(old.secretId),
      terms.seats.length > terms.n && [t("proposal.spare"), String(terms.seats.length - terms.n)],
    ]),
    h("h2", {}, t("plan.people", { count: people.length })),
    h("ol", { class: "people" }, people.map(person)),
    illegible(terms),
  );
}

/** A check of this reshare says nothing for an old set that may be spoilt, so only a proof is praised. */
export function assurance({ isProven, cheats, warnings }: Motion): Child {
  return [isProven && box("good", p(t("proposal.checked", { cheats }))), notices(warnings)];
}

/** An old holder goes by the old set's name for their share. */
function nameOf({ name, oldName, oldSeat }: Role): string {
  if (oldSeat === null) return t("approve.new", { name });
  return oldName === null || oldName === name ? name : t("board.renamedDealer", { name, oldName });
}
