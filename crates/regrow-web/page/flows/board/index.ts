// A reshare on a board. The library says what comes next, and these screens show it.

import { desk } from "../../desk.ts";
import type { Notice, Standing, Tick } from "../../engine/protocol.ts";
import { phraseOf, t, type Key, word } from "../../language.ts";
import { h, p } from "../../parts/dom.ts";
import { alone, keepsakes, kitOf, paperChoice, withOwnKeys } from "../../parts/kits.ts";
import { box, notices } from "../../parts/notices.ts";
import { fileCard } from "../../parts/saving.ts";
import { button, orRefusal, show } from "../../parts/screen.ts";
import { setFacts } from "../../parts/sets.ts";
import { to } from "../../router.ts";
import { choose } from "./approve.ts";
import { carrier } from "./carrier.ts";
import { afterConfirming, done } from "./done.ts";
import { type At, framed, later } from "./frame.ts";
import { forgotten, join, joiner, keepKey, proposeButton } from "./join.ts";
import { dropUnsaved, postAsAsked } from "./posts.ts";

/** A request, a deal, a receipt, a kit, a key, a confirmation, and all the boxes that one holder can bring. */
const MOST_STEPS = 6 + 255;

/** What the screen that is up was drawn from. */
let drawn = "";

/** `isUnasked` is for a change on the board, which must not disturb a screen that it does not concern. */
export async function board(isUnasked = false): Promise<void> {
  await dropUnsaved();
  await orRefusal(async () => {
    await carrier()?.load();
    if (!desk.has("BoardKey")) {
      join();
      return;
    }
    const standing = await advance();
    const { turn } = standing;
    const seen = JSON.stringify(turn.is === "approve" ? [turn.offers, turn.refusals] : turn);
    if (!isUnasked || seen !== drawn) await present(standing);
    drawn = seen;
  }, stuck);
}

/** Takes every step that needs nothing of the user. */
async function advance(): Promise<Standing> {
  const opened = carrier();
  let hasKeptKit = false;
  for (let steps = 0; steps <= MOST_STEPS; steps++) {
    const standing = await desk.take(desk.hasCheckedNew ? "checkNew" : "advance", {});
    const { turn } = standing;
    if (standing.hasConfirmed) await opened?.erase(standing.spentKeys);
    if (turn.is === "post" || (opened && turn.is === "confirm")) await postAsAsked(turn.file);
    else if (opened && turn.is === "keep") await opened.keep(turn.key);
    else if (opened && turn.is === "finish" && !hasKeptKit) {
      const given = withOwnKeys(alone(turn.share, turn.boxes));
      await opened.keepKit(await kitOf(given, turn.isEncrypted ? "encrypted" : "plain"));
      hasKeptKit = true;
    } else return standing;
    await opened?.load();
  }
  throw new Error("a post is not read back");
}

async function present(standing: Standing): Promise<void> {
  const { turn, passedOver } = standing;
  switch (turn.is) {
    case "keep":
      return keepKey(turn.key, "confirmed", to("home"));
    case "confirm":
      confirming({ ...standing, turn });
      break;
    case "share":
      needsShare(passedOver);
      break;
    case "board":
      needsBoard(standing);
      break;
    case "gather":
      gathering({ ...standing, turn });
      break;
    case "approve":
      choose({ ...standing, turn });
      break;
    case "finish":
      finish({ ...standing, turn });
      break;
    case "boxes":
      needsBoxes({ ...standing, turn });
      break;
    case "wait":
      waiting({ ...standing, turn });
      break;
    case "done":
      done({ ...standing, turn });
  }
}

function stuck(refusal: Notice[]): void {
  drawn = "";
  desk.hasCheckedNew = false;
  const isOfFolders = refusal.some(({ what }) => what.key === "folders.failed");
  show("stuck", () =>
    framed(
      {
        title: t("board.stuck"),
        body: [notices(refusal, "danger"), p(t("board.giveUp"))],
        others: isOfFolders && button(t("folders.retry"), to("board")),
      },
      [],
    ),
  );
}

