// Splitting a secret.

import { textFile } from "../../desk.ts";
import type { Choices, Gives } from "../../engine/protocol.ts";
import { chooser, contentsOf, summary } from "../../intake/contents.ts";
import { t } from "../../language.ts";
import { aside, h, p } from "../../parts/dom.ts";
import { draft } from "../../parts/drafts.ts";
import { illegible } from "../../parts/drawing.ts";
import { checkbox, field } from "../../parts/fields.ts";
import { readBack } from "../../parts/groups.ts";
import { alone, keepsakes, paperChoice } from "../../parts/kits.ts";
import { box, notices } from "../../parts/notices.ts";
import { abandon, fileCard, owe } from "../../parts/saving.ts";
import { button, complain, doneButton, show, work } from "../../parts/screen.ts";
import {
  contacts,
  details,
  facts,
  holder,
  rule,
  seats,
  secretIdFact,
  setFacts,
} from "../../parts/sets.ts";
import { type Action, to } from "../../router.ts";
import {
  type Form,
  type Policy,
  blank,
  choicesOf,
  detailFields,
  holdersField,
  isBoxed,
} from "./form.ts";
import { askPolicy } from "./groups.ts";

export function split(): void {
  const form = draft("split", blank());
  const run = () => {
    if (form.text || form.found.length > 0) askHolders(form);
    else complain(t("split.nothing"));
  };
  show("split", () => ({
    topic: t("home.split"),
    title: t("split.secret"),
    body: [
      chooser(form),
      form.found.length > 0
        ? box("note", p(t("split.boxed")))
        : checkbox(t("split.wantsBox"), form.wantsBox, (on) => (form.wantsBox = on)),
      aside(t("split.trust")),
    ],
    next: { label: t("continue"), run },
    back: to("home"),
  }));
}

function askHolders(form: Form): void {
  const here = () => {
    askHolders(form);
  };
  const plan = async (policy: Policy | undefined, back: Action) => {
    const choices = choicesOf(form, policy);
    const len = contentsOf(form).files.reduce((sum, [{ blob }]) => sum + blob.size, 0);
    confirmPlan(form, choices, await work("plan", { choices, len, isBox: isBoxed(form) }), back);
  };
  show("holders", () => ({
    topic: t("home.split"),
    title: t("split.who"),
    body: [
      holdersField(form.everyone, 5),
      field(t("split.k"), form.everyone, "k", {
        type: "number",
        min: 2,
        max: 255,
        required: true,
        hint: t("split.kHint"),
      }),
      detailFields(form),
    ],
    next: { label: t("continue"), run: () => plan(undefined, here) },
    others: button(t("policy.offer"), () => {
      askPolicy(form, here, plan);
    }),
    back: split,
  }));
}

function confirmPlan(
  form: Form,
  choices: Choices,
  { terms, reading, warnings }: Gives<"plan">,
  back: Action,
): void {
  const run = async () => {
    const plain = textFile("", form.text);
    const made = await work("split", {
      choices,
      secret: isBoxed(form) ? { boxed: contentsOf(form) } : { plain },
    });
    const { sets, shares, boxed } = made;
    const k = reading ? shares.length : terms.k;
    await work("recombine", {
      set: sets[0]?.id ?? "",
      k,
      shares,
      secret: boxed?.file ?? plain,
      isBox: !!boxed,
    });
    const files = boxed ? [boxed.lock, boxed.file, ...shares] : shares;
    owe(...files);
    handOut(made, abandon(files, back));
  };
  const groups = reading?.groups.map(({ name }) => name);
  show("plan", () => ({
    topic: t("home.split"),
    title: t("split.plan"),
    body: [
      h(
        "div",
        { class: "card" },
        facts([
          [
            t("split.what"),
            isBoxed(form)
              ? t("split.whatBoxed", { contents: summary(form) })
              : t("split.whatTyped"),
          ],
          terms.label && [t("set.label"), terms.label],
          !reading && [t("set.terms"), rule(terms)],
          ...details(terms),
        ]),
        !reading && seats(terms, () => "plain"),
        contacts(terms, "open"),
      ),
      illegible(terms, groups),
      reading && readBack(reading),
      notices(warnings),
    ],
    next: { label: t("split.go"), run },
    back,
  }));
}

function handOut({ sets, shares, boxed, warnings }: Gives<"split">, back: Action): void {
  const [first] = sets;
  show("kits", () => {
    const titles = sets.flatMap((set) =>
      set.seats.map(({ seat }) => (set.group ? `${set.group.name}: ` : "") + holder(set, seat)),
    );
    return {
      topic: t("home.split"),
      title: t("split.done"),
      body: [
        box("good", p(t("split.tried"))),
        p(t("keep.kit"), boxed && ` ${t("keep.box")}`),
        notices(warnings),
        first && (first.group ? facts([secretIdFact(first.secretId)]) : setFacts(first)),
        aside(t("split.noteId")),
        paperChoice(),
        shares.map((share, place) =>
          keepsakes(alone(share, boxed ? [boxed.file] : []), titles[place] ?? "", share),
        ),
        boxed && [
          h("h2", {}, t("split.yours")),
          fileCard(boxed.lock, "keep", t("split.lock")),
          fileCard(boxed.file, "keep", t("split.box")),
          h(
            "details",
            {},
            h("summary", {}, t("split.keepKey")),
            fileCard(boxed.key, "keep", t("split.key")),
          ),
        ],
        box("note", p(t("split.after")), boxed && p(t("split.keepLock"))),
      ],
      others: doneButton(),
      back,
    };
  });
}
