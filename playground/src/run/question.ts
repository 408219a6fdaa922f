// Asks the user for input when the program reads and none was given.
//
// The field stays, with the focus, from the first question until the run stands still. So what is
// typed between two questions is kept for the second, and does not land in the editor.

import { byId } from "../ui/dom.ts";

export interface Typed {
  text: string;
  isLast: boolean;
}

const form = byId("question", HTMLFormElement);
const label = byId("question-text", HTMLElement);
const field = byId("answer", HTMLInputElement);

export class Question {
  #typed: Typed[] = [];
  #wake = () => {};
  /** What had the focus before, such as the Step button. */
  #asker: Element | null = null;

  constructor() {
    form.onsubmit = (event) => {
      event.preventDefault();
      this.#send({ text: `${field.value}\n`, isLast: false });
    };
    byId("end-input", HTMLButtonElement).onclick = () => {
      this.#send({ text: field.value, isLast: true });
    };
  }

  /** Gives a line or the end of the input, or nothing if `signal` calls the question off. */
  async ask(question: string, signal: AbortSignal): Promise<Typed | undefined> {
    if (this.#typed.length === 0 && !signal.aborted) {
      label.textContent = question.trim() || "Input:";
      if (form.hidden) this.#asker = document.activeElement;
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
    if (form.contains(document.activeElement) && this.#asker instanceof HTMLElement) {
      this.#asker.focus({ preventScroll: true });
    }
    form.hidden = true;
  }

  /** Drops what was typed for an earlier run. */
  clear(): void {
    this.#typed = [];
    field.value = "";
  }

  #send(typed: Typed): void {
    this.#typed.push(typed);
    field.value = "";
    if (typed.isLast) this.hide();
    this.#wake();
  }
}
