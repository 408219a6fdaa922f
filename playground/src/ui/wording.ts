// Phrases that several parts of the page share.

import type { Problem, Range } from "../engine/protocol.ts";

/** `1 step`, or `12,345 steps`. */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function position(range: Range): string {
  return `${range.line}:${range.column}`;
}

export function withHint({ message, hint }: Problem): string {
  return hint ? `${message} (${hint})` : message;
}

/** `Error at 1:5: ...`, with `what` as the first word. */
export function placed(what: string, problem: Problem): string {
  const place = problem.range ? ` at ${position(problem.range)}` : "";
  return `${what}${place}: ${withHint(problem)}`;
}

/** `text` as one word of a POSIX shell's command. */
export function shellWord(text: string): string {
  return /^[\p{L}\d_./+-]+$/u.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** A file's name as a command takes it, which must not look like a flag. */
export function asPath(name: string): string {
  return name.startsWith("-") ? `./${name}` : name;
}

/** `text` with a picture such as ␀ for each control character that would not show. */
export function visible(text: string): string {
  return text.replace(/[^\t\n\r -\uffff]/g, (control) =>
    String.fromCharCode(0x2400 + control.charCodeAt(0)),
  );
}
