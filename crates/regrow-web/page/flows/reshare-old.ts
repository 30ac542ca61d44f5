// Dealing, in a reshare that was proposed with no board.

import { desk, textFile } from "../desk.ts";
import type { Gives, Notice, Overview } from "../engine/protocol.ts";
import { gather, ownDoubt } from "../intake/gather.ts";
import { givenList, problems } from "../intake/given.ts";
import { list, t } from "../language.ts";
import { type Child, h, p } from "../parts/dom.ts";
import { checkbox } from "../parts/fields.ts";
import { box, notices } from "../parts/notices.ts";
import { abandon, fileCard, owe } from "../parts/saving.ts";
import { button, doneButton, orRefusal, show } from "../parts/screen.ts";
import { contacts, details, facts, holder, holders, rule, secretIdFact } from "../parts/sets.ts";
import { hear, words } from "../parts/words.ts";
import { to } from "../router.ts";

function summary({ old, terms, dealers, cheats, warnings }: Overview): Child {
  return [
    h(
      "div",
      { class: "card" },
      facts([
        [t("proposal.now"), rule(old)],
        [t("proposal.then"), rule(terms)],
        terms.label && [t("set.label"), terms.label],
        ...details(terms),
        secretIdFact(old.secretId),
        [t("propose.holders"), holders(terms)],
        terms.seats.length > terms.n && [t("proposal.spare"), String(terms.seats.length - terms.n)],
        [t("proposal.dealers"), list(dealers.map((seat) => holder(old, seat)))],
      ]),
      contacts(terms),
    ),
    cheats > 0 && box("good", p(t("proposal.checked", { cheats }))),
    notices(warnings),
  ];
}

export async function deal(): Promise<void> {
  if (!desk.own || !desk.has("Proposal")) {
    collect([]);
    return;
  }
  await orRefusal(async () => {
    review(await desk.take("reviewProposal", {}));
  }, collect);
}

function collect(refusal: Notice[]): void {
  gather("deal", deal, () => ({
    topic: t("deal.topic"),
    title: t(
      refusal.length > 0
        ? "deal.refused"
        : desk.has("Proposal")
          ? "help.share.title"
          : "deal.gather",
    ),
    body: refusal.length > 0 ? notices(refusal, "danger") : [p(t("deal.needs")), ownDoubt()],
    prompts: desk.own ? { sent: t("deal.prompt") } : { mine: t("help.share.prompt") },
    others: desk.survey.keyPurpose === "Reshare" && button(t("deal.notDealer"), to("accept")),
  }));
}

function review(overview: Overview): void {
  const { terms } = overview;
  const calls = overview.quizzes.map((quiz, place) => {
    const whom = () => holder(terms, place + 1);
    return { whom, ask: () => t("deal.ask", { whom: whom() }), quiz };
  });
  const run = () =>
    hear({
      topic: () => t("deal.topic"),
      calls,
      back: () => {
        review(overview);
      },
      done: async (heard) => {
        dealt(overview, await desk.take("deal", { approved: overview.words, heard }));
      },
    });
  show("approve", () => ({
    topic: t("deal.topic"),
    title: t("deal.title"),
    body: [
      p(t("deal.lead", { k: terms.k })),
      summary(overview),
      problems(),
      h("h2", {}, t("proposal.words")),
      words(overview.words, true),
      checkbox(t("deal.compared"), false, () => undefined, true),
    ],
    next: { label: t("deal.go"), run },
    back: to("share"),
    below: givenList(deal),
  }));
}

function dealt({ terms }: Overview, { parcels }: Gives<"deal">): void {
  // Another run would give other parcels, with other words.
  const lines = parcels.map(({ seat, words }) => `${holder(terms, seat)}: ${words.join(" ")}\n`);
  const record = textFile("parcel-words.txt", lines.join(""));
  const files = [record, ...parcels.map(({ file }) => file)];
  owe(...files);
  show("parcels", () => ({
    topic: t("deal.topic"),
    title: t("parcels.title"),
    body: [
      p(t("parcels.lead")),
      parcels.map(({ seat, file, words: said }) => [
        h("h2", {}, holder(terms, seat)),
        fileCard(file, "send", t("parcels.note")),
        words(said, true),
      ]),
      h("h2", {}, t("parcels.record")),
      fileCard(record, "keep", t("parcels.recordNote")),
      box("note", p(t("parcels.keepOld"))),
    ],
    others: doneButton(),
    back: abandon(files, deal),
  }));
}
