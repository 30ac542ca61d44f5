// Choosing a policy of groups: the common ones first, and then a free form.

import { t } from "../../language.ts";
import { h, p } from "../../parts/dom.ts";
import { field } from "../../parts/fields.ts";
import { button, choice, redraw, show } from "../../parts/screen.ts";
import type { Action } from "../../router.ts";
import { type Circle, type Form, detailFields, holdersField } from "./form.ts";

const MOST_GROUPS = 16;

type Usual = "family" | "lawyer" | "me" | "friends";

/** How many groups each takes, and each group's name and threshold. */
const COMMON = {
  and: [2, { family: 2, lawyer: 1 }],
  or: [1, { me: 1, friends: 3 }],
  both: [2, { family: 2, friends: 2 }],
} satisfies Record<string, [number, Partial<Record<Usual, number>>]>;

const empty = (): Circle => ({ name: "", holders: "", k: "2" });

/** `plan` reads the policy back, and is told how to come back here. */
export function askPolicy(
  form: Form,
  back: Action,
  plan: (back: Action) => ReturnType<Action>,
): void {
  const pick = (needed: string, groups: Circle[]) => () => {
    Object.assign(form, { needed, groups });
    askGroups(
      form,
      () => {
        askPolicy(form, back, plan);
      },
      plan,
    );
  };
  show("policies", () => ({
    topic: t("home.split"),
    title: t("policy.title"),
    body: [
      p(t("policy.lead")),
      h(
        "div",
        { class: "choices" },
        (Object.keys(COMMON) as (keyof typeof COMMON)[]).map((name) => {
          const [needed, thresholds] = COMMON[name];
          const groups = Object.entries(thresholds).map(([group, k]) => ({
            name: t(`policy.name.${group as Usual}`),
            holders: "",
            k: String(k),
          }));
          return choice(
            t(`policy.${name}`),
            t(`policy.${name}Detail`),
            pick(String(needed), groups),
          );
        }),
        choice(t("policy.free"), t("policy.freeDetail"), pick("", [empty(), empty()])),
      ),
    ],
    back,
  }));
}

function askGroups(form: Form, back: Action, plan: (back: Action) => ReturnType<Action>): void {
  const change = (groups: Circle[]) => () => {
    // An AND must not turn into an OR of some of them.
    const takesAll = form.groups.length > 1 && Number(form.needed) === form.groups.length;
    if (takesAll) form.needed = String(groups.length);
    form.groups = groups;
    redraw();
  };
  const draw = (group: Circle, place: number) =>
    h(
      "fieldset",
      { class: "card" },
      h("legend", {}, t("policy.group", { number: place + 1 })),
      field(t("policy.groupName"), group, "name", { required: true }),
      holdersField(group, 3),
      field(t("split.k"), group, "k", { type: "number", min: 1, max: 255, required: true }),
      form.groups.length > 1 &&
        button(t("policy.remove"), change(form.groups.filter((other) => other !== group)), "quiet"),
    );
  show("groups", () => ({
    topic: t("home.split"),
    title: t("policy.who"),
    body: [
      form.groups.map(draw),
      form.groups.length < MOST_GROUPS &&
        h("div", { class: "row" }, button(t("policy.add"), change([...form.groups, empty()]))),
      field(t("policy.needed"), form, "needed", {
        type: "number",
        min: 1,
        max: form.groups.length,
        required: true,
        ...(form.groups.length > 1 && {
          hint: t("policy.neededHint", { all: form.groups.length }),
        }),
      }),
      detailFields(form),
    ],
    next: {
      label: t("continue"),
      run: () =>
        plan(() => {
          askGroups(form, back, plan);
        }),
    },
    back,
  }));
}
