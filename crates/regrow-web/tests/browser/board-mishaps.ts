// What goes wrong in a reshare, and the way on from each.

import assert from "node:assert/strict";
import { basename } from "node:path";
import en from "../../../regrow-outcome/catalogues/en.json";
import type { Folder } from "./command.ts";
import type { Holder } from "./holder.ts";
import { Person, begin, others, posts, shareOf, showTo, wordsOf } from "./people.ts";

const PROPOSE = "reshare propose --from s/kit-2-Ben --board b";
const stem = (key: string) => basename(key, ".txt");
const kitOfAna = (folder: Folder) => [folder.path(shareOf("Ana")), folder.path("s/box.age")];

async function join(person: Person): Promise<void> {
  await person.click("join.go");
  await person.keepKey(1);
  await person.post("1-request");
}

async function withdraw(person: Person, by: "withdraw.topic" | "approve.reject"): Promise<void> {
  await person.click(by);
  await person.click("withdraw.go");
  await person.post("6-withdrawal");
}

export async function someoneDropsOutAndTheRestStartOverOnTheSameBoard(
  holder: Holder,
): Promise<void> {
  const rest = ["Ben", "Cai", "Dee"];
  const folder = begin([...rest, "Eli"]);
  const ana = new Person(holder, folder);
  await holder.begin(kitOfAna(folder), posts(folder));
  await join(ana);
  const dead = [ana.key];
  folder.run(PROPOSE);
  const [first = ""] = wordsOf(folder);
  showTo(folder, [...rest, "Eli"]);
  others(folder, ["Ben", "Cai", "Dee"], first);
  await ana.readBoard();
  await ana.approve(first);
  dead.push(ana.key);
  await ana.post("3-deal");
  folder.run("reshare abandon Eli --board b");
  await ana.readBoard();
  await holder.isOn("stuck", "Eli");
  assert.deepEqual(await holder.notices(), ["Reason.Withdrawn"]);
  await withdraw(ana, "withdraw.topic");
  await holder.isOn("withdrawn", ...dead.map(stem));
  await ana.click("withdraw.again");
  await join(ana);
  const live = [ana.key];
  await holder.isOn("joined", "Ana has a share");
  assert.doesNotMatch(await holder.text(), /(Ben|Eli) has a share/);

  for (const name of rest) {
    folder.run(`reshare abandon ${name} --board b`);
    folder.run(`reshare join ${shareOf(name)} --board b -o ${name}`);
  }
  folder.run(PROPOSE);
  const [words = ""] = wordsOf(folder);
  showTo(folder, rest);
  // She has deleted nothing, and comes back with the keys of both attempts.
  await holder.begin([...kitOfAna(folder), ...dead, ...live], posts(folder));
  await ana.approve(words, "The 4 people in it");
  live.push(ana.key);
  await ana.post("3-deal");
  others(folder, [...rest, ...rest], words);
  await ana.readBoard();
  await ana.post("4-receipt");
  others(folder, rest, words);
  await ana.readBoard();

  // She is the last to confirm.
  await ana.giveOwn(await holder.download(en["keep.saveKit"]));
  await ana.keepKey(3);
  await holder.isOn("confirmation", `Delete ${live.map(stem).join(" and ")},`);
  await ana.readBoard();
  await holder.isOn("confirmation");
  await ana.post("5-confirmation");
  await ana.readBoard();

  // With Eli gone, too few have dealt to prove the new set.
  await holder.isOn("reshared", en["board.unproven"]);
  const share = (name: string, seat: number) =>
    folder.path(`${name}/kit-${seat}-${name}-reshare-1/share-${seat}-${name}-reshare-1.txt`);
  await ana.click("together.topic");
  await ana.giveOwn(share("Ben", 2), share("Cai", 3), folder.path(shareOf("Dee")));
  await ana.click("together.go");
  await holder.isOn("together", "missing or damaged: 4");
  await ana.click("back");
  assert.ok(!(await holder.text()).includes(en["board.mayGo"]));
  await ana.click("together.topic");
  await ana.giveOwn(share("Dee", 4));
  await ana.click("together.go");
  await holder.isOn("reshared", en["together.passed"], en["board.mayGo"]);
}

