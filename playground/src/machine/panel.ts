// The panel in which the machine is drawn.

import { catalogue } from "../catalogue.ts";
import type { Language, Machine, Snapshot } from "../engine/protocol.ts";
import { byId, element } from "../ui/dom.ts";
import { drawAlphaBeta } from "./alphabeta.ts";
import { drawAlphaCode } from "./alphacode.ts";
import { drawAlphaLang } from "./alphalang.ts";
import { drawAlphaton } from "./alphaton.ts";
import { drawIebel } from "./iebel.ts";
import type { Drawing } from "./parts.ts";

const DRAWINGS: Record<Language, Drawing> = {
  alphabeta: drawAlphaBeta,
  alphalang: drawAlphaLang,
  alphaton: drawAlphaton,
  alphacode: drawAlphaCode,
  iebel: drawIebel,
};

const HOW_IT_RUNS =
  "Here programs run on alphac’s interpreter. The Compiler tab only shows their compiled code.";

const panel = byId("machine", HTMLElement);

export class MachinePanel {
  language: Language = "alphabeta";
  /** The machine before the first step, which is drawn while there is no run. */
  #initial: { language: Language; machine: Machine } | null = null;
  /** Where the run last stood still. What differs from it has just changed. */
  #rested: Snapshot | null = null;
  #hasRun = false;

  setInitial(language: Language, machine: Machine): void {
    this.#initial = { language, machine };
    if (!this.#hasRun) this.show(null, false);
  }

  /** `next` is the source of the next instruction. */
  show(snapshot: Snapshot | null, isBlur: boolean, next = ""): void {
    const initial = this.#initial?.language === this.language ? this.#initial.machine : null;
    this.#hasRun = snapshot !== null;
    if (!snapshot) {
      this.#rested = null;
      if (initial) this.#draw(initial, initial);
    } else if (isBlur) {
      this.#draw(snapshot.machine, snapshot.machine);
    } else if (snapshot !== this.#rested) {
      this.#draw(snapshot.machine, this.#rested?.machine ?? initial ?? snapshot.machine, next);
      this.#rested = snapshot;
    }
  }

  #draw(now: Machine, before: Machine, next = ""): void {
    panel.replaceChildren(...DRAWINGS[this.language](now, before, next));
    if (this.#hasRun) return;
    const { summary } = catalogue[this.language];
    panel.prepend(element("p", "summary", summary, element("small", "", HOW_IT_RUNS)));
  }
}
