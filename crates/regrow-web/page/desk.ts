// What the user has given so far. It lives in memory only.

import type {
  Entry,
  Given,
  Gives,
  Item,
  Kind,
  NamedBlob,
  Own,
  ShareSet,
  Step,
  Survey,
  Takes,
} from "./engine/protocol.ts";
import { keyOf } from "./language.ts";
import { work } from "./parts/screen.ts";

export type ShareItem = Item & { set: ShareSet; seat: number };

const NOTHING: Survey = {
  items: [],
  keys: [],
  keyPurpose: null,
  keyWords: null,
  shares: null,
  pieces: null,
  problems: [],
  warnings: [],
};

/** What is said of the other files in a kit. */
const NO_SHARE_AT_ALL = ["Refusal.ThisPage", "Fault.NotRegrow"];

class Desk {
  given: Given = { entries: [] };
  survey = NOTHING;

  clear(): void {
    this.given = { entries: [] };
    this.survey = NOTHING;
  }

  /** Nothing changes unless the survey succeeds, so a file that crashes the engine does not stay. */
  private async change(change: Partial<Given>): Promise<void> {
    const given = { ...this.given, ...change };
    let survey = await work("survey", {}, given);
    const shares = distinctShares(survey);
    if (!shares.some((share) => isOwn(share, given.own))) {
      const first = this.shares.length === 0 ? firstShare(given.entries, survey) : undefined;
      const hadOwn = !!given.own;
      given.own = first && { set: first.set.id, seat: first.seat };
      if (hadOwn) survey = await work("survey", {}, given);
    }
    this.given = given;
    this.survey = survey;
  }

  async add(added: Entry[]): Promise<void> {
    const entries = [...this.given.entries];
    for (const entry of added) entries.push(withFreshName(entry, entries));
    await this.change({ entries });
  }

  remove(entry: Entry): Promise<void> {
    return this.change({ entries: this.given.entries.filter((other) => other !== entry) });
  }

  choose(share: ShareItem): Promise<void> {
    return this.change({ own: { set: share.set.id, seat: share.seat, chosen: true } });
  }

  unlock(passphrase: string): Promise<void> {
    return this.change({ passphrase });
  }

  take<S extends Step>(step: S, takes: Takes<S>): Promise<Gives<S>> {
    return work(step, takes, this.given);
  }

  items(kind: Kind): Item[] {
    return this.survey.items.filter((item) => item.kind === kind);
  }

  has(kind: Kind): boolean {
    return this.items(kind).length > 0;
  }

  hasProblem(key: string): boolean {
    return this.survey.problems.some((problem) => keyOf(problem.what) === key);
  }

  get shares(): ShareItem[] {
    return distinctShares(this.survey);
  }

  /** The share that was given before any other, or that the user has called theirs. */
  get own(): ShareItem | undefined {
    return this.shares.find((share) => isOwn(share, this.given.own));
  }

  /** Whether another set has come, against a share that counts as the user's only by coming first. */
  get isOwnDisputed(): boolean {
    const { own } = this.given;
    return !!own && !own.chosen && this.shares.some((share) => share.set.id !== own.set);
  }
}

export const desk = new Desk();

export function single(file: NamedBlob): Entry {
  return { name: file.name, files: [file], folder: false };
}

export function textFile(name: string, text: string): NamedBlob {
  return { name, blob: new Blob([text]) };
}

function isOwn(share: ShareItem, own: Own | undefined): boolean {
  return share.set.id === own?.set && share.seat === own.seat;
}

/**
 * The only share, if it may pass for the user's own without their being asked. It may not if it came
 * inside something else, after a file that could not be read and may have been their own, or while
 * they wait for others' answers.
 */
function firstShare(entries: Entry[], survey: Survey): ShareItem | undefined {
  const [share, ...others] = distinctShares(survey);
  const place = entries.findIndex((entry) => holds(entry, share?.source));
  const entry = entries[place];
  const isAlone = !survey.items.some(
    ({ kind, source }) => kind !== "Share" && entry && holds(entry, source),
  );
  const followsProblem = survey.problems.some(
    ({ what, source }) =>
      !NO_SHARE_AT_ALL.includes(keyOf(what)) &&
      entries.slice(0, place).some((earlier) => holds(earlier, source)),
  );
  const isWaiting =
    !!survey.keyPurpose || survey.items.some(({ kind }) => kind === "Piece" || kind === "Parcel");
  return others.length === 0 && isAlone && !followsProblem && !isWaiting ? share : undefined;
}

/** Whether `source`, as the engine names it, is `entry` or in it. */
export function holds(entry: Entry, source: string | null | undefined): boolean {
  return entry.name === source || entry.files.some((file) => file.name === source);
}

function distinctShares({ items }: Survey): ShareItem[] {
  const shares = items.filter(
    (item): item is ShareItem => item.kind === "Share" && !!item.set && !!item.seat,
  );
  return [...new Map(shares.map((share) => [`${share.set.id} ${share.seat}`, share])).values()];
}

/** The engine's answers name their sources, so no two may have the same name. */
function withFreshName(entry: Entry, others: Entry[]): Entry {
  let name = entry.name;
  for (let copy = 2; others.some((other) => other.name === name); copy++)
    name = `${entry.name} (${copy})`;
  const files = entry.files.map((file) => ({
    ...file,
    name: entry.folder ? `${name}/${file.name}` : name,
  }));
  return { ...entry, name, files };
}
