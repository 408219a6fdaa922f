// What the page asks of the WebAssembly engine, and what it answers. The other side of these
// types is engine/src/request.rs and the library's `playground` module.

export type PlainLanguage = "alphabeta" | "alphalang" | "alphaton" | "alphacode" | "iebel";

/** What `--lang` takes: the five, and their assembly forms. */
export type Language = PlainLanguage | "rab" | "ral" | "riebel";

/** The flags that change a program's meaning. A number is kept as typed, and empty if not set. */
export interface Options {
  compat: boolean;
  extras: boolean;
  noDelay: boolean;
  fuel: string;
  seed: string;
}

export interface Program {
  language: Language;
  source: string;
  options: Options;
}

/** A part of the source: the editor's offsets, and where it starts as alphac prints that. */
export interface Range {
  from: number;
  to: number;
  line: number;
  column: number;
}

export interface Problem {
  severity: "error" | "warning";
  range: Range | null;
  message: string;
  hint: string | null;
}

/** What an instruction, or a run of like instructions, does. */
export interface Meaning {
  range: Range;
  text: string;
}

export interface Count {
  range: Range;
  count: number;
}

export interface Register {
  name: string;
  value: string;
}

/** A window on the memory, the queue or the tape. Indices count from 0. */
export interface Cells {
  length: number;
  first: number;
  values: string[];
  /** The last values of a queue, as far as they are past the window. */
  back: string[];
  pointer: number | null;
}

/** One of AlphaLang's letters, with the instruction that it is now, if it is one. */
export interface Letter {
  letter: string;
  meaning: string;
}

export interface Machine {
  registers: Register[];
  /** How many more registers there are. */
  omitted: number;
  cells: Cells | null;
  /** AlphaLang's letters from the origin on. */
  alphabet: Letter[];
}

/** A run between two steps. */
export interface Snapshot {
  status: { steps: number; next: Meaning | null; outputLength: number };
  machine: Machine;
}

/** Why the engine gave control back. */
export type Event =
  | { kind: "running" }
  | { kind: "stopped" }
  | { kind: "needsInput"; question: string }
  | { kind: "pause"; seconds: number }
  | { kind: "ended"; status: number }
  | { kind: "failed"; status: number; message: string; range: Range };

/** Bytes as characters up to U+00FF. Megabytes leave a worker far sooner so than as an array. */
export type ByteString = string;

export interface Progress {
  event: Event;
  /** The bytes that have not been delivered before. */
  output: ByteString;
  snapshot: Snapshot;
}

export interface Analysis {
  problems: Problem[];
  meanings: Meaning[];
  /** Where each instruction starts. One meaning can cover several. */
  starts: number[];
  /** The plain program, if this one is in an assembly form and has no error. */
  letters: string | null;
  /** The machine before the first step. */
  machine: Machine;
}

export type Form = "plainIr" | "optimisedIr" | "assembly";

export interface Listing {
  text: string;
  /** For each line of the text, the source that it came from. */
  origins: (Range | null)[];
}

/** A Rust `Result`. */
export type Refusable<T> = { Ok: T } | { Err: Problem };

/** The requests. Those after `start` concern the run that it began. */
export interface Protocol {
  languages(request: object): { name: Language; plain: PlainLanguage; extensions: string[] }[];
  decode(request: { file: number[] }): Refusable<string>;
  analyse(request: { program: Program }): Analysis;
  /** Only the compiler's module answers this and the next. */
  list(request: { program: Program; form: Form; target: string }): Refusable<Listing>;
  /** Links an executable with the target's runtime. Its messages call the source `name`. */
  build(request: {
    program: Program;
    name: string;
    target: string;
    runtime: number[];
  }): Refusable<number[]>;
  start(request: { program: Program }): Refusable<Snapshot>;
  giveInput(request: { bytes: number[]; isLast: boolean }): null;
  /** Takes `LINE:COLUMN`s, and counts those that are after the last instruction. */
  setBreakpoints(request: { places: string[] }): number;
  /** Runs that many steps, or without limit; but comes back after a short time in any case. */
  advance(request: { steps: number | null }): Progress;
  back(request: object): Snapshot;
  profile(request: object): Count[];
  /** What `--show-state` prints. */
  state(request: object): number[];
}

export type Kind = keyof Protocol;
export type Request<K extends Kind> = Parameters<Protocol[K]>[0];
export type Answer<K extends Kind> = ReturnType<Protocol[K]>;
