// The calls that the crate answers. Its `steps` module is the other side of these types.

export type Kind =
  | "Share"
  | "Piece"
  | "Request"
  | "Proposal"
  | "Parcel"
  | "Draft"
  | "Receipt"
  | "Proof"
  | "Code"
  | "Card"
  | "State"
  | "ForeignPiece"
  | "Order";
export type Purpose = "Repair" | "Reshare" | "Foreign";
export type Standing = "Own" | "Proved" | "Failed" | "Missing" | "Spare";

/** A variant of a Rust enum: its name, or its name with its fields. */
export type Variant = string | Record<string, unknown>;

export interface Phrase {
  family: string;
  value: Variant;
  english: string;
}
export interface Notice {
  source: string | null;
  seat: number | null;
  what: Phrase;
  remedy: Phrase | null;
}

export interface Terms {
  label: string | null;
  k: number;
  n: number;
  d: number;
  mode: "Perfect" | "Unconditional" | "Compact";
  seats: { seat: number; name: string | null; spare: boolean }[];
}
export interface ShareSet extends Terms {
  id: string;
  epoch: number;
}

/** A file on its way into the engine, or out of it. */
export interface NamedBlob {
  name: string;
  blob: Blob;
}

export interface Entry {
  name: string;
  files: NamedBlob[];
  folder: boolean;
}
/** A share, by its set's id and its seat. */
export type ShareId = [set: string, seat: number];
/** Which share is the user's own. The library decides; the page only keeps it, or passes on their choice. */
export type Claim = { NoShare: number } | "Open" | { First: ShareId } | { Chosen: ShareId };
export interface Given {
  entries: Entry[];
  claim?: Claim;
  passphrase?: string | undefined;
}

export interface Item {
  kind: Kind;
  source: string;
  seat?: number | null;
  sender?: number | null;
  name?: string | null;
  set?: ShareSet | null;
  terms?: Terms | null;
  purpose?: Purpose;
  words?: string[];
}
export interface Tally {
  set: ShareSet;
  present: number[];
  needed: number;
}
export interface Survey {
  items: Item[];
  claim: Claim;
  /** The share that counts as the user's own, unless that is disputed. */
  own: ShareId | null;
  isDisputed: boolean;
  keys: string[];
  hasRequestKey: boolean;
  keyPurpose: Purpose | null;
  keyWords: { source: string; words: string[] } | null;
  shares: Tally | null;
  pieces: Tally | null;
  problems: Notice[];
  warnings: Notice[];
}

export interface Quiz {
  words: string[];
  gaps: number[];
}
/** All the words: those that were shown, and those that were typed. */
export type Heard = string[];

export interface Choices {
  k: number;
  holders: string[];
  label: string;
  compact: boolean;
}

export interface Overview {
  old: ShareSet;
  terms: Terms;
  dealers: number[];
  cheats: number;
  words: string[];
  quizzes: Quiz[];
  warnings: Notice[];
}

export type Line =
  "Unfinished" | { Readable: { is_last: boolean; mistyped_groups: number[] } } | { Wrong: string };

type Nothing = Record<string, never>;
interface Warned {
  warnings: Notice[];
}
interface Blamed {
  findings: Notice[];
}
interface Seated {
  set: ShareSet;
  seat: number;
}

/** For each step, what it takes and what it gives. */
export interface Steps {
  survey: [Nothing, Survey];
  check: [Nothing, Seated & Warned];
  plan: [{ choices: Choices; len: number }, { terms: Terms; shareLen: number } & Warned];
  split: [{ choices: Choices; secret: NamedBlob }, { set: ShareSet; shares: NamedBlob[] } & Warned];
  combine: [Nothing, { set: ShareSet; secret: NamedBlob } & Warned & Blamed];
  request: [
    { reshare: boolean; seat: number; name: string | null; set: string | null },
    { request: NamedBlob; identity: NamedBlob; words: string[] },
  ];
  reviewRequest: [Nothing, { name: string | null; quiz: Quiz } & Seated & Warned];
  assist: [{ heard: Heard[] }, { piece: NamedBlob }];
  repair: [Nothing, { share: NamedBlob } & Seated & Warned & Blamed];
  prove: [{ challenge: string }, { proof: NamedBlob } & Warned];
  rollCall: [
    { challenge: string },
    { set: ShareSet; seats: [number, Standing][]; good: number; unproved: number[] } & Warned &
      Blamed,
  ];
  propose: [{ k: number; dealers: number[]; label: string }, Overview & { proposal: NamedBlob }];
  reviewProposal: [Nothing, Overview];
  deal: [
    { approved: Heard; heard: Heard[] },
    { parcels: { seat: number; file: NamedBlob; words: string[] }[] },
  ];
  reviewParcels: [
    Nothing,
    {
      terms: Terms;
      seat: number;
      words: string[];
      dealers: number[];
      quizzes: Quiz[];
    } & Blamed &
      Warned,
  ];
  accept: [{ heard: Heard[] }, { draft: NamedBlob; receipt: NamedBlob }];
  finish: [Nothing, { share: NamedBlob; words: string[]; cheats: number } & Seated & Warned];
  scan: [{ width: number; height: number; grey: NamedBlob; frame: boolean }, { codes: string[] }];
  checkLines: [{ lines: string[] }, { lines: Line[] }];
  print: [{ letter: boolean; page: NamedBlob }, { sheet: NamedBlob } & Warned];
  kit: [{ letter: boolean; page: NamedBlob }, { folder: string; files: NamedBlob[] } & Warned];
}
export type Step = keyof Steps;
export type Takes<S extends Step> = Steps[S][0];
export type Gives<S extends Step> = Steps[S][1];

export interface Order {
  module: WebAssembly.Module;
  call: { given: Given; step: Record<string, unknown> };
}
export type Report =
  { progress: number } | { done: unknown } | { failed: Notice[] } | { crashed: true };
