// The languages and their examples, which tools/catalogue.ts gathers when the page is built.

import type { Language, PlainLanguage } from "./engine/protocol.ts";

export interface Example {
  file: string;
  source: string;
  input: string;
}

export interface Description {
  title: string;
  /** What the language is, in a sentence or two. */
  summary: string;
  /** The language that it is, or that it is assembled into. */
  plain: PlainLanguage;
  /** Without the dot. The first is the usual one. */
  extensions: string[];
  /** The first is hello world, if there is one. */
  examples: [Example, ...Example[]];
}

export type Catalogue = Record<Language, Description>;

declare const CATALOGUE: Catalogue;

export const catalogue = CATALOGUE;
export const languages = Object.keys(catalogue) as Language[];

export function languageOfFile(name: string): Language | undefined {
  const isItsExtension = (extension: string) => name.toLowerCase().endsWith(`.${extension}`);
  return languages.find((language) => catalogue[language].extensions.some(isItsExtension));
}

export function isLanguage(name: unknown): name is Language {
  return languages.some((language) => language === name);
}
