// A program with an identity: an entry of the user's list, or one that an edit would make so.

import { catalogue, type Example, languageOfFile } from "../catalogue.ts";
import { type Draft, parseDraft, plainDraft } from "../draft/draft.ts";
import type { Language } from "../engine/protocol.ts";

export interface Entry extends Draft {
  id: string;
  /** A file's name, whose extension tells alphac the language. */
  name: string;
  /** Offsets in the source. */
  breakpoints: number[];
  /** When it was last changed. An example or a link that has not been edited has none. */
  time: number | null;
}

export const LONGEST_NAME = 120;

export function newEntry(draft: Draft, name: string): Entry {
  // `randomUUID` is only for pages that are served over HTTPS.
  const id = crypto.getRandomValues(new BigUint64Array(1)).join();
  return { ...draft, id, name: nameFor(draft.language, name), breakpoints: [], time: null };
}

export function exampleEntry(language: Language, example?: Example): Entry {
  const { file, source, input } = example ?? catalogue[language].examples[0];
  return newEntry(plainDraft(language, source, input), file);
}

/** `name`, with an extension of `language` in place of any other language's. */
export function nameFor(language: Language, name: string): string {
  const named = languageOfFile(name);
  if (named === language) return name;
  return `${named ? stemOf(name) : name}.${catalogue[language].extensions[0]}`;
}

export function stemOf(name: string): string {
  return name.replace(/\.[^.]*$/, "");
}

/** Some browsers store a text at twice its size if it has even one character past U+00FF. */
export function formatEntry(entry: Entry): string {
  const json = JSON.stringify(entry);
  const code = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const narrow = json.replace(/[\u0100-\uffff]/g, code);
  // WebKit goes by how the string is held, and only a new one is held in single bytes.
  return narrow.length < 2 * json.length ? atob(btoa(narrow)) : json;
}

/** Gives nothing for what this version of the page has not written. */
export function parseEntry(json: string | null): Entry | null {
  if (json === null) return null;
  try {
    const { id, name, breakpoints, time } = JSON.parse(json);
    const isValid =
      typeof id === "string" &&
      typeof name === "string" &&
      breakpoints.every(Number.isInteger) &&
      (time === null || Number.isInteger(time));
    return isValid ? { ...parseDraft(json), id, name, breakpoints, time } : null;
  } catch {
    return null;
  }
}
