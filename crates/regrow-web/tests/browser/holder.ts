// A holder who uses the page. They find things by their English words, as a person would.

import assert from "node:assert/strict";
import { existsSync, readdirSync, renameSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import type { ElementHandle, Page } from "puppeteer-core";
import en from "../../catalogues/en.json";
import type { Session } from "./browsers.ts";
import { PAGE, scratch } from "./command.ts";

type Key = keyof typeof en;
const LONG = { timeout: 300_000, polling: 30 };

export class Holder {
  /** Errors in the page, and any attempt to load something. */
  private readonly mishaps: string[] = [];
  /** Whether they have no mouse, and come to everything with Tab. */
  hasOnlyKeys = false;

  private constructor(
    readonly session: Session,
    readonly page: Page,
    private readonly look: (holder: Holder) => Promise<void>,
  ) {}

  /** `look` is called whenever the page has come to rest. */
  static async arrive(
    session: Session,
    look: (holder: Holder) => Promise<void> = () => Promise.resolve(),
  ): Promise<Holder> {
    const holder = new Holder(session, await session.browser.newPage(), look);
    holder.page.setDefaultTimeout(LONG.timeout);
    holder.page.on("pageerror", (error) => holder.mishaps.push(String(error)));
    holder.page.on("dialog", (dialog) => void dialog.accept());
    holder.page.on("request", (request) => {
      if (!/^(file|blob|data):/.test(request.url())) holder.mishaps.push(request.url());
    });
    await holder.open();
    return holder;
  }

  async open(address = pathToFileURL(PAGE).href): Promise<void> {
    await this.page.goto(address);
    await this.rest();
  }

  /** What went wrong behind the screens since the last call. */
  takeMishaps(): string[] {
    return this.mishaps.splice(0);
  }

  async rest(): Promise<void> {
    await this.page.waitForFunction(
      () => document.querySelector("main:not([aria-busy]) h1") !== null,
      LONG,
    );
    await this.look(this);
  }

  screen(): Promise<string> {
    return this.page.$eval("main", (main) => main.dataset.screen ?? "");
  }

  text(): Promise<string> {
    return this.page.$eval("main", (main) => main.innerText);
  }

  /** The library's values that are on the screen, as in `Fault.Forged`. */
  notices(): Promise<string[]> {
    return this.page.$$eval("[data-notice]", (all) =>
      all.map((one) => one.getAttribute("data-notice") ?? ""),
    );
  }

  async isOn(screen: string, ...phrases: string[]): Promise<void> {
    const text = await this.text();
    assert.equal(await this.screen(), screen, text);
    for (const phrase of phrases)
      assert.ok(text.includes(phrase), `"${phrase}" is not in:\n${text}`);
    assert.doesNotMatch(text, /undefined|\[object|[{}]/);
  }

  async waitFor(phrase: string): Promise<void> {
    await this.page.waitForFunction(
      (phrase) => document.body.innerText.includes(phrase),
      { ...LONG, timeout: 90_000 },
      phrase,
    );
  }

  private async find(selector: string, start: string): Promise<ElementHandle<HTMLElement>[]> {
    const found = await this.page.evaluateHandle(
      (selector, start) =>
        [...document.querySelectorAll(selector)].filter((element) =>
          [element.ariaLabel, element.textContent].some((name) =>
            name?.replace(/^\d\. /, "").startsWith(start),
          ),
        ),
      selector,
      start,
    );
    return [...(await found.getProperties()).values()] as ElementHandle<HTMLElement>[];
  }

  async offers(key: Key): Promise<boolean> {
    return (await this.find("button", en[key])).length > 0;
  }

  /** Clicks, and does not wait for what follows. */
  async press(label: string, nth = 0): Promise<void> {
    const target = (await this.find("button, summary, label.checkbox", label))[nth];
    assert.ok(target, `"${label}" is not in:\n${await this.text()}`);
    if (!this.hasOnlyKeys) return target.click();
    await this.tabTo(target);
    await this.page.keyboard.press("Space");
  }

  /** Presses Tab until `target`, or the field that it labels, has the focus. */
  private async tabTo(target: ElementHandle<HTMLElement>): Promise<void> {
    const isThere = () =>
      target.evaluate(
        (target) => document.activeElement === ((target as HTMLLabelElement).control ?? target),
      );
    for (let presses = 0; !(await isThere()); presses++) {
      if (presses > 80)
        assert.fail(`Tab does not reach ${await target.evaluate((target) => target.outerHTML)}`);
      await this.page.keyboard.press("Tab");
    }
  }

  async click(key: Key, nth = 0): Promise<void> {
    await this.press(en[key], nth);
    await this.rest();
  }

  async fill(label: string, value: string): Promise<void> {
    const [found] = await this.find("label[for]", label);
    assert.ok(found, `"${label}" is not in:\n${await this.text()}`);
    if (this.hasOnlyKeys) await this.tabTo(found);
    await found.evaluate((label, value) => {
      const control = (label as HTMLLabelElement).control as HTMLInputElement;
      control.value = value;
      control.dispatchEvent(new Event("input"));
    }, value);
  }

  async give(...paths: string[]): Promise<void> {
    await this.upload("input[type=file]:not([webkitdirectory])", paths);
  }

  async giveFolder(path: string): Promise<void> {
    await this.upload("input[webkitdirectory]", [path]);
  }

  /** Drags a file or a folder in from outside, as only Chromium's driver can. */
  async drag(path: string): Promise<void> {
    const devtools = await this.page.createCDPSession();
    const data = { items: [], files: [path], dragOperationsMask: 1 };
    for (const type of ["dragEnter", "dragOver", "drop"] as const) {
      await devtools.send("Input.dispatchDragEvent", { type, x: 20, y: 200, data });
    }
    await devtools.detach();
    await this.rest();
  }

  private async upload(selector: string, paths: string[]): Promise<void> {
    const input = (await this.page.$(selector)) as ElementHandle<HTMLInputElement> | null;
    assert.ok(input, `there is no place for files in:\n${await this.text()}`);
    await input.evaluate((input) => {
      input.addEventListener("change", () => (input.dataset.changed = "yes"));
    });
    if (this.hasOnlyKeys) {
      await this.tabTo(input);
      const [chooser] = await Promise.all([
        this.page.waitForFileChooser(),
        this.page.keyboard.press("Space"),
      ]);
      await chooser.accept(paths);
    } else {
      await input.uploadFile(...paths);
    }
    await this.page.waitForFunction((input) => input.dataset.changed, LONG, input);
    await input.evaluate((input) => delete input.dataset.changed);
    await this.rest();
  }

  /** Starts over, and gives each of `batches` in turn. */
  async begin(...batches: (string | string[])[]): Promise<void> {
    await this.click("frame.startOver");
    for (const batch of batches) await this.give(...[batch].flat());
  }

  /** Clicks, and returns the path of the file that the browser then downloads. */
  async download(label: string, nth = 0): Promise<string> {
    const { downloads } = this.session;
    await this.press(label, nth);
    await this.rest();
    for (let waited = 0; waited < 120_000; waited += 50) {
      const [name, ...others] = readdirSync(downloads);
      const path = join(downloads, name ?? "");
      const isWhole = name && others.length === 0 && !/^\.|\.(crdownload|part)$/.test(name);
      if (isWhole && existsSync(path) && statSync(path).size > 0) {
        const kept = join(scratch(), name);
        renameSync(path, kept);
        return kept;
      }
      await sleep(50);
    }
    assert.fail(`"${label}" saved nothing:\n${await this.text()}`);
  }

  /** Saves the file whose name starts so. */
  save(start: string): Promise<string> {
    return this.download(`Save ${start}`);
  }

  /** Each list of check words on the screen. A gap is an empty word. */
  words(): Promise<string[][]> {
    return this.page.$$eval(".words", (lists) =>
      lists.map((list) => [...list.children].map((word) => word.textContent)),
    );
  }

  /** Fills the gaps from what the other person reads out. */
  async hear(read: string[]): Promise<void> {
    await this.isOn("hear");
    const [shown = []] = await this.words();
    const missing = read.filter((_, place) => shown[place] === "");
    assert.equal(missing.length, 2);
    for (const input of await this.page.$$(".words input")) {
      await input.evaluate((input) => (input.value = ""));
      if (this.hasOnlyKeys) await this.tabTo(input);
      await input.type(missing.shift() ?? "");
    }
    await this.click("hear.same");
  }

  /** From the screen that gathers shares, to the secret's text. */
  async reveal(): Promise<string> {
    await this.click("recover.go");
    await this.isOn("secret");
    await this.click("secret.show");
    return this.page.$eval("pre", (pre) => pre.textContent);
  }
}
