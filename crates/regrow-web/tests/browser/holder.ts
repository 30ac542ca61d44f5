// A visitor in Chromium or Firefox, whose driver can also use the keyboard alone, drag, and see requests.

import assert from "node:assert/strict";
import type { ElementHandle, Page } from "puppeteer-core";
import type { Session } from "./browsers.ts";
import { PRESSABLE, type Place, Visitor, named, setField } from "./visitor.ts";

export class Holder extends Visitor {
  /** Errors in the page, and any attempt to load something. */
  private readonly mishaps: string[] = [];
  /** Whether they have no mouse, and come to everything with Tab. */
  hasOnlyKeys = false;

  private constructor(
    readonly session: Session,
    readonly page: Page,
    private readonly look: (holder: Holder) => Promise<void>,
  ) {
    super(session.brand, session.downloads);
  }

  /** `look` is called whenever the page has come to rest. */
  static async arrive(
    session: Session,
    look: (holder: Holder) => Promise<void> = () => Promise.resolve(),
  ): Promise<Holder> {
    const holder = new Holder(session, await session.browser.newPage(), look);
    holder.page.setDefaultTimeout(holder.patience);
    holder.page.on("pageerror", (error) => holder.mishaps.push(String(error)));
    holder.page.on("dialog", (dialog) => void dialog.accept());
    holder.page.on("request", (request) => {
      if (!/^(file|blob|data):/.test(request.url())) holder.mishaps.push(request.url());
    });
    await holder.open();
    return holder;
  }

  evaluate<Args extends unknown[], Value>(
    code: (...args: Args) => Value,
    ...args: Args
  ): Promise<Awaited<Value>> {
    return this.page.evaluate<unknown[], (...args: unknown[]) => Value>(code as never, ...args);
  }

  protected async until(code: (argument: string) => unknown, argument: string): Promise<void> {
    await this.page.waitForFunction(code, { timeout: this.patience, polling: 30 }, argument);
  }

  protected async goTo(address: string): Promise<void> {
    await this.page.goto(address);
  }

  takeMishaps(): Promise<string[]> {
    return Promise.resolve(this.mishaps.splice(0));
  }

  leave(): Promise<void> {
    return this.session.close();
  }

  override async rest(): Promise<void> {
    await super.rest();
    await this.look(this);
  }

  private async find(
    selector: string,
    start: string,
    nth = 0,
  ): Promise<ElementHandle<HTMLElement>> {
    const all = await this.page.evaluateHandle(named, selector, start);
    const found = [...(await all.getProperties()).values()][nth];
    if (!found) assert.fail(`"${start}" is not in:\n${await this.text()}`);
    return found.asElement() as ElementHandle<HTMLElement>;
  }

  async press(label: string, nth = 0): Promise<void> {
    const target = await this.find(PRESSABLE, label, nth);
    if (!this.hasOnlyKeys) return target.click();
    await this.tabTo(target);
    await this.page.keyboard.press("Space");
  }

  /** Presses Tab, or an arrow among radio buttons, until `target` or the field that it labels has the focus. */
  private async tabTo(target: ElementHandle<HTMLElement>): Promise<void> {
    const nextKey = (): Promise<"ArrowDown" | "Tab" | null> =>
      target.evaluate((target) => {
        const wanted = (target as HTMLLabelElement).control ?? target;
        const focused = document.activeElement;
        if (focused === wanted) return null;
        const group = wanted.matches("[type=radio]") && wanted.getAttribute("name");
        return group === focused?.getAttribute("name") ? "ArrowDown" : "Tab";
      });
    for (let presses = 0, key; (key = await nextKey()); presses++) {
      if (presses > 80)
        assert.fail(`Tab does not reach ${await target.evaluate((target) => target.outerHTML)}`);
      await this.page.keyboard.press(key);
    }
  }

  async fill(label: string, value: string, nth = 0): Promise<void> {
    const found = await this.find("label[for]", label, nth);
    if (this.hasOnlyKeys) await this.tabTo(found);
    await found.evaluate(setField, value);
  }

  /** What stands in the fields of the screen. */
  values(): Promise<string[]> {
    return this.page.$$eval("main input:not([type=file], [type=checkbox]), textarea", (fields) =>
      fields.map((field) => field.value),
    );
  }

  protected async type(selector: string, nth: number, text: string): Promise<void> {
    const input = await this.find(selector, "", nth);
    if (this.hasOnlyKeys) await this.tabTo(input);
    await input.type(text);
  }

  protected async choose(selector: string, paths: string[]): Promise<void> {
    const input = (await this.find(selector, "")) as ElementHandle<HTMLInputElement>;
    if (!this.hasOnlyKeys) return input.uploadFile(...paths);
    await this.tabTo(input);
    const [chooser] = await Promise.all([
      this.page.waitForFileChooser(),
      this.page.keyboard.press("Space"),
    ]);
    await chooser.accept(paths);
  }

  /** Drags a file or a folder in from outside, as only Chromium's driver can. */
  async drag(path: string, place: Place): Promise<void> {
    const zone = await this.find(`[data-place=${place}]`, "");
    await zone.scrollIntoView();
    const { x, y } = await zone.clickablePoint();
    const devtools = await this.page.createCDPSession();
    const data = { items: [], files: [path], dragOperationsMask: 1 };
    for (const type of ["dragEnter", "dragOver", "drop"] as const) {
      await devtools.send("Input.dispatchDragEvent", { type, x, y, data });
    }
    await devtools.detach();
    await this.rest();
  }
}
