// The bar for news that is not about the run: a link, a file, a paste.

import { byId } from "./dom.ts";

const bar = byId("notice", HTMLElement);
const text = byId("notice-text", HTMLElement);
const extras = byId("notice-extras", HTMLElement);

byId("notice-close", HTMLButtonElement).onclick = dismiss;

/** Shows `message`, followed by any `controls` that go with it. */
export function inform(message: string, ...controls: HTMLElement[]): void {
  bar.dataset.tone = "news";
  text.textContent = message;
  extras.replaceChildren(...controls);
}

export function complain(message: string): void {
  inform(message);
  bar.dataset.tone = "trouble";
  bar.scrollIntoView({ block: "nearest" });
}

export function dismiss(): void {
  inform("");
  delete bar.dataset.tone;
}
