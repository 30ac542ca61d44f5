// A reshare on a board, between holders on the page and holders on the command.

import { unzipSync } from "fflate";
import assert from "node:assert/strict";
import { copyFileSync, mkdirSync, readdirSync } from "node:fs";
import { basename } from "node:path";
import en from "../../catalogues/en.json";
import { Folder } from "./command.ts";
import type { Holder } from "./holder.ts";

/** One person at the page. Choosing files counts as one click, as does each button and tick. */
class Person {
  clicks = 0;
  key = "";

  constructor(
    private readonly holder: Holder,
    private readonly folder: Folder,
  ) {}

  click(key: keyof typeof en): Promise<void> {
    this.clicks++;
    return this.holder.click(key);
  }

  giveOwn(...paths: string[]): Promise<void> {
    this.clicks++;
    return this.holder.giveOwn(...paths);
  }

  readBoard(): Promise<void> {
    this.clicks++;
    return this.holder.give(...posts(this.folder));
  }

  async keepKey(step: number): Promise<void> {
    await this.holder.isOn("reshare-key");
    this.clicks++;
    this.key = await this.holder.save(`PRIVATE-reshare-key-${step}`);
    await this.giveOwn(this.key);
  }

  async post(start: string): Promise<void> {
    this.clicks++;
    const saved = await this.holder.save(start);
    copyFileSync(saved, this.folder.path(`b/${basename(saved)}`));
  }

  async approve(words: string): Promise<void> {
    await this.holder.isOn("call", "Fay (NEW)");
    assert.deepEqual(await this.holder.words(), [words.split(" ")]);
    await this.click("approve.heard");
    await this.click("approve.go");
    await this.keepKey(2);
  }

  async finish(): Promise<string> {
    await this.holder.isOn("new-kit");
    this.clicks++;
    const kit = await this.holder.download(en["keep.saveKit"]);
    await this.giveOwn(kit);
    await this.keepKey(3);
    await this.post("5-confirmation");
    return kit;
  }
}

const posts = (folder: Folder) =>
  readdirSync(folder.path("b")).map((name) => folder.path(`b/${name}`));

/** Eli leaves a set with a box. Those of the `names` join by the command. */
function begin(names: string[]): Folder {
  const folder = new Folder();
  folder.write("will", "all to the cat");
  folder.run("split --box will -k 3 -n 5 --holders Ana,Ben,Cai,Dee,Eli --kits -o s");
  mkdirSync(folder.path("b"));
  for (const name of names) {
    const share = name === "Fay" ? "" : shareOf(name);
    folder.run(
      `reshare join ${share} --name ${name} ${name === "Eli" ? "--leave" : ""} --board b -o ${name}`,
    );
  }
  return folder;
}

function shareOf(name: string): string {
  const slug = `${["Ana", "Ben", "Cai", "Dee", "Eli"].indexOf(name) + 1}-${name}`;
  return `s/kit-${slug}/share-${slug}.txt`;
}

function wordsOf(folder: Folder): string[] {
  const status = JSON.parse(folder.run("reshare status --board b --json")) as {
    proposals: { words: string }[];
  };
  return status.proposals.map(({ words }) => words);
}

function others(folder: Folder, names: string[], words: string): void {
  for (const name of names) folder.run(`reshare next ${name} --board b --words`, words);
}

/** Ana does the most that anyone does: she stays, proposes, deals, and waits at every step. */
export async function aHolderIsReplacedIn23PostsAnd25Clicks(holder: Holder): Promise<void> {
  const rest = ["Ben", "Cai", "Dee", "Eli", "Fay"];
  const folder = begin(rest);
  const ana = new Person(holder, folder);
  await ana.giveOwn(folder.path(shareOf("Ana")), folder.path("s/box.age"));
  await ana.click("reshare.topic");
  await ana.click("join.go");
  await ana.keepKey(1);
  await ana.post("1-request");
  await ana.readBoard();
  await holder.isOn("joined", "Eli has a share, and leaves.");
  await ana.click("propose.topic");
  await ana.click("propose.go");
  await ana.post("2-proposal");
  await ana.post("box.age");
  const [words = ""] = wordsOf(folder);
  await ana.approve(words);
  await ana.post("3-deal");
  await holder.isOn("waiting", "Ben, Cai, Dee, and Eli");
  assert.doesNotMatch(await holder.text(), /Still to.*Ana/);
  others(folder, [...rest, ...rest], words);
  await ana.readBoard();
  await ana.post("4-receipt");
  const kit = await ana.finish();
  others(folder, rest, words);
  await ana.readBoard();
  await holder.isOn("reshared", en["board.mayGo"], en["board.delete"]);
  console.log(`${posts(folder).length} posts, ${ana.clicks} clicks`);
  assert.ok(posts(folder).length <= 23 && ana.clicks <= 25);
  folder.run("unlock Ben/kit-2-Ben-reshare-1 Fay/kit-5-Fay-reshare-1 -o out", kit);
  assert.equal(folder.read("out/will").toString(), "all to the cat");
}

