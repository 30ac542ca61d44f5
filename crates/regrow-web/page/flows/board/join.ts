// Joining a reshare, proposing one, and keeping the key that goes with each step.

import { desk, single } from "../../desk.ts";
import type { Gathering, Gives, NamedBlob, Role, ShareSet } from "../../engine/protocol.ts";
import { gather, ownDoubt } from "../../intake/gather.ts";
import { giveBack } from "../../intake/give-back.ts";
import { type Key, t, today } from "../../language.ts";
import { boxesUsed } from "../../parts/boxes.ts";
import { type Child, aside, h, p } from "../../parts/dom.ts";
import { draft, prefilled } from "../../parts/drafts.ts";
import { checkbox, field } from "../../parts/fields.ts";
import { pageForOthers } from "../../parts/kits.ts";
import { box } from "../../parts/notices.ts";
import { fileCard, owe, settle } from "../../parts/saving.ts";
import { button, show } from "../../parts/screen.ts";
import { storageChoice, storageWish } from "../../parts/storage.ts";
import { type Action, to } from "../../router.ts";
import { carrier } from "./carrier.ts";
import { folderChoice } from "./pick.ts";
import { assurance, plan } from "./plan.ts";
import { post } from "./posts.ts";

export function join(): void {
  const { own } = desk;
  const seat = own?.set.seats[own.seat - 1];
  const values = prefilled("join", {
    name: seat?.name ?? "",
    contact: seat?.contact ?? "",
    leaves: false,
    hasNoBox: false,
  });
  const run = async () => {
    const storage = storageWish(desk.survey.ownStorage);
    const takes = { ...values, leaves: values.leaves && own !== null, storage, now: Date.now() };
    const { key, boxes } = await desk.take("join", takes);
    await keepKey(key, "joined", join, () => boxesUsed(t("join.brings"), boxes));
  };
  gather("join", to("board"), () => ({
    topic: t("reshare.topic"),
    title: t("join.title"),
    body: [
      p(t("reshare.lead")),
      h(
        "ol",
        {},
        (["folder", "join", "call", "carry"] as const).map((step) =>
          h("li", {}, t(`reshare.${step}`)),
        ),
      ),
      (desk.has("Post") || !own) && box("note", !own && p(t("join.noShare")), p(t("join.already"))),
      ownDoubt(),
      field(t("ask.name"), values, "name", { required: true, hint: t("join.nameHint") }),
      field(t("join.contact"), values, "contact", { hint: t("join.contactHint") }),
      own && checkbox(t("join.leave"), values.leaves, (on) => (values.leaves = on)),
      own?.set.isBox && [
        aside(t("join.boxes")),
        checkbox(t("join.noBox"), values.hasNoBox, (on) => (values.hasNoBox = on)),
      ],
      storageChoice(desk.survey.ownStorage),
      folderChoice(run),
    ],
    prompts: {},
    next: { label: t("join.go"), run },
    below: pageForOthers(),
  }));
}

/** Nothing that depends on `key` is made until it has come back from the user's disk. */
export async function keepKey(
  key: NamedBlob,
  step: "joined" | "approved" | "confirmed",
  back: Action,
  more?: () => Child,
): Promise<void> {
  const opened = carrier();
  if (opened) return opened.keep(key).then(to("board"));
  owe(key);
  const then = async () => {
    await desk.add([single(key)], true);
    await to("board")();
  };
  show("reshare-key", () => ({
    topic: t("reshare.topic"),
    title: t("board.keyTitle"),
    body: [
      more?.(),
      fileCard(key, "keep", t(`board.key.${step}`)),
      giveBack(key, "board.keyWhy", then),
    ],
    back: () => {
      settle(key);
      return back();
    },
  }));
}

export const forgotten = () => box("warning", p(t("board.forgotShare")));

/** For an old holder, once enough people have joined. */
export function proposeButton({ old, joined }: Gathering, label: Key): Child {
  if (!old || joined.length < old.k) return null;
  return button(t(label), () => {
    propose(old, joined);
  });
}

function propose(old: ShareSet, joined: Role[]): void {
  const values = draft(`propose ${old.id}`, {
    k: String(old.k),
    label: old.label ?? "",
    note: old.note ?? "",
  });
  const unticked = draft(`without ${old.id}`, new Set<string>());
  const run = async () => {
    const without = [...unticked].filter((name) => joined.some((role) => role.name === name));
    const takes = { ...values, k: Number(values.k), without, today: today() };
    const proposed = await desk.take("propose", takes);
    if (proposed.plan.isProven) await publish(proposed);
    else reconsider(proposed, draw);
  };
  const draw = () => {
    show("propose", () => ({
      topic: t("reshare.topic"),
      title: t("propose.terms"),
      body: [
        h(
          "fieldset",
          {},
          h("legend", {}, t("propose.who")),
          aside(t("propose.whoHint")),
          joined.map((role) =>
            checkbox(joiner(role), !unticked.has(role.name), (on) =>
              on ? unticked.delete(role.name) : unticked.add(role.name),
            ),
          ),
        ),
        field(t("propose.k"), values, "k", { type: "number", min: 2, max: 255, required: true }),
        field(t("split.label"), values, "label"),
        field(t("split.note"), values, "note"),
      ],
      next: { label: t("propose.go"), run },
      back: to("board"),
    }));
  };
  draw();
}

async function publish(proposed: Gives<"propose">): Promise<void> {
  await post(proposed.post);
  await to("board")();
}

/** A plan whose new set would not be proven can be taken back before anyone else has it. */
function reconsider(proposed: Gives<"propose">, back: Action): void {
  show("unproven", () => ({
    topic: t("reshare.topic"),
    title: t("propose.unproven"),
    body: [assurance(proposed.plan), plan(proposed.plan)],
    next: { label: t("propose.anyway"), run: () => publish(proposed) },
    back,
  }));
}

export function joiner({ name, oldSeat, stays }: Role): string {
  return t(oldSeat === null ? "board.comes" : stays ? "board.stays" : "board.leaves", { name });
}
