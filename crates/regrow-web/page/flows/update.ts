// A new box for shares that exist, from the lock alone.

import type { Gives } from "../engine/protocol.ts";
import { type Chosen, chooser, contentsOf, summary } from "../intake/contents.ts";
import type { Found } from "../intake/files.ts";
import { shelf } from "../intake/intake.ts";
import { t, today } from "../language.ts";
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
    const [name, blob] = found.find(([path]) => path.endsWith("lock.txt")) ?? found[0] ?? [];
    if (!name || !blob) return;
    const contents = contentsOf(chosen);
    locked(chosen, await work("lock", { lock: { name, blob }, contents, today: today() }));
  };
  show("lock", () => ({
    topic: t("home.update"),
    title: t("update.lock"),
    body: [
      facts([[t("contents.title"), summary(chosen)]]),
      p(t("update.lockBody")),
      shelf(t("update.lockPrompt"), receive, false),
    ],
    back: () => {
      update(chosen);
    },
  }));
}

function locked(chosen: Chosen, { file, label, owner, secretId, warnings }: Gives<"lock">): void {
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
          [t("contents.title"), summary(chosen)],
        ]),
      ),
      notices(warnings),
      fileCard(file, "send", t("update.note")),
    ],
    others: doneButton(),
    back: () => {
      askLock(chosen);
    },
  }));
}
