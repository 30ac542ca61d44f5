// Runs every test in both browsers. BROWSERS=chromium or ONLY=REGEX narrows that while you work.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { audit, unaudited } from "./audit.ts";
import { type Brand, start } from "./browsers.ts";
import * as ceremonies from "./ceremonies.ts";
import { scratch } from "./command.ts";
import * as frozenSteps from "./frozen-steps.ts";
import { Holder } from "./holder.ts";
import * as manners from "./manners.ts";
import * as paper from "./paper.ts";
import * as reshare from "./reshare.ts";
import * as smuggling from "./smuggling.ts";
import * as vectors from "./vectors.ts";

const brands = (process.env.BROWSERS ?? "chromium,firefox").split(",") as Brand[];
const only = process.env.ONLY;
/** These are done by keyboard in Chromium, and by mouse in Firefox. */
const everyCeremony = { ...ceremonies, ...reshare };
const all = Object.entries({
  ...everyCeremony,
  ...paper,
  ...manners,
  ...vectors,
  ...frozenSteps,
  ...smuggling,
});
const camera = join(scratch(), "camera.y4m");

for (const brand of brands) {
  describe(brand, () => {
    let holder: Holder;
    before(async () => {
      holder = await Holder.arrive(
        await start(brand, camera),
        brand === "chromium" ? audit : undefined,
      );
    });
    after(() => holder.session.close());

    for (const [name, run] of all.filter(([name]) => new RegExp(only ?? "").test(name))) {
      test(name, async () => {
        holder.hasOnlyKeys = brand === "chromium" && name in everyCeremony;
        await holder.open();
        await run(holder, camera);
        assert.deepEqual(holder.takeMishaps(), []);
      });
    }
    if (brand === "chromium" && !only)
      test("everyScreenHasBeenAudited", () => {
        assert.deepEqual(unaudited(), []);
      });
  });
}
