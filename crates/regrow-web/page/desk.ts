// What the user has given so far. It lives in memory only.

import type {
  Entry,
  Given,
  Gives,
  Item,
  Kind,
  NamedBlob,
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
  claim: { NoShare: 0 },
  own: null,
  isDisputed: false,
  keys: [],
  hasRequestKey: false,
  keyPurpose: null,
  keyWords: null,
  shares: null,
  pieces: null,
  problems: [],
  warnings: [],
};

class Desk {
  given: Given = { entries: [] };
  survey = NOTHING;
  /** Whether the user goes on without the passphrase of a locked file. */
  skipsPassphrase = false;

  clear(): void {
    this.given = { entries: [] };
    this.survey = NOTHING;
    this.skipsPassphrase = false;
  }

  /** Nothing changes unless the survey succeeds, so a file that crashes the engine does not stay. */
  private async change(change: Partial<Given>): Promise<void> {
    const given = { ...this.given, ...change };
    const survey = await work("survey", {}, given);
    this.given = { ...given, claim: survey.claim };
    this.survey = survey;
  }

  async add(added: Entry[]): Promise<void> {
    const entries = [...this.given.entries];
    const problems = this.survey.problems.length;
    for (const entry of added) entries.push(withFreshName(entry, entries));
    await this.change({ entries });
    // A new problem may be a locked key that they do want to open.
    this.skipsPassphrase &&= this.survey.problems.length === problems;
  }

  remove(entry: Entry): Promise<void> {
    return this.change({ entries: this.given.entries.filter((other) => other !== entry) });
  }

  choose(share: ShareItem): Promise<void> {
    return this.change({ claim: { Chosen: [share.set.id, share.seat] } });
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

  get hasChosen(): boolean {
    const { claim } = this.survey;
    return typeof claim === "object" && "Chosen" in claim;
  }

  get own(): ShareItem | undefined {
    const [set, seat] = this.survey.own ?? [];
    return this.shares.find((share) => share.set.id === set && share.seat === seat);
  }
}

export const desk = new Desk();

export function single(file: NamedBlob): Entry {
  return { name: file.name, files: [file], folder: false };
}

export function textFile(name: string, text: string): NamedBlob {
  return { name, blob: new Blob([text]) };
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
