// Users who leave too soon, go back, choose things twice, and type or paste as people do.

import assert from "node:assert/strict";
import { appendFileSync, cpSync, mkdirSync } from "node:fs";
import type { Dialog } from "puppeteer-core";
import en from "../../../regrow-outcome/catalogues/en.json";
import { auditAs } from "./audit.ts";
import { Folder, SECRET } from "./command.ts";
import type { Holder } from "./holder.ts";
import { worded } from "./visitor.ts";

/** What the page asks when "Done" is clicked. The answer is to stay. */
function questionOfDone(holder: Holder): Promise<string> {
  return holder.evaluate(async () => {
    let question = "";
    const honest = window.confirm.bind(window);
    window.confirm = (asked = "") => ((question = asked), false);
    document.querySelector<HTMLElement>(".done")?.click();
    await new Promise((resolve) => setTimeout(resolve));
    window.confirm = honest;
    return question;
  });
}

async function warnsOfReload(holder: Holder): Promise<boolean> {
  let warns = false;
  const note = (dialog: Dialog) => (warns = dialog.type() === "beforeunload");
  holder.page.on("dialog", note);
  await holder.page.reload();
  holder.page.off("dialog", note);
  await holder.rest();
  return warns;
}

const linesOf = (text: string) => text.split("\n").filter((line) => /^[A-Z0-9 ]+$/.test(line));
const spoil = (line: string, groups: number) =>
  line.replaceAll(/\S{5}/g, (group, at: number) =>
    at < 6 * groups ? (group.startsWith("Q") ? "P" : "Q") + group.slice(1) : group,
  );

export async function anOwnerLosesNothingThatWasChosenOrMade(holder: Holder): Promise<void> {
  const folder = new Folder();
  mkdirSync(folder.path("papers"));
  const will = folder.write("papers/will.txt", "To Ana.");
  const choose = () => holder.giveFolder(folder.path("papers"), "mine");
  await holder.click("home.split");
  await choose();
  folder.write("papers/deed.txt", "The house.");
  await choose();
  await holder.isOn("split", "2 files");
  await holder.click("continue");
  await holder.fill(en["split.holders"], "Ana, Ben");
  await holder.click("continue");
  appendFileSync(will, " And to Ben.");
  await holder.click("split.go");
  await holder.isOn("plan", "papers/will.txt", "moved or changed");

  for (const screen of ["holders", "split", "home"]) {
    await holder.click("back");
    await holder.isOn(screen);
  }
  await holder.click("home.split");
  await choose();
  await holder.isOn("split", "2 files, 29 B");
  for (const key of ["continue", "continue", "split.go"] as const) await holder.click(key);
  await holder.isOn("kits", en["split.keepLock"]);
  await auditAs("kits-of-a-box", holder);
  assert.match(await questionOfDone(holder), /lock-.*box-.*share-1-Ana.*share-2-Ben/);

  // The second click comes while the first sheet is being made, and the third repeats it.
  const sheets = await holder.evaluate(async (label) => {
    const saved: string[] = [];
    const intercept = Object.getOwnPropertyDescriptor(HTMLElement.prototype, "click") ?? {};
    HTMLAnchorElement.prototype.click = function () {
      saved.push(this.download);
    };
    const buttons = [...document.querySelectorAll("button")];
    const [first, second] = buttons.filter((button) => button.textContent === label);
    for (const button of [first, second, second]) button?.click();
    while (document.querySelector("[aria-busy]")) await new Promise((go) => setTimeout(go, 20));
    Object.defineProperty(HTMLAnchorElement.prototype, "click", intercept);
    return saved;
  }, en["keep.saveSheet"]);
  assert.deepEqual(sheets, ["sheet-1-Ana.pdf", "sheet-2-Ben.pdf"]);
  assert.match(await questionOfDone(holder), /^NOT SAVED: lock-\w+\.txt and box-[\w-]+\.age\./);
  await holder.download(en["keep.saveKit"]);
  assert.match(await questionOfDone(holder), /^NOT SAVED: lock-\w+\.txt\./);
  const lock = await holder.save("lock");
  assert.equal(await questionOfDone(holder), "");
  await holder.isOn("home");

  await holder.giveOwn(lock);
  await holder.isOn("update");
  await holder.fill(en["split.text"], SECRET);
  await holder.click("continue");
  await holder.isOn("lock", en["update.hasLock"]);
  await auditAs("lock-at-hand", holder);
  await holder.press("Lock the box with lock-");
  await holder.rest();
  assert.match(await questionOfDone(holder), /^NOT SAVED: box-/);
  await holder.save("box");
  assert.equal(await questionOfDone(holder), "");

  await holder.give(lock);
  await holder.fill(en["split.text"], SECRET);
  await holder.click("continue");
  await holder.isOn("lock", en["update.lock"]);
  assert.doesNotMatch(await holder.text(), /Lock the box with/);
}

