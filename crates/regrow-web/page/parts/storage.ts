// How a new share is stored, for a holder whose own key opened what it comes from.

import { desk } from "../desk.ts";
import type { Storage, StorageWish } from "../engine/protocol.ts";
import { t } from "../language.ts";
import { type Child, h, p } from "./dom.ts";
import { field, oneOf } from "./fields.ts";
import { notices } from "./notices.ts";

/** A post-quantum key fills a screen, so only its ends are shown. */
const LONGEST_SHOWN = 100;

function shown(key: string): string {
  return key.length > LONGEST_SHOWN ? `${key.slice(0, 32)}…${key.slice(-16)}` : key;
}

export function storageChoice(storage: Storage): Child {
  if (storage.is === "plain") return null;
  const wish = desk.storage;
  const choices: StorageWish["is"][] =
    storage.is === "under" ? ["asBefore", "under", "plain"] : ["under", "plain"];
  const chosen = choices.indexOf(storageWish(storage).is);
  const otherKey = field(t("storage.key"), wish, "key", { rows: 3, hint: t("storage.keyHint") });
  otherKey.hidden = wish.choice !== "under";
  return h(
    "div",
    { class: "card" },
    storage.is === "under"
      ? [p(t("storage.came")), p(h("code", { class: "key" }, shown(storage.key)))]
      : notices([storage.why]),
    oneOf(
      t("storage.title"),
      t("storage.stolen"),
      choices.map((choice) => t(`storage.${choice}`)),
      chosen < 0 ? null : chosen,
      (place) => {
        wish.choice = choices[place] ?? "asBefore";
        otherKey.hidden = wish.choice !== "under";
      },
    ),
    otherKey,
  );
}

/** What the user has chosen on a screen that showed `storage`. */
export function storageWish(storage: Storage): StorageWish {
  const { choice = "asBefore", key } = desk.storage;
  if (storage.is === "plain") return { is: "asBefore" };
  return choice === "under" ? { is: choice, key } : { is: choice };
}
