// A line of a sheet in a script that its font lacks, drawn with the browser's own fonts.

import type { NamedBlob, Terms } from "../engine/protocol.ts";
import { t } from "../language.ts";
import { listed } from "./boxes.ts";
import { type Child, p } from "./dom.ts";
import { box } from "./notices.ts";

/** As the library's `paper::Drawing` has them. */
const FONT_SIZE = 48;
const LONGEST_SIDE = 2000;
const LINE = 72;
const MARGIN = 4;

function newCanvas(side: number): OffscreenCanvasRenderingContext2D {
  const canvas = new OffscreenCanvas(side, side).getContext("2d", { willReadFrequently: true });
  if (!canvas) throw new Error("the browser gave no canvas");
  canvas.font = `${FONT_SIZE}px sans-serif`;
  return canvas;
}

/**
 * Those of `texts` with a character that no font here has. It is drawn like one that Unicode has not
 * assigned. Firefox writes the character's number into that box, so only the outlines are compared.
 */
function undrawable(texts: string[]): string[] {
  const canvas = newCanvas(1);
  const outline = (character: string) => {
    const drawn = canvas.measureText(character);
    const across = [drawn.width, drawn.actualBoundingBoxLeft, drawn.actualBoundingBoxRight];
    return [...across, drawn.actualBoundingBoxAscent, drawn.actualBoundingBoxDescent].join();
  };
  const boxes = ["\u0378", "\u{50000}"].map(outline);
  const isMissing = (character: string) => boxes.includes(outline(character));
  return texts.filter((text) => text.match(/[^\p{ASCII}\p{Z}\p{Cf}]/gu)?.some(isMissing));
}

/** Points out what the sheets of `terms` and of these `groups` would show as empty boxes. */
export function illegible({ label, owner, note, seats }: Terms, groups: string[] = []): Child {
  const people = seats.flatMap(({ name, contact }) => [name, contact]);
  const found = undrawable([label, owner, note, ...people, ...groups].filter((it) => it !== null));
  return found.length > 0 && box("warning", p(t("split.undrawable")), listed(found));
}

/** One byte for each pixel, under the name `text`; and the width. */
export function drawn(text: string): [NamedBlob, number] {
  const canvas = newCanvas(LONGEST_SIDE);
  const widthOf = (line: string) => Math.ceil(canvas.measureText(line).width) + 2 * MARGIN;
  const lines = [""];
  // Text with no spaces, as Chinese, may break anywhere.
  for (const [word] of text.matchAll(/\S{1,20} ?|\s/gu)) {
    const last = lines.pop() ?? "";
    lines.push(...(last && widthOf(last + word) > LONGEST_SIDE ? [last, word] : [last + word]));
  }
  const width = Math.min(LONGEST_SIDE, Math.max(...lines.map(widthOf)));
  const height = lines.length * LINE;
  for (const [row, line] of lines.entries()) canvas.fillText(line, MARGIN, row * LINE + 52);
  const { data } = canvas.getImageData(0, 0, width, height);
  const grey = Uint8Array.from({ length: width * height }, (_, i) => 255 - (data[4 * i + 3] ?? 0));
  return [{ name: text, blob: new Blob([grey]) }, width];
}
