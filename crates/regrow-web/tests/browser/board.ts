// A reshare on a board, between holders on the page and holders on the command.

import { unzipSync } from "fflate";
import assert from "node:assert/strict";
import { copyFileSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { basename } from "node:path";
import en from "../../../regrow-outcome/catalogues/en.json";
import { auditAs } from "./audit.ts";
import { Folder, SECRET } from "./command.ts";
import type { Holder } from "./holder.ts";
import { Person, begin, others, posts, shareOf, showTo, wordsOf } from "./people.ts";
import { worded } from "./visitor.ts";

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
  const [words = ""] = wordsOf(folder);
  showTo(folder, rest);
  await ana.approve(
    words,
    "The 6 people in it",
    "Fay (NEW)",
    "Deals for old seat 5. Gets NO new share.",
  );
  await ana.post("box-");
  await ana.post("3-deal");
  await holder.isOn("waiting", "Ben, Cai, Dee, and Eli");
  assert.doesNotMatch(await holder.text(), /Still to.*Ana/);
  others(folder, [...rest, ...rest], words);
  await ana.readBoard();
  await ana.post("4-receipt");
  const kit = await ana.finish();
  others(folder, rest, words);
  await ana.readBoard();
  await holder.isOn("reshared", en["board.mayGo"], "Delete PRIVATE-reshare-key-1-Ana-");
  assert.ok(!(await holder.text()).includes(en["allows.title"]));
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
  showTo(folder, rest);
  folder.run("reshare propose --from s/kit-2-Ben --board b -k 2");
  await comeBack();
  await holder.isOn("proposals");
  const place = (await holder.words()).findIndex((shown) => shown.join(" ") === words);
  await holder.click("approve.these", place);
  await fay.approve(words, "Fay (NEW)");
  others(folder, [...rest, ...rest], words);
  await comeBack();
  assert.ok(!(await holder.text()).includes(en["allows.title"]));
  await fay.post("4-receipt");
  await comeBack();
  const kit = await fay.finish();
  others(folder, rest, words);
  await comeBack();
  await holder.isOn("reshared", en["board.unproven"]);
  assert.deepEqual(await holder.notices(), ["Warning.TooFewDealersToProve"]);
  assert.match(folder.tool("unzip", "-l", kit), /box\.age/);

  // The command's state does on the page too. A key that was sent does nothing.
  await holder.begin(
    [folder.path("Ana/3-confirmed.regrow"), folder.path(shareOf("Ana"))],
    posts(folder),
  );
  await holder.isOn("reshared", en["board.newUnknown"]);
  await holder.giveOwn(folder.path("Ana/kit-1-Ana-reshare-1/share-1-Ana-reshare-1.txt"));
  assert.deepEqual(await holder.notices(), [
    "Warning.TooFewDealersToProve",
    "Remedy.CheckNewShares",
  ]);
  assert.ok(!(await holder.text()).includes(en["board.mayGo"]));
  await holder.begin([], [fay.key, ...posts(folder)]);
  await holder.isOn("join");
  assert.ok((await holder.notices()).includes("Refusal.SentKey"));
}

