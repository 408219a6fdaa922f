// Keeps a text field within the length that the page takes.

import { MOST_CHARACTERS, tooLarge } from "../draft/draft.ts";
import { complain } from "./notice.ts";

export function limitLength(field: HTMLTextAreaElement, what: string): void {
  field.addEventListener("beforeinput", (event) => {
    const kept = field.value.length - (field.selectionEnd - field.selectionStart);
    if (kept + (event.data?.length ?? 0) <= MOST_CHARACTERS) return;
    event.preventDefault();
    complain(tooLarge(what));
  });
}
