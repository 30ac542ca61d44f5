// A checked reshare that the command has proposed with no board, in which the page takes each later part.

import assert from "node:assert/strict";
import en from "../../catalogues/en.json";
import { auditAs } from "./audit.ts";
import { Folder, SECRET, wordsAfter } from "./command.ts";
import type { Holder } from "./holder.ts";

export async function aCheckedReshareMixesPageAndCommand(holder: Holder): Promise<void> {
  const folder = Folder.withShares();
  const requests = ["Ana", "Ben", "Fay"].map((name, place) => {
    folder.run(`request --reshare --seat ${place + 1} --name ${name} -o ${place + 1}`);
    return folder.path(`${place + 1}/request.txt`);
  });
  const [identity, proposal] = [folder.path("1/identity.txt"), folder.path("proposal.txt")];
  folder.run(
    "reshare propose -k 2 --dealers 1,2,3,5 -o proposal.txt --from",
    folder.share(1),
    ...requests,
  );
  await holder.begin(folder.share(1), requests);
  await holder.isOn("join", en["join.older"]);

  await holder.begin(folder.share(4), proposal);
  assert.deepEqual(await holder.notices(), ["Reason.NotADealer"]);
  await holder.begin([], proposal);
  await holder.giveOwn(folder.path("3/identity.txt"));
  await holder.click("deal.notDealer");
  await holder.isOn("accept");
  await holder.begin([identity, folder.share(1)], proposal);
  await holder.click("deal.topic");
  await holder.click("deal.go");
  await holder.isOn("approve");
  await holder.click("deal.compared");
  await holder.click("deal.go");
  for (const request of requests) await holder.hear(folder.words(request));
  const [ownWords = []] = await holder.words();
  assert.ok(folder.read(await holder.save("parcel-words")).includes(ownWords.join(" ")));
  const fromPage: string[] = [];
  for (const seat of [1, 2, 3]) fromPage.push(await holder.save(`parcel-from-1-for-${seat}`));

  const dealers = [2, 3, 5];
  const dealt = dealers.map((seat) =>
    folder.run(`reshare deal --yes -o from-${seat}`, folder.share(seat), proposal),
  );
  const parcels = (seat: number) => [
    fromPage[seat - 1] ?? "",
    ...dealers.map((dealer) => folder.path(`from-${dealer}/for-${seat}.parcel`)),
  ];
  for (const seat of [2, 3])
    folder.run(
      `reshare accept --yes -i ${seat}/identity.txt -o ${seat}/draft --receipt ${seat}/receipt.txt`,
      ...parcels(seat),
    );

  // Only the user's own share, of the old set, may say whom to call.
  const madeUp = Folder.withShares().share(2);
  for (const [own, sent, whom] of [
    [[], [madeUp], "Call the dealer in old seat 1"],
    [[folder.share(2)], [], "Call Ana"],
  ] as const) {
    await holder.begin([identity, ...own], [...sent, ...parcels(1)]);
    await holder.click("accept.go");
    await holder.click("offer.go");
    await holder.isOn("hear", whom);
  }
  await holder.begin([madeUp, identity], parcels(1));
  await holder.click("accept.go");
  assert.deepEqual(await holder.notices(), ["Fault.OtherSet"]);

  await holder.begin(identity, parcels(1).slice(1));
  await holder.click("accept.go");
  assert.deepEqual(await holder.notices(), ["Reason.ParcelsMissing"]);
  await holder.give(...parcels(1).slice(0, 1));
  await holder.click("accept.go");
  await holder.click("offer.go");
  await holder.hear(ownWords);
  for (const said of dealt) await holder.hear(wordsAfter(said, "for-1.parcel", ownWords.length));
  const draft = await holder.save("draft");
  const receipts = [
    await holder.save("receipt"),
    folder.path("2/receipt.txt"),
    folder.path("3/receipt.txt"),
  ];
  await holder.click("receipt.next");
  await holder.isOn("finish", "1 of 3");

  await holder.begin([], receipts);
  await holder.giveOwn(draft);
  await holder.click("finish.go");
  await holder.isOn("finished", "The check has passed", folder.secretId(folder.share(1)));
  const [words = []] = await holder.words();
  const share = await holder.save("share-1-Ana-reshare-1");
  await holder.click("keep.topic");
  const kit = await holder.download(en["keep.saveKit"]);
  assert.match(kit, /kit-1-Ana-reshare-1-[\d-]+.zip$/);
  assert.match(folder.tool("unzip", "-p", kit, "*/README.txt"), /Replaces set: /);
  const said = folder.run("reshare finish 3/draft -o new-3", ...receipts);
  assert.ok(words.length >= 8 && words.every((word) => said.includes(word)), said);
  folder.run("combine new-3 -o again", kit);
  assert.equal(folder.read("again").toString(), SECRET);

  // Dee has left, and her heir has only the old share.
  await holder.begin(folder.share(4), share);
  await holder.isOn("recover", "of the same secret as yours", "1 more is needed");
  assert.deepEqual(await holder.notices(), []);
  if (holder.brand === "chromium") await auditAs("other-epoch", holder);
  await holder.give(folder.path("new-3"));
  assert.equal(await holder.reveal(), SECRET);
  await holder.isOn("secret", en["secret.unconfirmed"]);
  assert.deepEqual(await holder.notices(), ["Warning.OwnShareIsEarlier"]);
}
