// The length that the page takes, and keeping a text field within it.

import { complain } from "./notice.ts";

/** The longest program, and the longest input, that the page takes. */
export const MOST_CHARACTERS = 1_000_000;

export function tooLarge(what: string): string {
  const most = MOST_CHARACTERS.toLocaleString("en");
  return `${what} is too large: this page takes ${most} characters. Nothing has changed.`;
}

export function limitLength(field: HTMLTextAreaElement, what: string): void {
  field.addEventListener("beforeinput", (event) => {
    const kept = field.value.length - (field.selectionEnd - field.selectionStart);
    if (kept + (event.data?.length ?? 0) <= MOST_CHARACTERS) return;
    event.preventDefault();
    complain(tooLarge(what));
  });
}
