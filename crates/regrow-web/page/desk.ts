// What the user has given so far. It lives in memory only.

import type {
  Entry,
  Gathered,
  Given,
  Gives,
  Item,
  Kind,
  NamedBlob,
  Step,
  StorageWish,
  Survey,
  Takes,
} from "./engine/protocol.ts";
import { keyOf } from "./language.ts";
import { hasChanged, supersedes } from "./parts/changes.ts";
import { work } from "./parts/screen.ts";

/** An entry that is not yet in either place. */
export type Batch = Omit<Entry, "mine">;
export type Receive = (batches: Batch[]) => Promise<void>;

const NONE: Gathered = {
  tallies: [],
  rivals: [],
  doubt: [],
  groups: null,
  afar: null,
  storage: { is: "plain" },
};
const NOTHING: Survey = {
  items: [],
  own: null,
  ownDoubt: null,
  isOwnDamaged: false,
  keys: [],
  keyPurpose: null,
  keyWords: null,
  ownStorage: { is: "plain" },
  shares: NONE,
  pieces: NONE,
  boxes: [],
  hasBoxKey: false,
  problems: [],
  warnings: [],
};

class Desk {
  given: Given = { entries: [] };
  survey = NOTHING;
  /** Whether the user goes on without the passphrase of a locked file. */
  skipsPassphrase = false;
  /** How they have chosen to store a new share. It outlasts the adding of a key. */
  storage: { choice?: StorageWish["is"]; key: string } = { key: "" };
  /** The words of each plan for a reshare that they have been shown. */
  readonly plansShown = new Set<string>();
  /** Whether all the new shares of a reshare have passed the check together. */
  hasCheckedNew = false;
  /** A key for what a ceremony remembers until the desk is cleared. */
  visit = {};

  clear(): void {
    this.given = { entries: [] };
    this.survey = NOTHING;
    this.skipsPassphrase = false;
    this.storage = { key: "" };
    this.plansShown.clear();
    this.hasCheckedNew = false;
    this.visit = {};
  }

  /** Nothing changes unless the survey succeeds, so a file that crashes the engine does not stay. */
  private async change(change: Partial<Given>): Promise<void> {
    const given = { ...this.given, ...change };
    const survey = await work("survey", {}, given);
    this.given = given;
    this.survey = survey;
  }

  async add(added: Batch[], mine: boolean): Promise<void> {
    const entries: Entry[] = [];
    const isBoard = !mine && this.has("Post");
    for (const entry of this.given.entries)
      if (entry.mine !== mine || !(await isChosenAgain(entry, added, isBoard))) entries.push(entry);
    const problems = this.survey.problems.length;
    for (const batch of added) entries.push(withFreshName({ ...batch, mine }, entries));
    await this.change({ entries });
    // A new problem may be a locked key that they do want to open.
    this.skipsPassphrase &&= this.survey.problems.length === problems;
  }

  remove(...gone: Entry[]): Promise<void> {
    return this.change({ entries: this.given.entries.filter((entry) => !gone.includes(entry)) });
  }

  /** Puts `added` in the place of `gone` in one change, and gives them as they then lie on the desk. */
  async swap(gone: Entry[], added: Entry[]): Promise<Entry[]> {
    const entries = this.given.entries.filter((entry) => !gone.includes(entry));
    const kept = entries.length;
    for (const entry of added) entries.push(withFreshName(entry, entries));
    await this.change({ entries });
    return entries.slice(kept);
  }

  /** Moves one of the user's own entries to those that were sent. */
  disown(entry: Entry): Promise<void> {
    const move = (other: Entry) => (other === entry ? { ...entry, mine: false } : other);
    return this.change({ entries: this.given.entries.map(move) });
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

  /** Whether the user has the key of a request for whole shares, or answers to one. */
  get isFromAfar(): boolean {
    return this.survey.keyPurpose === "Recovery" || this.survey.shares.afar !== null;
  }

  get own(): Survey["own"] {
    return this.survey.own;
  }
}

export const desk = new Desk();

export function single(file: NamedBlob): Batch {
  return { name: file.name, files: [file], folder: false };
}

export function textFile(name: string, text: string): NamedBlob {
  return { name, blob: new Blob([text]) };
}

/** Whether `source`, as the engine names it, is `entry` or in it. */
export function holds(entry: Entry, source: string | null | undefined): boolean {
  return entry.name === source || entry.files.some((file) => file.name === source);
}

/**
 * A single file that is given twice and has not changed stays, to be pointed out as a repeat.
 * But all of a board is given again at each step.
 */
async function isChosenAgain(old: Entry, added: Batch[], isBoard: boolean): Promise<boolean> {
  const isAlike = ({ name, folder, tooLarge }: Batch) =>
    name === old.name && folder === old.folder && tooLarge === old.tooLarge;
  const fresh = added.find(isAlike);
  const [first] = old.files;
  if (!fresh) return false;
  // What the page itself has made is no `File`, and stays until it is saved.
  if (!old.folder)
    return (
      first?.blob instanceof File &&
      (isBoard ? supersedes(fresh.files, old.files) : hasChanged(first))
    );
  const files = fresh.files.map((file) => ({ ...file, name: `${old.name}/${file.name}` }));
  return supersedes(files, old.files);
}

/** The engine's answers name their sources, so no two may have the same name. A box is known by its ending. */
function withFreshName(entry: Entry, others: Entry[]): Entry {
  let name = entry.name;
  for (let copy = 2; others.some((other) => other.name === name); copy++)
    name = entry.name.replace(/(\.\w+)?$/, ` (${copy})$&`);
  const files = entry.files.map((file) => ({
    ...file,
    name: entry.folder ? `${name}/${file.name}` : name,
  }));
  return { ...entry, name, files };
}
