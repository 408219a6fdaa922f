// Shows what the user has answered in this run, and makes it the input of the next on request.

import { MOST_CHARACTERS, tooLarge } from "../draft/draft.ts";
import { byId } from "../ui/dom.ts";
import { complain } from "../ui/notice.ts";

const row = byId("answers", HTMLElement);
const shown = byId("answers-text", HTMLElement);
const input = byId("input", HTMLTextAreaElement);

// Input that is given beforehand takes the place of answers.
input.addEventListener("input", clearAnswers);

byId("answers-edit", HTMLButtonElement).onclick = () => {
  if (shown.textContent.length > MOST_CHARACTERS) return complain(tooLarge("That input"));
  input.value = shown.textContent;
  input.focus();
  input.dispatchEvent(new Event("input"));
};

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
