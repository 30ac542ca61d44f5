// A new box for shares that exist, from the lock alone.

import type { Gives } from "../engine/protocol.ts";
import { type Chosen, chooser, contentsOf, summary } from "../intake/contents.ts";
import type { Found } from "../intake/files.ts";
import { shelf } from "../intake/intake.ts";
import { moment, t, today } from "../language.ts";
import { aside, h, p } from "../parts/dom.ts";
import { notices } from "../parts/notices.ts";
import { fileCard } from "../parts/saving.ts";
import { complain, doneButton, show, work } from "../parts/screen.ts";
import { facts, secretIdFact } from "../parts/sets.ts";
import { to } from "../router.ts";

export function update(chosen: Chosen = { text: "", found: [] }): void {
  const run = () => {
    if (chosen.text || chosen.found.length > 0) askLock(chosen);
    else complain(t("split.nothing"));
  };
  show("update", () => ({
    topic: t("home.update"),
    title: t("update.title"),
    body: [p(t("update.lead")), chooser(chosen), aside(t("split.trust"))],
    next: { label: t("continue"), run },
    back: to("home"),
  }));
}

function askLock(chosen: Chosen): void {
  const receive = async (found: Found) => {
    const given = found.flatMap(([name, blob]) => (blob ? [{ name, blob }] : []));
    const made = await work("lock", { given, contents: contentsOf(chosen), today: today() });
    await work("readBack", { given, file: made.file });
    locked(chosen, made);
  };
  show("lock", () => ({
    topic: t("home.update"),
    title: t("update.lock"),
    body: [
      facts([[t("contents.title"), summary(chosen)]]),
      p(t("update.lockBody")),
      aside(t("update.lastBox")),
      shelf(t("update.lockPrompt"), receive, false),
    ],
    back: () => {
      update(chosen);
    },
  }));
}

function locked(chosen: Chosen, made: Gives<"lock">): void {
  const { file, time, isSealed, label, owner, secretId, warnings } = made;
  show("locked-box", () => ({
    topic: t("home.update"),
    title: t("update.done"),
    body: [
      h(
        "div",
        { class: "card" },
        facts([
          label && [t("set.label"), label],
          owner && [t("set.owner"), owner],
          secretIdFact(secretId),
          [t("update.time"), moment(time)],
          [t("contents.title"), summary(chosen)],
        ]),
      ),
      notices(warnings),
      !isSealed && aside(t("update.noSeal")),
      fileCard(file, "send", t("update.note")),
    ],
    others: doneButton(),
    back: () => {
      askLock(chosen);
    },
  }));
}
