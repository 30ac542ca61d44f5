// The first screen, and the choice of a ceremony from what was given.

import { desk } from "../desk.ts";
import type { Notice } from "../engine/protocol.ts";
import { givenList, intake, problems } from "../intake/intake.ts";
import { keyOf, t, unwrap } from "../language.ts";
import { h, p } from "../parts/dom.ts";
import { field } from "../parts/fields.ts";
import { type Action, button, choice, show } from "../parts/screen.ts";
import { gather } from "./gather.ts";
import { help } from "./help.ts";
import { recover } from "./recover.ts";
import { repair } from "./repair.ts";
import { ask } from "./request.ts";
import { accept, finish } from "./reshare-new.ts";
import { deal, propose } from "./reshare-old.ts";
import { takeRoll } from "./rollcall.ts";
import { ownShare } from "./share.ts";
import { split } from "./split.ts";

export function home(): void {
  show("home", () => ({
    title: t("home.title"),
    body: [
      h("p", { class: "lead" }, t("home.lead")),
      problems(),
      intake(t("home.prompt"), route, true),
      givenList(route),
      h(
        "div",
        { class: "choices" },
        choice(t("home.lost"), t("home.lostDetail"), () => {
          ask(false, home);
        }),
        choice(t("home.split"), t("home.splitDetail"), split),
        choice(t("home.join"), t("home.joinDetail"), () => {
          ask(true, home);
        }),
      ),
    ],
  }));
}

/** Goes to the ceremony that the files belong to. The latest step of a ceremony wins. */
export function route(): void | Promise<void> {
  const { keyPurpose, keys } = desk.survey;
  const requests = desk.items("Request");
  if (needsPassphrase()) {
    passphrase(route);
    return;
  }
  if (desk.has("Draft")) {
    finish();
    return;
  }
  if (desk.has("Parcel") || (keyPurpose === "Reshare" && !desk.has("Proposal"))) {
    accept();
    return;
  }
  if (desk.has("Receipt")) {
    finish();
    return;
  }
  if (desk.has("Piece") || keyPurpose === "Repair") {
    repair();
    return;
  }
  if (desk.has("Proposal")) return deal();
  if (requests.some((request) => request.purpose === "Reshare")) {
    propose();
    return;
  }
  if (requests.length > 0) return help();
  if (desk.has("Proof")) {
    takeRoll();
    return;
  }
  if (desk.shares.length > 1) {
    recover();
    return;
  }
  if (desk.shares.length > 0) return ownShare();
  if (desk.hasProblem("Fault.Locked") || keys.length > 0) locked();
  else home();
}

function locked(): void {
  const needs = desk.survey.keys.length > 0 ? "files" : "key";
  gather("locked", route, () => ({
    title: t(`locked.${needs}.title`),
    body: p(t(`locked.${needs}.body`)),
    prompt: t(`locked.${needs}.prompt`),
  }));
}

function needsPassphrase(): boolean {
  return !desk.skipsPassphrase && lockedKeys().length > 0;
}

function lockedKeys(): Notice[] {
  return desk.survey.problems.filter(
    ({ what }) =>
      keyOf(what) === "Fault.Text" &&
      ["NoPassphrase", "WrongPassphrase"].includes(String(unwrap(what.value)[1].mistake)),
  );
}

function passphrase(then: Action): void {
  const again = afterKeys(then);
  const values = { passphrase: "" };
  const run = async () => {
    await desk.unlock(values.passphrase);
    await again();
  };
  show("passphrase", () => ({
    title: t("passphrase.title"),
    body: [
      desk.given.passphrase === undefined
        ? lockedKeys().map(({ source }) => p(h("strong", {}, source)))
        : problems(),
      field(t("passphrase.label"), values, "passphrase", { type: "password", required: true }),
    ],
    next: { label: t("continue"), run },
    others: button(t("passphrase.skip"), () => {
      desk.skipsPassphrase = true;
      return then();
    }),
    below: givenList(again),
  }));
}

/** `then`, once any key that has just been given is unlocked. */
export function afterKeys(then: Action): Action {
  return () => {
    if (!needsPassphrase()) return then();
    passphrase(then);
  };
}