export async function aNewcomerPicksAProposalAndSurvivesAClosedTabAtEachStep(
  holder: Holder,
): Promise<void> {
  const rest = ["Ana", "Ben", "Cai", "Dee"];
  const folder = begin(rest);
  const fay = new Person(holder, folder);
  const comeBack = async () => {
    await holder.begin(fay.key);
    await fay.readBoard();
  };
  await fay.click("home.join");
  await holder.fill(en["ask.name"], "Fay");
  await fay.click("join.go");
  await fay.keepKey(1);
  await comeBack();
  await fay.post("1-request");
  folder.run("reshare propose --from s/kit-1-Ana --board b");
  const [words = ""] = wordsOf(folder);
  folder.run("reshare propose --from s/kit-2-Ben --board b -k 2");
  await comeBack();
  await holder.isOn("proposals");
  const place = (await holder.words()).findIndex((shown) => shown.join(" ") === words);
  await holder.click("approve.these", place);
  await fay.approve(words);
  others(folder, [...rest, ...rest], words);
  await comeBack();
  await fay.post("4-receipt");
  await comeBack();
  const kit = await fay.finish();
  others(folder, rest, words);
  await comeBack();
  await holder.isOn("reshared", "checked against 1 cheating dealer");
  assert.match(folder.tool("unzip", "-l", kit), /box\.age/);

  // The command's state does on the page too. A key that was sent does nothing.
  await holder.begin(
    [folder.path("Ana/3-confirmed.regrow"), folder.path(shareOf("Ana"))],
    posts(folder),
  );
  await holder.isOn("reshared", en["board.newUnknown"]);
  await holder.giveOwn(folder.path("Ana/kit-1-Ana-reshare-1/share-1-Ana-reshare-1.txt"));
  assert.deepEqual(await holder.notices(), ["Remedy.CheckNewShares"]);
  await holder.begin([], [fay.key, ...posts(folder)]);
  await holder.isOn("join");
  assert.ok((await holder.notices()).includes("Refusal.SentKey"));
}

export async function aDealerWhoComesBackIsAskedForNoSecondDeal(holder: Holder): Promise<void> {
  const folder = begin(["Ana", "Ben", "Cai"]);
  folder.run("reshare propose --from s/kit-1-Ana --board b");
  const early = posts(folder);
  others(folder, ["Ana"], wordsOf(folder)[0] ?? "");
  const own = [folder.path("Ana/2-approved.regrow"), folder.path(shareOf("Ana"))];
  const isAskedToPost = async () => (await holder.text()).includes(en["board.due"]);

  await holder.begin(own);
  await holder.isOn("no-board", "You take part as Ana");
  assert.ok(!(await isAskedToPost()));
  // From a chat, the board comes bit by bit.
  await holder.give(...early);
  assert.ok(await isAskedToPost());
  await holder.give(...posts(folder));
  await holder.isOn("waiting", "Ben and Cai");
  assert.ok(!(await isAskedToPost()));

  const names = posts(folder).map((path) => basename(path));
  for (let again = 0; again < 2; again++) {
    await holder.begin(own, early);
    const name = /3-deal-\S+?\.regrow/.exec(await holder.text())?.[0] ?? assert.fail("no deal");
    assert.ok(!names.includes(name), "a deal could be saved over another");
    names.push(name);
  }
}

export async function theProposerChoosesAmongBoxesAndANewKitLosesNone(
  holder: Holder,
): Promise<void> {
  const folder = begin(["Ana", "Ben", "Cai"]);
  const ana = new Person(holder, folder);
  mkdirSync(folder.path("mail"));
  for (const name of ["Box-2031.age", "mail/box.age"]) {
    folder.write("will", name);
    folder.run(`lock will --lock s/lock.txt -o ${name}`);
  }
  const boxes = ["Box-2031.age", "s/kit-1-Ana/box.age", "mail/box.age"];
  const own = ["Ana/1-joined.regrow", shareOf("Ana"), ...boxes, "s/box.age"].map((name) =>
    folder.path(name),
  );
  await holder.begin(own, posts(folder));
  await ana.click("propose.topic");
  await ana.click("propose.go");
  await holder.isOn("propose", en["propose.box"], "box (2).age");
  assert.doesNotMatch(await holder.text(), /box \(3\)/);
  await holder.press("box (2).age");
  await ana.click("propose.go");
  await ana.post("2-proposal");

  // She closes the tab before she has posted the box, and is asked for it again.
  await holder.begin(own, posts(folder));
  const [words = ""] = wordsOf(folder);
  others(folder, ["Ben", "Cai"], words);
  await ana.click("approve.heard");
  await ana.click("approve.go");
  await ana.keepKey(2);
  await ana.post("box.age");
  assert.deepEqual(folder.read("b/box.age"), folder.read("mail/box.age"));
  await ana.post("3-deal");
  others(folder, ["Ben", "Cai"], words);
  await ana.readBoard();
  await holder.isOn("new-kit", "box.age, box-2031.age, and box-kept-1.age");
  const kit = Object.entries(unzipSync(folder.read(await ana.finish())));
  const kept = kit.filter(([name]) => name.endsWith(".age"));
  assert.deepEqual(
    Object.fromEntries(kept.map(([name, bytes]) => [basename(name), Buffer.from(bytes)])),
    {
      "box.age": folder.read("mail/box.age"),
      "box-2031.age": folder.read("Box-2031.age"),
      "box-kept-1.age": folder.read("s/box.age"),
    },
  );
}

export async function anOldHolderIsAskedForTheirShareAndKeysThatDisagreeStopAll(
  holder: Holder,
): Promise<void> {
  const folder = begin(["Ana", "Ben", "Cai"]);
  folder.run("reshare propose --from s/kit-1-Ana --board b");
  await holder.begin(folder.path("Ben/1-joined.regrow"), posts(folder));
  await holder.isOn("old-share");
  await holder.giveOwn(folder.path(shareOf("Ben")));
  await holder.isOn("call", "You, Ben, deal");
  await holder.giveOwn(folder.path("Cai/1-joined.regrow"));
  await holder.isOn("stuck");
}
