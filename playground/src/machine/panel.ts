// The panel in which the machine is drawn.

import { catalogue } from "../catalogue.ts";
import type { Language, Machine, PlainLanguage, Snapshot } from "../engine/protocol.ts";
import { byId, element } from "../ui/dom.ts";
import { revealIn } from "../ui/screen.ts";
import { drawAlphaBeta } from "./alphabeta.ts";
import { drawAlphaCode } from "./alphacode.ts";
import { drawAlphaLang } from "./alphalang.ts";
import { drawAlphaton } from "./alphaton.ts";
import { drawIebel } from "./iebel.ts";
import type { Drawing } from "./parts.ts";

const DRAWINGS: Record<PlainLanguage, Drawing> = {
  alphabeta: drawAlphaBeta,
  alphalang: drawAlphaLang,
  alphaton: drawAlphaton,
  alphacode: drawAlphaCode,
  iebel: drawIebel,
};

const HOW_IT_RUNS =
  "Here programs run on alphac’s interpreter. The Compiler tab only shows their compiled code.";

/** Below this many pixels, a row of sixteen bytes cannot be read. */
const NARROW_WIDTH = 470;

/** What the user looks for after a step, with the most wanted first. */
const ACTIVE = [
  ".tape .pointed",
  ".queue .changed:last-child",
  "td.changed",
  ".changed",
  "td.pointed",
  "td.operand-a",
];

const panel = byId("machine", HTMLElement);

export class MachinePanel {
  #language: Language = "alphabeta";
  /** The machine before the first step, which is drawn while there is no run. */
  #initial: { language: Language; machine: Machine } | null = null;
  /** Where the run last stood still. What differs from it has just changed. */
  #rested: Snapshot | null = null;
  #hasRun = false;
  #redraw = () => {};
  #isNarrow = false;

  constructor() {
    new ResizeObserver(() => {
      const isNarrow = panel.clientWidth < NARROW_WIDTH;
      if (panel.hidden || isNarrow === this.#isNarrow) return;
      this.#isNarrow = isNarrow;
      // A change of size in here would be reported as an error.
      requestAnimationFrame(() => this.#redraw());
    }).observe(panel);
  }

  set language(language: Language) {
    if (language === this.#language) return;
    this.#language = language;
    this.show(null, false);
  }

  setInitial(language: Language, machine: Machine): void {
    this.#initial = { language, machine };
    if (!this.#hasRun) this.show(null, false);
  }

  /** `next` is the source of the next instruction. */
  show(snapshot: Snapshot | null, isBlur: boolean, next = ""): void {
    const initial = this.#initial?.language === this.#language ? this.#initial.machine : null;
    this.#hasRun = snapshot !== null;
    if (!snapshot) {
      this.#rested = null;
      if (initial) this.#draw(initial, initial);
      else this.#write(this.#summary());
    } else if (isBlur) {
      this.#draw(snapshot.machine, snapshot.machine);
    } else if (snapshot !== this.#rested) {
      this.#draw(snapshot.machine, this.#rested?.machine ?? initial ?? snapshot.machine, next);
      this.#rested = snapshot;
    }
  }

  showLost(): void {
    this.#hasRun = true;
    this.#write(element("p", "summary", "The run’s machine is lost."));
  }

  #write(text: HTMLElement): void {
    this.#redraw = () => {};
    panel.replaceChildren(text);
  }

  #draw(now: Machine, before: Machine, next = ""): void {
    this.#redraw = () => this.#draw(now, before, next);
    const scene = { next, isNarrow: this.#isNarrow };
    panel.replaceChildren(...DRAWINGS[catalogue[this.#language].plain](now, before, scene));
    const [active] = ACTIVE.flatMap((selector) => panel.querySelector(selector) ?? []);
    if (!this.#hasRun) panel.prepend(this.#summary());
    else if (active) revealIn(panel, active);
  }

  #summary(): HTMLElement {
    const { summary } = catalogue[this.#language];
    return element("p", "summary", summary, element("small", "", HOW_IT_RUNS));
  }
}
