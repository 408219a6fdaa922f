// Scrolling on a screen that is too small for the whole page.

import { byId } from "./dom.ts";

/** Brings both the program and the view beside or below it onto the screen. */
export function revealViews(): void {
  for (const id of ["views", "program"]) byId(id, HTMLElement).scrollIntoView({ block: "nearest" });
}

/** Scrolls `pane` until `part` is in it, and leaves the page where it is. */
export function revealIn(pane: HTMLElement, part: Element): void {
  const margin = 8;
  const outer = pane.getBoundingClientRect();
  const inner = part.getBoundingClientRect();
  const below = Math.max(0, inner.bottom + margin - outer.bottom);
  pane.scrollTop += Math.min(below, inner.top - margin - outer.top);
}