export async function theGroupsFormKeepsWhatWasMeant(holder: Holder): Promise<void> {
  const holders = (nth: number, text: string) => holder.fill(en["split.holders"], text, nth);
  await holder.click("home.split");
  await holder.fill(en["split.text"], SECRET);
  for (const key of ["continue", "policy.offer", "policy.and"] as const) await holder.click(key);
  await holders(0, "Ana\tRuiz, Ben\n\u202aCai\u202c: \u202d555 0100\u202c\nDee\x07");
  await holder.click("policy.remove", 1);
  await holder.click("policy.add");
  await holder.fill(en["policy.groupName"], "lawyers", 1);
  await holder.fill(en["split.k"], "1", 1);
  await holders(1, "Eli, Fay \u{17000}");
  const typed = await holder.values();
  await holder.click("back");
  await holder.click("policy.and");
  assert.deepEqual(await holder.values(), typed);

  await holder.click("continue");
  await holder.isOn("groups", "family · Line 3", "control character");
  await auditAs("groups-refused", holder);
  await holders(0, (typed[1] ?? "").replace("\x07", ", Zoë, Дмитрий"));
  await holder.click("continue");
  await holder.isOn("plan", "AND", "Ana Ruiz, Ben, Cai, Dee", "555 0100", en["split.undrawable"]);
  await auditAs("plan-of-groups", holder);
  const pointedOut = await holder.page.$$eval(".warning li", (all) =>
    all.map((it) => it.innerText),
  );
  assert.deepEqual(pointedOut, ["Fay \u{17000}"]);
  assert.ok(await warnsOfReload(holder));
  await holder.click("home.split");
  assert.deepEqual(await holder.values(), [""]);
  assert.ok(!(await warnsOfReload(holder)));
}

export async function theReviewShowsEachNameAndAllElseThatIsPrinted(holder: Holder): Promise<void> {
  const details = { label: "Family vault", owner: "Olga", note: "Ask the notary" };
  await holder.click("home.split");
  await holder.fill(en["split.text"], SECRET);
  await holder.click("continue");
  await holder.isOn("holders", "“Lu, Esq.:”");
  await holder.fill(en["split.holders"], "Ana, Ben,\nLu, Esq.:\n\nMo: 555 0100, evenings");
  for (const key of ["label", "owner", "note"] as const)
    await holder.fill(en[`split.${key}`], `\u200e${details[key].replace(" ", "\t")}`);
  await auditAs("holders-filled", holder);
  await holder.click("continue");
  await holder.isOn("plan", "2 · Ben", "3 · Lu, Esq.", "4 · Mo", "555 0100, evenings");
  await holder.isOn("plan", ...Object.values(details), en["set.date"]);
  await auditAs("plan-in-full", holder);
}

