// Asks the user for input when the program reads and none was given.
//
// The field stays, with the focus, from the first question until the run stands still. So what is
// typed between two questions is kept for the second, and does not land in the editor.

import { byId } from "../ui/dom.ts";
import { limitLength } from "../ui/limit.ts";
import { dismiss } from "../ui/notice.ts";
import { addAnswer, clearAnswers } from "./answers.ts";

export interface Typed {
  text: string;
  isLast: boolean;
}

const form = byId("question", HTMLFormElement);
const label = byId("question-text", HTMLElement);
const field = byId("answer", HTMLTextAreaElement);
const output = byId("output", HTMLElement);

export class Question {
  #typed: Typed[] = [];
  #wake = () => {};
  /** What gets the focus afterwards. */
  #heir = output;

  constructor() {
    limitLength(field, "That answer");
    // The field has several lines for the sake of a paste. Enter still sends.
    field.onbeforeinput = (event) => {
      if (event.inputType !== "insertLineBreak") return;
      event.preventDefault();
      form.requestSubmit();
    };
    // Here the key for Run would start anew, and lose the answers so far.
    field.onkeydown = (event) => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      event.stopPropagation();
      form.requestSubmit();
    };
    // The second click of a double one would answer the next question with an empty line.
    byId("send", HTMLButtonElement).onclick = (event) => {
      if (event.detail < 2 || field.value !== "") return;
      event.preventDefault();
      field.focus();
    };
    form.onsubmit = (event) => {
      event.preventDefault();
      const text = field.value.endsWith("\n") ? field.value : `${field.value}\n`;
      this.#send({ text, isLast: false });
    };
    byId("end-input", HTMLButtonElement).onclick = () => {
      this.#send({ text: field.value, isLast: true });
    };
  }

  /** Gives lines or the end of the input, or nothing if `signal` calls the question off. */
  async ask(question: string, signal: AbortSignal): Promise<Typed | undefined> {
    if (this.#typed.length === 0 && !signal.aborted) {
      label.textContent = question.trim() || "Input:";
      // One Enter too many would start Run or Play anew, or change the program.
      if (form.hidden) this.#heir = document.querySelector("#step:focus") ?? output;
      form.hidden = false;
      field.focus();
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        signal.onabort = () => resolve();
      });
    }
    return signal.aborted ? undefined : this.#typed.shift();
  }

  hide(): void {
    if (form.contains(document.activeElement)) this.#heir.focus({ preventScroll: true });
    form.hidden = true;
  }

  /** Drops what was typed for an earlier run. */
  clear(): void {
    this.#typed = [];
    clearAnswers();
    field.value = "";
  }

  #send(typed: Typed): void {
    this.#typed.push(typed);
    addAnswer(typed.text);
    dismiss();
    field.value = "";
    if (typed.isLast) this.hide();
    this.#wake();
  }
}