/** The confirmation counts only once it has come back from the board, so nobody is told "done" too soon. */
function confirming(standing: At<"confirm">): void {
  show("confirmation", () =>
    framed(
      {
        title: t("board.confirm"),
        body: [
          fileCard(standing.turn.file, "send", t("board.confirmBody")),
          afterConfirming(standing),
        ],
      },
      standing.passedOver,
    ),
  );
}

function needsShare(passedOver: Notice[]): void {
  show("old-share", () =>
    framed(
      { title: t("help.share.title"), body: p(t("board.needsShare")) },
      passedOver,
      t("help.share.prompt"),
    ),
  );
}

function needsBoard({ name, passedOver }: Standing): void {
  show("no-board", () =>
    framed(
      { title: t("board.prompt"), body: [p(t("board.you", { name })), p(t("board.needsBoard"))] },
      passedOver,
    ),
  );
}

function needsBoxes({ turn: { bringers }, passedOver }: At<"boxes">): void {
  show("no-boxes", () =>
    framed(
      {
        title: t("board.waiting"),
        body: [p(t("board.needsBoxes", { names: bringers })), later()],
      },
      passedOver,
    ),
  );
}

function gathering({ turn, forgotShare, passedOver }: At<"gather">): void {
  const { old, joined, warnings } = turn.gathering;
  show("joined", () =>
    framed(
      {
        title: t("board.joined"),
        body: [
          forgotShare ? forgotten() : p(t(old ? "board.gatherOld" : "board.gatherNew")),
          joined.length > 0 &&
            h(
              "ul",
              {},
              joined.map((role) => h("li", {}, joiner(role))),
            ),
          notices(warnings),
          later(),
        ],
        others: proposeButton(turn.gathering, "propose.topic"),
      },
      passedOver,
    ),
  );
}

function table(rows: Tick[]): HTMLElement {
  const cell = (hasTo: boolean, has: boolean) =>
    h("td", { class: has ? "yes" : "" }, hasTo ? t(has ? "board.yes" : "mark.waiting") : "–");
  const heads = ["board.who", "board.dealt", "board.accepted", "board.confirmed"] as const;
  return h(
    "table",
    {},
    h(
      "thead",
      {},
      h(
        "tr",
        {},
        heads.map((head) => h("th", { scope: "col" }, t(head))),
      ),
    ),
    h(
      "tbody",
      {},
      rows.map(({ role, dealt, accepted, confirmed }) =>
        h(
          "tr",
          {},
          h("th", { scope: "row" }, role.name),
          cell(role.deals, dealt),
          cell(role.stays, accepted),
          cell(role.stays, confirmed),
        ),
      ),
    ),
  );
}

function waiting(standing: At<"wait">): void {
  const { turn, name, passedOver } = standing;
  show("waiting", () =>
    framed(
      {
        title: t("board.waiting"),
        body: [
          p(t("board.you", { name })),
          p(t(`board.wait.${turn.stage}` as Key, { names: turn.waitingFor })),
          h("div", { class: "card" }, table(turn.rows)),
          notices(turn.warnings),
          afterConfirming(standing),
          later(),
        ],
      },
      passedOver,
    ),
  );
}

function finish({ turn, name, passedOver }: At<"finish">): void {
  const { set, share, isEncrypted, boxes, lacksBoxes } = turn;
  const given = alone(share, boxes);
  show("new-kit", () =>
    framed(
      {
        title: t("board.finish"),
        body: [
          p(t("board.finishBody")),
          lacksBoxes && box("warning", p(word(phraseOf("Reason", "BoxesNotStored")))),
          boxes.length > 0 && box("note", p(t("board.boxes", { count: boxes.length }))),
          setFacts(set),
          isEncrypted
            ? [
                box("note", p(t("keep.encrypted"))),
                keepsakes(withOwnKeys(given), name, share, "encrypted"),
              ]
            : [paperChoice(), keepsakes(given, name, share)],
        ],
      },
      passedOver,
      t("board.finishPrompt"),
    ),
  );
}
