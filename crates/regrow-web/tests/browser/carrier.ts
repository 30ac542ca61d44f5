// A reshare in which the page has the board and a private folder, and carries the files itself.

import assert from "node:assert/strict";
import { mkdirSync, readdirSync } from "node:fs";
import en from "../../../regrow-outcome/catalogues/en.json";
import { auditAs } from "./audit.ts";
import { Folder } from "./command.ts";
import type { Holder } from "./holder.ts";
import { Person, begin, others, posts, shareOf, showTo, wordsOf } from "./people.ts";
import { disk, standInForPicker } from "./picker.ts";
import { worded } from "./visitor.ts";

async function pick(person: Person, which: "board" | "private", path: string): Promise<void> {
  mkdirSync(path, { recursive: true });
  disk.picked = path;
  await person.click(`folders.${which}`);
}

async function arrive(holder: Holder, folder: Folder): Promise<Person> {
  await standInForPicker(holder);
  const ana = new Person(holder, folder);
  await ana.giveOwn(folder.path(shareOf("Ana")), folder.path("s/box.age"));
  await ana.click("reshare.topic");
  await pick(ana, "board", folder.path("b"));
  return ana;
}

async function sees(holder: Holder, phrase: string): Promise<void> {
  await holder.waitFor(phrase);
  await holder.rest();
}

const keysIn = (folder: Folder) =>
  readdirSync(folder.path("own")).filter((name) => name.startsWith("PRIVATE"));

/** Ana does the most that anyone does: she stays, proposes, deals, and waits at every step. */
export async function withFoldersAHolderIsReplacedIn8Clicks(holder: Holder): Promise<void> {
  const rest = ["Ben", "Cai", "Dee", "Eli", "Fay"];
  const folder = begin(rest.slice(0, -1));
  const ana = await arrive(holder, folder);
  await auditAs("join-with-board", holder);
  await pick(ana, "private", folder.path("own"));
  await holder.isOn("joined", "Eli has a share, and leaves.");
  folder.run("reshare join --name Fay --board b -o Fay");
  await sees(holder, "Fay has no share");
  await ana.click("propose.topic");
  await ana.click("propose.go");
  const [words = ""] = wordsOf(folder);
  assert.deepEqual(await holder.words(), [words.split(" ")]);
  showTo(folder, rest);
  await ana.click("approve.heard");
  await ana.click("approve.go");
  await holder.isOn("waiting", "Ben, Cai, Dee, and Eli");
  await auditAs("waiting-with-folders", holder);
  others(folder, [...rest, ...rest], words);
  await sees(holder, en["board.keepNew"]);
  others(folder, rest, words);
  await sees(holder, en["board.mayGo"]);
  await auditAs("reshared-with-folders", holder);
  console.log(`${ana.clicks} clicks`);
  assert.ok(ana.clicks <= 8);

  const [key = "", kit = "", ...more] = readdirSync(folder.path("own")).sort();
  assert.match(key, /^PRIVATE-reshare-key-3-Ana-/);
  assert.deepEqual(more, []);
  await holder.isOn("reshared", `Your new share is ${kit}/share-1-Ana`);
  for (const name of readdirSync(folder.path("b"))) assert.match(name, /^([1-5]|box)-/);
  folder.run(`unlock Ben/kit-2-Ben-reshare-1 Fay/kit-5-Fay-reshare-1 own/${kit} -o out`);
  assert.equal(folder.read("out/will").toString(), "all to the cat");
}

export async function withFoldersTheNewKitsWarningsAreShown(holder: Holder): Promise<void> {
  const folder = new Folder();
  folder.write("secret", Buffer.alloc(70_000, "long"));
  folder.run("split secret -k 2 -n 3 --holders Ana,Ben,Cai --armor -o s");
  await standInForPicker(holder);
  const ana = new Person(holder, folder);
  await ana.giveOwn(folder.share(1));
  await ana.click("reshare.topic");
  await pick(ana, "board", folder.path("b"));
  await pick(ana, "private", folder.path("own"));
  const rest = ["Ben", "Cai"];
  for (const [place, name] of rest.entries())
    folder.run(`reshare join --board b -o ${name}`, folder.share(place + 2));
  folder.run("reshare propose --board b --from", folder.share(2));
  await sees(holder, en["approve.call"]);
  await ana.click("approve.heard");
  await ana.click("approve.go");
  showTo(folder, rest);
  const [words = ""] = wordsOf(folder);
  for (const phrase of [en["board.keepNew"], en["board.done"]]) {
    others(folder, [...rest, ...rest], words);
    await sees(holder, phrase);
    assert.ok((await holder.text()).includes(worded("Warning.TooLongForPaper")));
  }
}

export async function withFoldersNothingIsPostedUntilTheKeyIsSafe(holder: Holder): Promise<void> {
  const folder = begin(["Ben", "Cai"]);
  const before = posts(folder);
  const ana = await arrive(holder, folder);
  for (const path of [folder.root, folder.path("b"), folder.path("b/inside")]) {
    await pick(ana, "private", path);
    await holder.isOn("join", en["folders.overlap"]);
  }
  await pick(ana, "private", folder.path("s/kit-1-Ana"));
  await holder.isOn("join", en["folders.isKit"]);
  disk.garbles = "PRIVATE";
  await pick(ana, "private", folder.path("own"));
  await holder.isOn("join", "could not be read or written");
  assert.deepEqual(posts(folder), [...before, folder.path("b/inside")]);
  assert.deepEqual([keysIn(folder), readdirSync(folder.path("b/inside"))], [[], []]);

  disk.garbles = "";
  await ana.click("join.go");
  await ana.click("propose.topic");
  await ana.click("propose.go");
  await ana.click("propose.anyway");
  disk.garbles = "PRIVATE";
  await ana.click("approve.heard");
  await ana.click("approve.go");
  await holder.isOn("call", "could not be read or written");
  assert.ok(!posts(folder).some((path) => path.includes("3-deal")));
}

export async function withFoldersAClosedTabGoesOnAndAWithdrawalErasesTheKeys(
  holder: Holder,
): Promise<void> {
  const folder = begin(["Ben", "Cai"]);
  await pick(await arrive(holder, folder), "private", folder.path("own"));
  const first = keysIn(folder);
  folder.run("reshare propose --from s/kit-2-Ben --board b");
  await holder.open();
  const ana = await arrive(holder, folder);
  await pick(ana, "private", folder.path("own"));
  assert.deepEqual(keysIn(folder), first);
  await ana.click("approve.heard");
  await ana.click("approve.go");

  folder.run("reshare abandon Cai --board b");
  await sees(holder, en["board.stuck"]);
  await ana.click("withdraw.topic");
  await ana.click("withdraw.go");
  assert.deepEqual(keysIn(folder), []);
  await ana.click("withdraw.again");
  await ana.click("join.go");
  await holder.isOn("joined", "Ana has a share", "Ben has a share");
  assert.doesNotMatch(await holder.text(), /Cai has a share/);
  assert.equal(keysIn(folder).filter((name) => !first.includes(name)).length, 1);
}
