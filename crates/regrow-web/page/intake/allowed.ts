// The ceremonies that the files on the desk allow.

import { desk, holds } from "../desk.ts";
import type { Item } from "../engine/protocol.ts";
import { type Key, t } from "../language.ts";
import { type Child, h } from "../parts/dom.ts";
import { choice } from "../parts/screen.ts";
import { type Route, here, to } from "../router.ts";

interface Ceremony {
  route: Exclude<Route, "ask" | "askForShares">;
  title: Key;
  /** Which files allow it. */
  why: Key;
}

/** The most likely comes first: the latest step of a ceremony wins. */
export function allowed(): Ceremony[] {
  const { keyPurpose, own, isOwnDamaged, boxes, hasBoxKey } = desk.survey;
  // In a reshare, the user's old share and their new one lie side by side, and boxes are on the board.
  const hasJoined = desk.has("BoardKey");
  const isOthers = ({ source, seat, set }: Item) =>
    hasJoined
      ? desk.given.entries.some((entry) => !entry.mine && holds(entry, source))
      : seat !== own?.seat || set?.id !== own.set.id;
  const all: [boolean, Ceremony["route"], Key, Key][] = [
    [hasJoined || desk.has("Post"), "board", "reshare.topic", "allows.board"],
    [desk.isFromAfar, "recover", "afar.gather", "allows.afar"],
    [desk.has("Recovery"), "release", "release.look", "allows.help"],
    [desk.has("Piece") || keyPurpose === "Repair", "repair", "repair.title", "allows.repair"],
    [desk.has("Request"), "help", "help.topic", "allows.help"],
    [desk.has("Proof"), "takeRoll", "roll.topic", "allows.roll"],
    [desk.items("Share").some(isOthers), "recover", "recover.topic", "allows.recover"],
    [own !== null, "share", "allows.check", "allows.share"],
    // The key may be left from a repair of long ago.
    [own !== null && keyPurpose === "Repair", "recover", "recover.topic", "allows.share"],
    [isOwnDamaged && keyPurpose !== "Repair", "share", "share.askRepair", "allows.damaged"],
    [hasBoxKey, "recover", "recover.topic", "recover.byKey"],
    [desk.has("Lock"), "update", "home.update", "allows.update"],
    [boxes.length > 0 && !own && !hasJoined, "recover", "recover.topic", "allows.box"],
  ];
  return all
    .filter(([isAllowed]) => isAllowed)
    .filter(([, route], place, found) => found.findIndex((first) => first[1] === route) === place)
    .map(([, route, title, why]) => ({ route, title, why }));
}

/** A button for each that the screen does not lead to itself, as it does to `offered`. */
export function alsoAllowed(...offered: Route[]): Child {
  // A release gives the secret away, so it is never suggested in passing.
  const known: Route[] = [here, "release", ...offered];
  // A share that can be read is one step back from everywhere.
  if (desk.own) known.push("share");
  const others = allowed().filter(({ route }) => !known.includes(route));
  const offer = ({ route, title, why }: Ceremony) => choice(t(title), t(why), to(route));
  return (
    others.length > 0 && [
      h("h2", {}, t("allows.title")),
      h("div", { class: "choices" }, others.map(offer)),
    ]
  );
}
