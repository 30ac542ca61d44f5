// Gathering shares, and giving out the secret.

import { desk } from "../desk.ts";
import type { Gives, NamedBlob } from "../engine/protocol.ts";
import { keyOf, size, t } from "../language.ts";
import { type Child, aside, h, p } from "../parts/dom.ts";
import { box, notices } from "../parts/notices.ts";
import { save } from "../parts/saving.ts";
import { button, show } from "../parts/screen.ts";
import { holder, meter, seats, setFacts } from "../parts/sets.ts";
import { gather, ownChooser, tryAnyway } from "./gather.ts";
import { afterKeys } from "./home.ts";
import { backToShare } from "./share.ts";

const LONGEST_SHOWN = 64 << 10;
/** Characters that would not show, or would turn the text round. A secret with one is only saved. */
const UNSAFE = /[^\P{Cc}\t\r\n]|[\u2028-\u202e\u2066-\u2069]/u;
/** A file that stayed shut may be the user's own share, so the result names it again. */
const UNOPENED = ["Fault.Locked", "Fault.OtherKey"];
/** A share does not hold the secret's file name, and a file with no ending opens nowhere. */
const ENDINGS: [start: string, ending: string][] = [
  ["%PDF", ".pdf"],
  ["PK\x03\x04", ".zip"],
  ["\x89PNG", ".png"],
  ["\xff\xd8\xff", ".jpg"],
  ["\x03\xd9\xa2\x9a", ".kdbx"],
];

export function recover(): void {
  const again = afterKeys(recover);
  const run = async () => {
    await recovered(await desk.take("combine", {}));
  };
  gather("recover", again, () => {
    const { own } = desk;
    const tally = desk.survey.shares;
    const have = tally?.present.length ?? 0;
    const missing = (tally?.needed ?? 1) - have;
    return {
      topic: tally?.set.label ?? undefined,
      title: t("recover.topic"),
      body: tally && [
        h(
          "div",
          { class: "card" },
          meter(
            have,
            tally.needed,
            missing > 0 ? t("recover.missing", { have, missing }) : t("recover.enough", { have }),
          ),
          seats(tally.set, (seat) => (tally.present.includes(seat) ? "here" : "waiting")),
        ),
        aside(own && `${t("own.fixes", { who: holder(own.set, own.seat) })} `, t("recover.trust")),
        ownChooser(again, desk.survey.hasRequestKey),
      ],
      prompt: t("recover.prompt"),
      next: missing <= 0 && !desk.survey.isDisputed && { label: t("recover.go"), run },
      others: tryAnyway(missing, run),
      back: backToShare(),
    };
  });
}

/** A way out of another ceremony, to which an old key among the files has led. */
export function recoverInstead(): Child {
  return desk.shares.length > 0 && button(t("recover.topic"), recover);
}

async function textOf({ blob }: NamedBlob): Promise<string | undefined> {
  if (blob.size > LONGEST_SHOWN) return undefined;
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(await blob.arrayBuffer());
    return UNSAFE.test(text) ? undefined : text;
  } catch {
    return undefined;
  }
}

async function recovered({ set, secret, findings, warnings }: Gives<"combine">): Promise<void> {
  const text = await textOf(secret);
  const start = String.fromCharCode(...new Uint8Array(await secret.blob.slice(0, 8).arrayBuffer()));
  const ending =
    ENDINGS.find(([magic]) => start.startsWith(magic))?.[1] ?? (text === undefined ? "" : ".txt");
  const file = { name: secret.name + ending, blob: secret.blob };

  show("secret", () => {
    const place = h("pre", { class: "secret", tabindex: 0, translate: "no", hidden: true });
    const toggle = button(
      t("secret.show"),
      () => {
        place.hidden = !place.hidden;
        place.textContent = place.hidden ? "" : (text ?? "");
        toggle.textContent = t(place.hidden ? "secret.show" : "secret.hide");
      },
      "primary",
    );
    const keep = button(
      t("secret.save"),
      () => {
        save(file);
      },
      text === undefined ? "primary" : "",
    );
    return {
      topic: t("recover.topic"),
      title: t("secret.title"),
      body: [
        warnings.length === 0 && box("good", p(t("secret.verified"))),
        notices(warnings),
        notices(desk.survey.problems.filter(({ what }) => UNOPENED.includes(keyOf(what)))),
        findings.length > 0 && [p(t("findings")), notices(findings)],
        h(
          "div",
          { class: "card" },
          p(
            text === undefined
              ? t("secret.isFile", { size: size(file.blob.size) })
              : t("secret.isText"),
          ),
          place,
          h("div", { class: "row" }, text !== undefined && toggle, keep),
        ),
        setFacts(set),
        aside(t("secret.after")),
      ],
      back: recover,
    };
  });
}
