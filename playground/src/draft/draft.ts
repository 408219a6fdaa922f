// All that the user has written: what a link holds, and what survives a reload.

import { catalogue, type Example, isLanguage } from "../catalogue.ts";
import type { Language, Options, Program } from "../engine/protocol.ts";

export interface Draft extends Program {
  input: string;
}

/** The longest program, and the longest input, that the page takes. */
export const MOST_CHARACTERS = 1_000_000;

const NO_OPTIONS: Options = { compat: false, extras: false, noDelay: false, fuel: "", seed: "" };

export function tooLarge(what: string): string {
  const most = MOST_CHARACTERS.toLocaleString("en");
  return `${what} is too large: this page takes ${most} characters. Nothing has changed.`;
}

export function exampleDraft(language: Language, example?: Example): Draft {
  const { source, input } = example ?? catalogue[language].examples[0];
  return { language, source, input, options: NO_OPTIONS };
}

/** The example that `draft` is, unless its source has been edited. */
export function exampleOf(draft: Draft): Example | undefined {
  return catalogue[draft.language].examples.find((example) => example.source === draft.source);
}

/** Whether the program is one that the page could not supply again. */
export function isWork(draft: Draft): boolean {
  return draft.source.trim() !== "" && !exampleOf(draft);
}

/** Reads JSON that anyone may have written. Throws unless it is a draft: `RangeError` if large. */
export function parseDraft(json: string): Draft {
  const { language, source, input = "", options = {} } = JSON.parse(json);
  const { compat, extras, noDelay, fuel, seed } = { ...NO_OPTIONS, ...options };
  const texts = [source, input, fuel, seed];
  const isText = (value: unknown) => typeof value === "string";
  const isSwitch = (value: unknown) => typeof value === "boolean";
  const isValid =
    isLanguage(language) && texts.every(isText) && [compat, extras, noDelay].every(isSwitch);
  if (!isValid) throw new Error("not a draft");
  if (texts.some((text) => text.length > MOST_CHARACTERS)) throw new RangeError("too large");
  return { language, source, input, options: { compat, extras, noDelay, fuel, seed } };
}
