// The bar for news that is not about the run: a link, a file, a paste.

import { byId } from "./dom.ts";

const bar = byId("notice", HTMLElement);
const text = byId("notice-text", HTMLElement);
const extras = byId("notice-extras", HTMLElement);

let isLasting = false;

byId("notice-close", HTMLButtonElement).onclick = dismiss;

/** Shows `message`, followed by any `controls` that go with it. */
export function inform(message: string, ...controls: HTMLElement[]): void {
  isLasting = false;
  bar.dataset.tone = "news";
  text.textContent = message;
  extras.replaceChildren(...controls);
}

export function complain(message: string): void {
  inform(message);
  bar.dataset.tone = "trouble";
  bar.scrollIntoView({ block: "nearest" });
}

/** Complains of something that an edit does not mend. */
export function warn(message: string): void {
  complain(message);
  isLasting = true;
}

/** Takes away news that the user's latest change has made old. */
export function expire(): void {
  if (!isLasting) dismiss();
}

export function dismiss(): void {
  inform("");
  delete bar.dataset.tone;
}
