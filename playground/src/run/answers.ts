// Shows what the user has answered in this run.

import { byId } from "../ui/dom.ts";
import { MOST_CHARACTERS, tooLarge } from "../ui/limit.ts";
import { complain } from "../ui/notice.ts";

export const ANSWERS_LEFT_OUT = "Your answers are not in it: press Edit beside them to add them.";

const row = byId("answers", HTMLElement);
const shown = byId("answers-text", HTMLElement);
const input = byId("input", HTMLTextAreaElement);

/** Has Edit put the answers before whatever is in Input, and then call `onMoved`. */
export function connectAnswers(onMoved: () => void): void {
  byId("answers-edit", HTMLButtonElement).onclick = () => {
    const text = shown.textContent + input.value;
    if (text.length > MOST_CHARACTERS) return complain(tooLarge("That input"));
    input.value = text;
    input.focus();
    input.dispatchEvent(new Event("input"));
    clearAnswers();
    onMoved();
  };
}

export function hasAnswers(): boolean {
  return !row.hidden;
}

export function addAnswer(text: string): void {
  if (text === "") return;
  row.hidden = false;
  shown.append(text);
  shown.scrollTop = shown.scrollHeight;
}

export function clearAnswers(): void {
  row.hidden = true;
  shown.replaceChildren();
}
