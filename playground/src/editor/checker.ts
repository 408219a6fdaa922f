// Has the program checked and explained as it is typed.

import { Closed, describeFailure, Newest } from "../engine/engine.ts";
import { loadEngine } from "../engine/loading.ts";
import type { Analysis, Language, Problem, Program } from "../engine/protocol.ts";
import { button, byId, element } from "../ui/dom.ts";
import { complain } from "../ui/notice.ts";
import { counted, placed, visible } from "../ui/wording.ts";
import type { Editor } from "./editor.ts";

const TYPING_PAUSE_MS = 120;
const FIRST_LISTED = 2;

/** A program can have too many problems to lay out at once. */
const MORE_LISTED = 200;

const list = byId("problems", HTMLElement);

export class Checker {
  onAnalysis: (language: Language, analysis: Analysis) => void = () => {};
  readonly #editor: Editor;
  readonly #engine = new Newest(() => loadEngine("interpreter"));
  #timer = 0;
  #mostListed = FIRST_LISTED;

  constructor(editor: Editor) {
    this.#editor = editor;
  }

  checkSoon(program: Program): void {
    this.#engine.giveUp();
    list.ariaBusy = "true";
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.#check(program), TYPING_PAUSE_MS);
  }

  async #check(program: Program): Promise<void> {
    try {
      const analysis = await this.#engine.call("analyse", { program });
      this.#editor.showAnalysis(analysis);
      this.#list(analysis.problems);
      this.onAnalysis(program.language, analysis);
    } catch (error) {
      if (error instanceof Closed) return;
      complain(describeFailure(error));
    }
    list.ariaBusy = "false";
  }

  #list(problems: Problem[]): void {
    // A list that was opened stays so while its problems are mended.
    if (problems.length <= FIRST_LISTED) this.#mostListed = FIRST_LISTED;
    list.replaceChildren();
    for (const problem of problems.slice(0, this.#mostListed)) {
      const { range, severity } = problem;
      const text = visible(placed(severity === "error" ? "Error" : "Warning", problem));
      const content = range ? button(text, () => this.#editor.goTo(range)) : text;
      list.append(element("li", severity, content));
    }
    const unlisted = problems.length - this.#mostListed;
    if (unlisted <= 0) return;
    const more = button(`and ${counted(unlisted, "other")}`, () => this.#listMore(problems));
    list.append(element("li", "unlisted", more));
  }

  #listMore(problems: Problem[]): void {
    const first = this.#mostListed;
    this.#mostListed += MORE_LISTED;
    this.#list(problems);
    list.children[first]?.querySelector("button")?.focus();
  }
}
