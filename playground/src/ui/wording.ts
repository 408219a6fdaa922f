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

/** `text` with a picture such as ␀ for each control character that would not show. */
export function visible(text: string): string {
  return text.replace(/[^\t\n\r -\uffff]/g, (control) =>
    String.fromCharCode(0x2400 + control.charCodeAt(0)),
  );
}
