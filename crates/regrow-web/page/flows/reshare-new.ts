// A new holder's parts in a reshare: accepting the parcels, and finishing.

import { desk, single } from "../desk.ts";
import type { Gives, Terms } from "../engine/protocol.ts";
import { gather, recoverInstead, requestWords } from "../intake/gather.ts";
import { t } from "../language.ts";
import { aside, h, p } from "../parts/dom.ts";
import { box, notices } from "../parts/notices.ts";
import { fileCard, owe, requireSaved } from "../parts/saving.ts";
import { button, doneButton, show } from "../parts/screen.ts";
import {
  details,
  facts,
  holder,
  meter,
  person,
  rule,
  seats,
  secretIdFact,
  setFacts,
} from "../parts/sets.ts";
import { hear, words } from "../parts/words.ts";
import { alone, givenBoxes, keep } from "../parts/kits.ts";
import { to } from "../router.ts";

export function accept(): void {
  gather("accept", accept, () => {
    const dealers = [...new Set(desk.items("Parcel").map((parcel) => parcel.sender ?? 0))].sort(
      (a, b) => a - b,
    );
    return {
      topic: t("home.join"),
      title: t("accept.title"),
      body: [
        p(t("accept.lead")),
        dealers.length > 0 ? box("good", p(t("accept.have", { dealers }))) : requestWords(),
      ],
      prompts: { sent: t("accept.prompt") },
      next: dealers.length > 0 && {
        label: t("accept.go"),
        run: async () => {
          review(await desk.take("reviewParcels", {}));
        },
      },
      others: [
        desk.has("Proposal") && button(t("deal.topic"), to("deal")),
        dealers.length === 0 && recoverInstead(),
      ],
    };
  });
}

function review(reviewed: Gives<"reviewParcels">): void {
  const { terms, seat, dealers } = reviewed;
  const calls = reviewed.quizzes.map((quiz, place) => {
    const dealer = dealers[place] ?? 0;
    // The engine has made sure that the user's own share, if there is one, is of the old set.
    const name = desk.own?.set.seats[dealer - 1]?.name;
    const whom = () => (name ? person(dealer, name) : t("accept.dealer", { seat: dealer }));
    return { whom, ask: () => t("accept.ask"), quiz };
  });
  const run = () =>
    hear({
      topic: () => t("home.join"),
      calls,
      back: () => {
        review(reviewed);
      },
      done: async (heard) => {
        const made = await desk.take("accept", { heard });
        owe(made.draft, made.receipt);
        accepted(made, terms);
      },
    });
  show("offer", () => ({
    topic: t("home.join"),
    title: t("offer.title"),
    body: [
      h(
        "div",
        { class: "card" },
        facts([
          terms.label && [t("set.label"), terms.label],
          [t("set.holder"), holder(terms, seat)],
          [t("set.terms"), rule(terms)],
          ...details(terms),
          secretIdFact(reviewed.secretId),
        ]),
        seats(terms, (other) => (other === seat ? "own" : "plain")),
      ),
      notices(reviewed.warnings),
      notices(reviewed.findings),
      h("h2", {}, t("proposal.words")),
      words(reviewed.words, true),
      p(t("offer.lead")),
    ],
    next: { label: t("offer.go"), run },
    back: accept,
  }));
}

function accepted({ draft, receipt }: Gives<"accept">, terms: Terms): void {
  const run = async () => {
    if (!requireSaved(draft, receipt)) return;
    await desk.add([single(draft), single(receipt)], true);
    finish();
  };
  show("receipt", () => ({
    topic: t("home.join"),
    title: t("receipt.title"),
    body: [
      fileCard(draft, "keep", t("receipt.draft")),
      fileCard(receipt, "send", t("receipt.note")),
      aside(t("receipt.later", { n: terms.n })),
    ],
    next: { label: t("receipt.next"), run },
    back: accept,
  }));
}

export function finish(): void {
  gather("finish", finish, () => {
    const terms = desk.items("Draft")[0]?.terms;
    const present = new Set(desk.items("Receipt").map((receipt) => receipt.seat));
    const have = terms?.seats.filter(({ seat, spare }) => !spare && present.has(seat)).length ?? 0;
    const run = async () => {
      const made = await desk.take("finish", {});
      owe(made.share);
      finished(made);
    };
    return {
      topic: t("home.join"),
      title: t("finish.title"),
      body: [
        terms
          ? h(
              "div",
              { class: "card" },
              meter(have, terms.n, t("finish.count", { have, n: terms.n })),
              seats(terms, (seat) => (present.has(seat) ? "here" : "waiting")),
            )
          : p(t("finish.needDraft")),
      ],
      prompts: terms ? { sent: t("finish.prompt") } : { mine: t("finish.promptDraft") },
      next: have === terms?.n && { label: t("finish.go"), run },
    };
  });
}

function finished(made: Gives<"finish">): void {
  const { set, seat, share, cheats } = made;
  show("finished", () => ({
    topic: t("home.join"),
    title: t("finished.title"),
    body: [
      cheats > 0 && box("good", p(t("finished.checked", { cheats }))),
      notices(made.warnings),
      setFacts(set, seat),
      fileCard(share, "keep", t("repaired.note")),
      h("h2", {}, t("finished.words")),
      p(t("finished.compare")),
      words(made.words),
      notices([made.next]),
    ],
    others: [
      button(t("keep.topic"), () => {
        keep(alone(share, givenBoxes()), () => {
          finished(made);
        });
      }),
      doneButton(),
    ],
    back: finish,
  }));
}
