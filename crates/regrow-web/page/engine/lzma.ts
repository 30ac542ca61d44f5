// A decoder for the page's own engine, which is a fifth smaller under LZMA than under the gzip that
// browsers can undo. It trusts its input: the content security policy has the hash of that.

const STATES = 12;
/** States below this follow a literal. */
const LITERAL_STATES = 7;

/** Probabilities of a 0, out of 2048. Each starts at one half, and learns. */
const model = (count: number) => new Uint16Array(count).fill(1024);

class RangeDecoder {
  private range = 0xffffffff;
  private code = 0;

  constructor(
    private readonly input: Uint8Array,
    private position: number,
  ) {
    for (let i = 0; i < 5; i++) this.shiftIn();
  }

  private shiftIn(): void {
    this.code = ((this.code << 8) | (this.input[this.position++] ?? 0)) >>> 0;
  }

  private normalise(): void {
    if (this.range >= 1 << 24) return;
    this.range = (this.range << 8) >>> 0;
    this.shiftIn();
  }

  bit(odds: Uint16Array, index: number): number {
    const chance = odds[index] ?? 0;
    const bound = (this.range >>> 11) * chance;
    const isOne = this.code >= bound;
    odds[index] = isOne ? chance - (chance >> 5) : chance + ((2048 - chance) >> 5);
    this.range = isOne ? this.range - bound : bound;
    if (isOne) this.code -= bound;
    this.normalise();
    return isOne ? 1 : 0;
  }

  /** Bits that are as likely 0 as 1, the highest first. */
  plain(count: number): number {
    let value = 0;
    for (let i = 0; i < count; i++) {
      this.range >>>= 1;
      const isOne = this.code >= this.range;
      if (isOne) this.code -= this.range;
      value = 2 * value + (isOne ? 1 : 0);
      this.normalise();
    }
    return value;
  }

  /** Bits that each depend on those before them, the highest first. */
  tree(odds: Uint16Array, start: number, count: number): number {
    let node = 1;
    for (let i = 0; i < count; i++) node = 2 * node + this.bit(odds, start + node);
    return node - (1 << count);
  }

  /** The same, the lowest first. */
  reversedTree(odds: Uint16Array, start: number, count: number): number {
    const bits = this.tree(odds, start, count);
    let value = 0;
    for (let i = 0; i < count; i++) value = 2 * value + ((bits >> i) & 1);
    return value;
  }
}

function lengthDecoder(coder: RangeDecoder): () => number {
  const choice = model(2);
  const odds = model(16 + 256);
  return () => {
    if (!coder.bit(choice, 0)) return 2 + coder.tree(odds, 0, 3);
    return coder.bit(choice, 1) ? 18 + coder.tree(odds, 16, 8) : 10 + coder.tree(odds, 8, 3);
  };
}

function distanceDecoder(coder: RangeDecoder): (length: number) => number {
  const slots = model(4 * 64);
  const near = model(128);
  const lowBits = model(16);
  return (length) => {
    const slot = coder.tree(slots, 64 * Math.min(length - 2, 3), 6);
    if (slot < 4) return slot + 1;
    const count = (slot >> 1) - 1;
    const base = (2 + (slot & 1)) * 2 ** count;
    if (slot < 14) return 1 + base + coder.reversedTree(near, base - slot, count);
    return 1 + base + 16 * coder.plain(count - 4) + coder.reversedTree(lowBits, 0, 4);
  };
}

/** The options of `xz` whose output `unlzma` reads. */
export const XZ_OPTIONS = ["--format=lzma", "--lzma1=preset=9e,dict=8MiB,lc=4,lp=0,pb=0"];

export function unlzma(file: Uint8Array, size: number): Uint8Array<ArrayBuffer> {
  const coder = new RangeDecoder(file, 13);
  const output = new Uint8Array(size);
  const literals = model(16 * 0x300);
  const isMatch = model(STATES);
  const isRepeat = model(STATES);
  const isLong = model(STATES);
  const isOlder = model(3 * STATES);
  const newLength = lengthDecoder(coder);
  const repeatLength = lengthDecoder(coder);
  const newDistance = distanceDecoder(coder);
  /** The last four distances, the latest first. */
  const recent = [1, 1, 1, 1];
  let state = 0;
  let end = 0;
  const back = (distance = 0) => (distance > end ? 0 : (output[end - distance] ?? 0));

  const literal = () => {
    const start = 0x300 * (back(1) >> 4);
    let node = 1;
    // After a match, the byte that would have continued it is a guide until a bit differs.
    let isGuided = state >= LITERAL_STATES;
    const guide = back(recent[0]);
    for (let place = 7; place >= 0; place--) {
      const expected = (guide >> place) & 1;
      const bit = coder.bit(literals, start + (isGuided ? 0x100 * (1 + expected) : 0) + node);
      isGuided &&= bit === expected;
      node = 2 * node + bit;
    }
    state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
    return node - 0x100;
  };

  /** Returns the match's length, and puts its distance first in `recent`. */
  const match = () => {
    const afterLiteral = state < LITERAL_STATES;
    if (!coder.bit(isRepeat, state)) {
      const length = newLength();
      recent.pop();
      recent.unshift(newDistance(length));
      state = afterLiteral ? 7 : 10;
      return length;
    }
    let age = 0;
    while (age < 3 && coder.bit(isOlder, age * STATES + state)) age++;
    if (age === 0 && !coder.bit(isLong, state)) {
      state = afterLiteral ? 9 : 11;
      return 1;
    }
    recent.unshift(...recent.splice(age, 1));
    state = afterLiteral ? 8 : 11;
    return repeatLength();
  };

  while (end < size) {
    if (coder.bit(isMatch, state)) {
      for (let left = match(); left > 0; left--, end++) output[end] = back(recent[0]);
    } else {
      output[end] = literal();
      end++;
    }
  }
  return output;
}
