// Colours for the source. The page has no grammar: they come from what the engine says of it.

import type { Range } from "@codemirror/state";
import type { Decoration } from "@codemirror/view";
import type { Count, Meaning } from "../engine/protocol.ts";
import { mark } from "./marks.ts";

const HEAT_LEVELS = 5;

/** Tells input and output, jumps and other work apart, by the words in which `explain` puts them. */
export function colourByMeaning(meanings: Meaning[]): Range<Decoration>[] {
  return meanings.flatMap(({ range, text }) => {
    const words = text.replace(/".*"/, "");
    if (/(^|; )(read|write|input|output)\b(?! \S?=)/.test(words)) return mark("stream", range);
    if (/\b(goto|skip|halt)\b|^end\b(?! \S?=)/.test(words)) return mark("jump", range);
    return mark(words === "nothing" ? "idle" : "work", range);
  });
}

/** The count that gets the strongest shade. */
export function hottest(counts: Count[]): number {
  return counts.reduce((most, { count }) => Math.max(most, count), 2);
}

/** The scale is logarithmic, since an inner loop would otherwise leave all else cold. */
export function colourByCount(counts: Count[]): Range<Decoration>[] {
  const most = hottest(counts);
  return counts.flatMap(({ range, count }) => {
    if (count === 0) return [];
    const level = 1 + Math.round(((HEAT_LEVELS - 1) * Math.log(count)) / Math.log(most));
    return mark(`heat-${level}`, range);
  });
}
