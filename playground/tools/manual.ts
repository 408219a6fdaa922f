// A language's page of the manual, as the Instructions tab shows it.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Marked } from "marked";
import { PROJECT } from "./paths.ts";

/** These are about commands that the page does not have. */
const LEFT_OUT = ["The dialogue"];

// Headings go below the page's own, and links would lead to files that are not served.
const markdown = new Marked({
  renderer: {
    heading({ tokens }) {
      return `<h3>${this.parser.parseInline(tokens)}</h3>\n`;
    },
    link({ tokens }) {
      return this.parser.parseInline(tokens);
    },
  },
});

/** An assembly form's page is followed by what all the forms have in common. */
function readPage(language: string): string {
  const read = (path: string) => readFileSync(join(PROJECT, "docs", path), "utf8");
  const own = `languages/${language}.md`;
  if (existsSync(join(PROJECT, "docs", own))) return read(own);
  const common = read("assembly.md");
  return `${read(`assembly/${language}.md`)}\n${common.slice(common.indexOf("\n## "))}`;
}

export function titleOf(language: string): string {
  return readPage(language).match(/^# (.*)/)?.[1] ?? language;
}

/** The page's first paragraph, as plain text. */
export function summaryOf(language: string): string {
  const paragraph = readPage(language).split(/\r?\n\r?\n/)[1] ?? "";
  return paragraph.replace(/\s+/g, " ").replace(/\[(.*?)\]\(.*?\)|`/g, "$1");
}

export function renderManual(language: string): string {
  const [_introduction, ...sections] = readPage(language).split(/^(?=## )/m);
  const kept = sections.filter((text) => !LEFT_OUT.some((title) => text.startsWith(`## ${title}`)));
  const html = markdown.parse(kept.join(""), { async: false });
  return `<article data-language="${language}" hidden>\n${html}</article>\n`;
}
