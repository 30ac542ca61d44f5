// Opens a box of 4 GiB, one of 100,000 files and a zipped one, and holds the browser to 1 GiB of memory.
// It needs Linux, 25 GiB in the temporary folder, and REGROW set to a release build of the command.
// BROWSERS and ONLY narrow it.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { appendFileSync, mkdirSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { test } from "node:test";
import en from "../../../regrow-outcome/catalogues/en.json";
import { start } from "./browsers.ts";
import { Folder } from "./command.ts";
import { Holder } from "./holder.ts";
import { openWithFolder, written } from "./opening.ts";
import type { Brand } from "./visitor.ts";

const MOST_MEBIBYTES = 1024;
const PATIENCE = 30 * 60_000;
const brands = (process.env.BROWSERS ?? "chromium,firefox").split(",") as Brand[];

/** Each fills the folder `in`, and returns the path and the length of one file there. */
const BOXES: Record<string, (folder: Folder) => [string, number]> = {
  bytes(folder) {
    // Neither its length nor the offset of the next file fits in 32 bits.
    for (let block = 0; block <= 1024; block++)
      appendFileSync(folder.path("in/film"), randomBytes(4 << 20));
    folder.write("in/will", "all to the cat");
    return ["in/film", 1025 * (4 << 20)];
  },
  files(folder) {
    // With their folder, they are the most entries that a box may have.
    for (let number = 1; number < 100_000; number++)
      folder.write(`in/letter-${number}.txt`, randomBytes(1000));
    return ["in/letter-99999.txt", 1000];
  },
  zipped(folder) {
    folder.write("in/film", randomBytes(300 << 20));
    return ["in/film", 300 << 20];
  },
};

/** The KiB that a process and its descendants hold and cannot drop: all but the pages of files. */
function memory(pid: string): number {
  try {
    const read = (name: string) => readFileSync(`/proc/${pid}/${name}`, "utf8");
    const own = [...read("smaps_rollup").matchAll(/^Pss_(?:Anon|Shmem): +(\d+)/gm)];
    const threads = readdirSync(`/proc/${pid}/task`);
    const children = threads.flatMap((id) => read(`task/${id}/children`).match(/\d+/g) ?? []);
    const all = [...own.map((match) => Number(match[1])), ...children.map(memory)];
    return all.reduce((sum, each) => sum + each, 0);
  } catch {
    // The process has just ended.
    return 0;
  }
}

async function run(brand: Brand, folder: Folder, [path, length]: [string, number]): Promise<void> {
  const holder = await Holder.arrive(await start(brand));
  holder.patience = PATIENCE;
  const pid = String(holder.session.browser.process()?.pid);
  const peaks: number[] = [];
  const measure = async <T>(what: string, step: () => Promise<T>): Promise<T> => {
    const [began, before] = [Date.now(), memory(pid) >> 10];
    let peak = before;
    const timer = setInterval(() => (peak = Math.max(peak, memory(pid) >> 10)), 500);
    try {
      return await step();
    } finally {
      clearInterval(timer);
      peaks.push(peak);
      const seconds = Math.round((Date.now() - began) / 1000);
      console.log(`${brand}, ${path}, ${what}: ${seconds} s, from ${before} to ${peak} MiB`);
    }
  };
  const open = async () => {
    await holder.begin(
      [],
      readdirSync(folder.path("s"))
        .filter((name) => name !== "lock.txt")
        .map((name) => folder.path(`s/${name}`)),
    );
    await holder.click("recover.go");
    await holder.isOn("opened");
  };
  try {
    await measure("open", open);
    if ((await holder.text()).includes(en["opened.find"]))
      await measure("search", () => holder.fill(en["opened.find"], path));
    const one = await measure("save one", () => holder.save(path));
    folder.tool("cmp", one, path);
    rmSync(one);
    const all = await measure("save a zip", () => holder.download(en["opened.saveAll"]));
    assert.equal(folder.tool("python3", "-m", "zipfile", "--test", all), "Done testing\n");
    rmSync(all);
    if (brand === "chromium") {
      await openWithFolder(holder);
      await open();
      await measure("save into a folder", () => holder.click("opened.saveInto"));
      await holder.isOn("opened", "All files are saved");
      assert.equal((await written(holder, `opened-box/${path}`))[0], length);
    }
    assert.ok(Math.min(...peaks) > 0 && Math.max(...peaks) < MOST_MEBIBYTES, peaks.join());
  } finally {
    await holder.leave();
  }
}

for (const [name, fill] of Object.entries(BOXES)) {
  if (!new RegExp(process.env.ONLY ?? "").test(name)) continue;
  test(name, async (context) => {
    const folder = new Folder();
    mkdirSync(folder.path("in"));
    const file = fill(folder);
    folder.run("split --box in -k 2 -n 2 -o s");
    if (name === "zipped") {
      const kit = ["s/share-1.regrow", "s/box.age"];
      folder.tool("python3", "-m", "zipfile", "--create", "s/kit.zip", ...kit);
      folder.tool("rm", ...kit);
    }
    for (const brand of brands) await context.test(brand, () => run(brand, folder, file));
    rmSync(folder.root, { recursive: true });
  });
}