export async function aShareIsTypedInTwoGoesOrPasted(holder: Holder): Promise<void> {
  const folder = Folder.withShares();
  const text = folder.read(folder.share(3)).toString();
  const [first = "", second = "", ...rest] = linesOf(text);
  await holder.click("intake.type");
  await holder.fill("Line 1", first);
  assert.ok(await warnsOfReload(holder));
  await holder.click("intake.type");
  await holder.fill("Line 1", first);
  await holder.click("back");
  await holder.click("intake.type");
  await holder.waitFor("Line 2");
  await holder.fill("Line 2", [spoil(second, 1), ...rest].join("\n"));
  await holder.waitFor("that was the last line");
  await holder.click("continue");
  await holder.isOn("share", "Cai (seat 3)", "at line 2, column 1");

  await holder.click("frame.startOver");
  await holder.click("intake.type");
  await holder.fill("Line 1", text);
  await holder.rest();
  await holder.isOn("share", "Cai (seat 3)");

  await holder.click("roll.topic");
  await holder.fill(en["roll.challenge"], "walnut 2013");
  await holder.click("continue");
  for (const seat of [1, 2])
    folder.run(`prove --challenge walnut2031 -o p${seat}`, folder.share(seat));
  await holder.give(folder.path("p1"), folder.path("p2"));
  await holder.isOn("roll", "other words than “walnut 2013”");
  await auditAs("roll-mistyped", holder);
  assert.equal(await holder.page.$(".seats .failed"), null);
  await holder.click("roll.correct");
  await holder.fill(en["roll.challenge"], "walnut 2031");
  await holder.click("continue");
  assert.equal((await holder.page.$$(".seats .here")).length, 2);
}

export async function aDamagedShareLeadsToItsRepairFromAnywhere(holder: Holder): Promise<void> {
  const folder = Folder.withShares();
  const text = folder.read(folder.share(1)).toString();
  const line = linesOf(text)[3] ?? "";
  await holder.giveOwn(folder.write("mine.txt", text.replace(line, spoil(line, 12))));
  await holder.isOn("unsound", en["share.damaged"], "Damaged in line");
  await auditAs("damaged-text", holder);
  await holder.click("share.askRepair");
  await holder.fill(en["ask.seat"], "1");
  await holder.fill(en["ask.set"], folder.secretId(folder.share(2)));
  await holder.click("ask.go");
  await holder.isOn("ask", worded("Reason.SecretIdAsSetId"));
  await holder.click("back");

  folder.run(`request --seat 1 --set ${folder.setId(folder.share(2))} -o asked`);
  mkdirSync(folder.path("mail"));
  await holder.click("recover.topic");
  await holder.giveOwn(folder.path("asked/identity.txt"));
  for (const seat of [2, 3, 4]) {
    folder.run(`assist --yes --request asked/request.txt -o mail/${seat}.txt`, folder.share(seat));
    await holder.giveFolder(folder.path("mail"));
  }
  await holder.isOn("recover", en["allows.title"]);
  assert.doesNotMatch(await holder.text(), /mail \(2\)/);
  await auditAs("recover-with-pieces", holder);
  await holder.click("repair.title");
  await holder.click("repair.go");
  await holder.isOn("repaired", "Ana (seat 1)");
}

export async function anHeirSeesWhomToAskAndKeepsTwoFoldersOfOneName(
  holder: Holder,
): Promise<void> {
  const folder = new Folder();
  folder.write("secret", SECRET);
  folder.run(
    "split secret -k 3 -n 4 --holders Ana,Ben,Cai,Dee --armor -o s --contact",
    "Cai=555 0100",
  );
  for (const seat of [1, 2]) {
    cpSync(folder.share(seat), folder.path(`stick-${seat}/kit/share.txt`));
    await holder.giveFolder(folder.path(`stick-${seat}/kit`));
  }
  await holder.isOn("recover", "2 shares are here", "UNCONFIRMED", "555 0100");
  await auditAs("heir", holder);
}