export async function anEarlyPlanIsReplacedAndAWrongOneIsRejected(holder: Holder): Promise<void> {
  const folder = begin(["Ben", "Cai", "Dee"]);
  const ana = new Person(holder, folder);
  folder.run(PROPOSE);
  await holder.begin(kitOfAna(folder), posts(folder));
  await join(ana);
  assert.deepEqual(await holder.notices(), ["Warning.OwnRequestLeftOut"]);
  folder.run(`${PROPOSE} -k 2`);
  folder.run("reshare join --name Fay --board b -o Fay");
  await ana.readBoard();
  await holder.isOn("call", "Fay” has joined, but is left out");
  await ana.click("propose.another");
  await holder.isOn("propose", "Fay has no share");
  await ana.click("back");

  const [words = []] = await holder.words();
  await withdraw(ana, "approve.reject");
  assert.ok(!wordsOf(folder).includes(words.join(" ")));
}

export async function anOldHolderWhoHasJoinedWithoutTheirShareRecovers(
  holder: Holder,
): Promise<void> {
  const folder = begin(["Ben", "Cai"]);
  const ana = new Person(holder, folder);
  await ana.click("home.join");
  await holder.fill(en["ask.name"], "Ana");
  await join(ana);
  await ana.giveOwn(...kitOfAna(folder));
  await holder.isOn("joined", en["board.forgotShare"]);
  await withdraw(ana, "withdraw.topic");
  await ana.click("withdraw.again");
  await join(ana);
  await ana.readBoard();
  await holder.isOn("joined", "Ana has a share, and stays.");
  assert.deepEqual(await holder.notices(), []);
  assert.match(folder.run(PROPOSE), /Ana deals/);
}

export async function someoneWhoHasLostTheirKeyJoinsAgain(holder: Holder): Promise<void> {
  const folder = begin(["Ben", "Cai"]);
  const ana = new Person(holder, folder);
  for (let attempt = 0; attempt < 2; attempt++) {
    await holder.begin(kitOfAna(folder), posts(folder));
    await holder.isOn("join", en["join.already"]);
    await join(ana);
  }
  assert.ok((await holder.notices()).includes("Warning.SeveralRequests"));
  folder.run(PROPOSE);
  await ana.readBoard();
  await ana.approve(wordsOf(folder)[0] ?? "", "The 3 people in it");
}

export async function theBoardsFormsOutlastBackAndMoreFiles(holder: Holder): Promise<void> {
  const folder = begin(["Ben", "Cai", "Dee", "Fay"]);
  const ana = new Person(holder, folder);
  await ana.click("home.join");
  await holder.fill(en["join.contact"], "\u202a555\t0100\u202c");
  await ana.giveOwn(...kitOfAna(folder));
  await ana.click("back");
  await ana.click("reshare.topic");
  assert.deepEqual(await holder.values(), ["Ana", "\u202a555\t0100\u202c"]);
  await join(ana);
  await ana.readBoard();
  await ana.readBoard();
  assert.equal((await holder.text()).match(/1-request-Ben/g)?.length, 1);

  await ana.click("propose.topic");
  await holder.fill(en["propose.k"], "2");
  await holder.fill(en["split.label"], "Vault \u{17000}");
  await holder.press("Fay has no share");
  await ana.click("back");
  await ana.click("propose.topic");
  await ana.click("propose.go");
  await holder.isOn("unproven", "Any 2 of 4", "555 0100", en["split.undrawable"]);
}

export async function aKeyOfAReshareBarsNoOtherCeremony(holder: Holder): Promise<void> {
  const folder = begin(["Ana", "Ben"]);
  const own = [folder.path("Ana/1-joined.regrow"), ...kitOfAna(folder)];
  await holder.begin(own, posts(folder));
  assert.ok(!(await holder.text()).includes(en["allows.title"]));
  await holder.click("back");
  await holder.isOn("share");

  folder.run("request --seat 5 -o asked");
  await holder.give(folder.path("asked/request.txt"));
  await holder.isOn("joined", en["allows.title"], en["allows.help"]);
  await holder.click("help.topic");

  await holder.begin(
    own,
    ["Ben", "Cai"].map((name) => folder.path(shareOf(name))),
  );
  await holder.isOn("stuck", en["allows.recover"]);
  await holder.click("recover.topic");
  await holder.click("recover.go");
  await holder.isOn("opened");
}
