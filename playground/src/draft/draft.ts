// All that a run depends on, which is also what a link holds.

import { catalogue, type Example, isLanguage } from "../catalogue.ts";
import type { Language, Options, Program } from "../engine/protocol.ts";
import { MOST_CHARACTERS } from "../ui/limit.ts";

export interface Draft extends Program {
  input: string;
}

const NO_OPTIONS: Options = { compat: false, extras: false, noDelay: false, fuel: "", seed: "" };

export function plainDraft(language: Language, source: string, input = ""): Draft {
  return { language, source, input, options: NO_OPTIONS };
}

/** Only the draft of something that holds more, with its keys in a fixed order. */
export function draftOf({ language, source, input, options }: Draft): Draft {
  const { compat, extras, noDelay, fuel, seed } = options;
  return { language, source, input, options: { compat, extras, noDelay, fuel, seed } };
}

export function isSameDraft(a: Draft, b: Draft): boolean {
  return JSON.stringify(draftOf(a)) === JSON.stringify(draftOf(b));
}

/** The example whose source `draft` has, if there is one. */
export function exampleOf(draft: Draft): Example | undefined {
  return catalogue[draft.language].examples.find((example) => example.source === draft.source);
}

/** Reads JSON that anyone may have written. Throws unless it is a draft: `RangeError` if large. */
export function parseDraft(json: string): Draft {
  const { language, source, input = "", options = {} } = JSON.parse(json);
  const draft = draftOf({ language, source, input, options: { ...NO_OPTIONS, ...options } });
  const { compat, extras, noDelay, fuel, seed } = draft.options;
  const texts = [source, input, fuel, seed];
  const isText = (value: unknown) => typeof value === "string";
  const isSwitch = (value: unknown) => typeof value === "boolean";
  const isValid =
    isLanguage(language) && texts.every(isText) && [compat, extras, noDelay].every(isSwitch);
  if (!isValid) throw new Error("not a draft");
  if (texts.some((text) => text.length > MOST_CHARACTERS)) throw new RangeError("too large");
  return draft;
}