export async function aDealerWhoComesBackIsAskedForNoSecondDeal(holder: Holder): Promise<void> {
  const folder = begin(["Ana", "Ben", "Cai"]);
  folder.run("reshare propose --from s/kit-1-Ana --board b");
  const early = posts(folder);
  showTo(folder, ["Ana"]);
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

export async function boxesTravelAndNoneIsLeftBehind(holder: Holder): Promise<void> {
  const rest = ["Ben", "Cai"];
  const folder = begin(rest);
  const ana = new Person(holder, folder);
  for (const name of ["later.age", "latest.age"])
    folder.run(`lock will --lock s/lock.txt -o ${name}`);
  const [share, later] = [folder.path(shareOf("Ana")), folder.path("later.age")];
  await holder.begin(share, posts(folder));
  await ana.click("join.go");
  assert.deepEqual(await holder.notices(), ["Reason.NoBoxAtHand"]);
  await ana.click("join.noBox");
  await ana.click("join.go");
  await holder.isOn("reshare-key");

  await holder.begin([share, later], posts(folder));
  await ana.click("join.go");
  await holder.isOn("reshare-key", "later.age was locked on");
  await ana.keepKey(1);
  await ana.post("1-request");
  folder.run("reshare propose --from s/kit-2-Ben --board b");
  const [words = ""] = wordsOf(folder);
  showTo(folder, rest);
  others(folder, rest, words);

  // She comes back without her box, and all wait for it.
  await holder.begin([ana.key, share], posts(folder));
  await ana.approve(words);
  await ana.post("3-deal");
  others(folder, rest, words);
  await ana.post("4-receipt");
  await ana.readBoard();
  await holder.isOn("no-boxes", "a box from Ana");
  await ana.giveOwn(later);
  await ana.post("box-");

  // Her boxes lie under "Mine", but a bare share has none stored with it.
  await holder.isOn("new-kit", "2 boxes");
  await ana.giveOwn(await holder.download(en["keep.saveShare"]));
  await holder.isOn("new-kit", worded("Reason.BoxesNotStored"));
  const kit = Object.entries(unzipSync(folder.read(await ana.finish())));
  assert.deepEqual(
    kit.filter(([name]) => name.endsWith(".age")).map(([, bytes]) => Buffer.from(bytes)),
    [folder.read(later), folder.read("s/box.age")],
  );
  others(folder, rest, words);
  await ana.readBoard();
  await holder.isOn("reshared");
  assert.doesNotMatch(await holder.text(), /KEEP your old kit/);
  await ana.giveOwn(folder.path("latest.age"));
  await holder.isOn("reshared", "KEEP your old kit", "latest.age");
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

export async function aSwappedPlanIsNotApprovedUnseen(holder: Holder): Promise<void> {
  const folder = begin(["Ana", "Ben", "Cai", "Dee"]);
  folder.run("reshare propose --from s/kit-1-Ana --board b");
  const [seen = ""] = wordsOf(folder);
  const path = posts(folder).find((post) => post.includes("2-proposal")) ?? "";
  await holder.begin(
    ["Ben/1-joined.regrow", shareOf("Ben")].map((name) => folder.path(name)),
    posts(folder),
  );
  assert.deepEqual(await holder.words(), [seen.split(" ")]);

  rmSync(path);
  folder.run("reshare propose --from s/kit-1-Ana --board b -k 2 --without Dee");
  const [swapped = ""] = wordsOf(folder);
  copyFileSync(posts(folder).find((post) => post.includes("2-proposal")) ?? "", path);
  await holder.click("approve.heard");
  await holder.click("approve.go");
  await holder.isOn("call", worded("Reason.BoardChanged"));

  await holder.give(...posts(folder));
  await holder.isOn("call", en["approve.other"], "The 3 people in it");
  assert.deepEqual(await holder.words(), [swapped.split(" ")]);
  await holder.click("approve.go");
  await holder.isOn("call");
}

export async function aShareOrAKeyOnTheBoardStopsEveryStep(holder: Holder): Promise<void> {
  const folder = begin(["Ana", "Ben", "Cai"]);
  folder.run("reshare propose --from s/kit-1-Ana --board b");
  const own = ["Ben/1-joined.regrow", shareOf("Ben")].map((name) => folder.path(name));
  for (const [exposed, notice] of [
    [shareOf("Cai"), "Fault.ShareExposed"],
    ["Cai/1-joined.regrow", "Fault.KeyExposed"],
  ] as const) {
    const board = [...posts(folder), folder.write("mislaid", folder.read(exposed))];
    await holder.begin(own, board);
    await holder.isOn("stuck", "mislaid", worded("Remedy.TakeOffBoard"));
    assert.ok((await holder.notices()).includes(notice));
    await holder.press("Remove mislaid");
    await holder.rest();
    await holder.isOn("call");

    await holder.begin(folder.path(shareOf("Dee")), board);
    await holder.click("join.go");
    await holder.isOn("join", "EXPOSED");
  }
}

export async function anMsrSetIsResharedByKDealersAndIsNotProven(holder: Holder): Promise<void> {
  const folder = new Folder();
  folder.write("secret", SECRET);
  folder.run("split secret -k 2 -n 4 -d 3 --code msr --holders Ana,Ben,Cai,Dee -o s");
  mkdirSync(folder.path("b"));
  const old = readdirSync(folder.path("s")).map((name) => folder.path(`s/${name}`));
  const [first = "", second = "", third = "", fourth = ""] = old;
  const rest = ["Ben", "Cai"];
  folder.run("reshare join --name Ben --board b -o Ben", second);
  folder.run("reshare join --name Cai --board b -o Cai", third);
  const ana = new Person(holder, folder);
  await holder.begin(first, posts(folder));
  await ana.click("join.go");
  await ana.keepKey(1);
  await ana.post("1-request");
  await ana.click("propose.topic");
  await ana.click("propose.go");
  await holder.isOn("unproven", worded("Warning.EndsProven"), worded("Warning.NoProofsUnderMsr"));
  await ana.click("back");
  await ana.click("propose.go");
  await ana.click("propose.anyway");
  await ana.post("2-proposal");
  const [words = ""] = wordsOf(folder);
  await ana.approve(words, worded("Warning.EndsProven"), "Has old seat 3, and does not deal.");
  await ana.post("3-deal");
  showTo(folder, rest);
  const carryOn = () => {
    for (const name of rest)
      folder.run(`reshare next ${name} --board b -o ${name}.regrow --words`, words);
  };
  carryOn();
  await ana.readBoard();
  await ana.post("4-receipt");
  const kit = await ana.finish();
  carryOn();
  await ana.readBoard();
  await holder.isOn("reshared", en["board.unproven"]);
  assert.deepEqual(await holder.notices(), ["Warning.NoProofsUnderMsr", "Remedy.CheckNewShares"]);

  // Dee has left, and her heir has only the old share.
  await holder.begin(fourth, kit);
  await holder.isOn("recover", en["recover.severalSets"], en["own.checks"], "1 more is needed");
  assert.deepEqual(await holder.notices(), []);
  if (holder.brand === "chromium") await auditAs("other-epoch", holder);
  await holder.give(folder.path("Ben.regrow"));
  assert.equal(await holder.reveal(), SECRET);
  await holder.isOn("secret", en["secret.unconfirmed"]);
  assert.deepEqual(await holder.notices(), ["Warning.OwnShareIsEarlier"]);

  // Old and new shares lie in one drawer.
  await holder.begin([], [second, kit, folder.path("Ben.regrow")]);
  assert.equal(await holder.reveal(), SECRET);
}
