// The Instructions tab. Its pages are fetched when it is first opened.

import { loadFile } from "../engine/loading.ts";
import type { Language } from "../engine/protocol.ts";
import { byId } from "./dom.ts";

const panel = byId("manual", HTMLElement);

let pages: Promise<void> | null = null;

/** Shows the page of `language`, if the tab is open. */
export async function showManual(language: Language): Promise<void> {
  if (panel.hidden) return;
  pages ??= load();
  await pages;
  for (const page of panel.querySelectorAll("article")) {
    page.hidden = page.dataset.language !== language;
  }
}

async function load(): Promise<void> {
  const html = await (await loadFile("manual.html", "the instructions")).text();
  panel.append(...new DOMParser().parseFromString(html, "text/html").body.children);
}
