// Has the program checked and explained as it is typed.

import { Closed, describeFailure, Newest } from "../engine/engine.ts";
import type { Language, Machine, Problem, Program } from "../engine/protocol.ts";
import { button, byId, element } from "../ui/dom.ts";
import { complain } from "../ui/notice.ts";
import { counted, placed, visible } from "../ui/wording.ts";
import type { Editor } from "./editor.ts";

const TYPING_PAUSE_MS = 120;
const MOST_LISTED = 2;

const list = byId("problems", HTMLElement);

export class Checker {
  /** Gets the machine as it is before the first step. */
  onMachine: (language: Language, machine: Machine) => void = () => {};
  readonly #editor: Editor;
  readonly #engine = new Newest("interpreter");
  #timer = 0;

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
      const { problems, meanings, machine } = await this.#engine.call("analyse", { program });
      this.#editor.showAnalysis(problems, meanings);
      this.#list(problems);
      this.onMachine(program.language, machine);
    } catch (error) {
      if (error instanceof Closed) return;
      complain(describeFailure(error));
    }
    list.ariaBusy = "false";
  }

  #list(problems: Problem[]): void {
    list.replaceChildren();
    for (const problem of problems.slice(0, MOST_LISTED)) {
      const { range, severity } = problem;
      const text = visible(placed(severity === "error" ? "Error" : "Warning", problem));
      const content = range ? button(text, () => this.#editor.goTo(range)) : text;
      list.append(element("li", severity, content));
    }
    const unlisted = problems.length - MOST_LISTED;
    if (unlisted > 0) list.append(element("li", "", `and ${counted(unlisted, "other")}`));
  }
}
