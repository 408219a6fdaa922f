// The source's editor, with all that the rest of the page marks in it.

import { history, historyKeymap, standardKeymap } from "@codemirror/commands";
import { setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension, type Line, type Transaction } from "@codemirror/state";
import {
  EditorView,
  highlightSpecialChars,
  hoverTooltip,
  keymap,
  type Tooltip,
  type ViewUpdate,
} from "@codemirror/view";
import type { Analysis, Count, Meaning, Range } from "../engine/protocol.ts";
import { byId, element } from "../ui/dom.ts";
import { MOST_CHARACTERS, tooLarge } from "../ui/limit.ts";
import { complain } from "../ui/notice.ts";
import { counted, position, visible, withHint } from "../ui/wording.ts";
import { breakpoints, margin, places, toggleBreakpoint, within } from "./breakpoints.ts";
import { colourByCount, colourByMeaning, hottest } from "./colours.ts";
import { Layer, mark, reveal } from "./marks.ts";

const atCursor = byId("at-cursor", HTMLElement);
const legend = byId("legend", HTMLElement);

/** Its events are the user's: `edit`, `cursor`, and `breakpoints` if only those have changed. */
export class Editor extends EventTarget {
  readonly #view: EditorView;
  readonly #extensions: Extension;
  readonly #colours = new Layer();
  readonly #heat = new Layer();
  readonly #next = new Layer();
  readonly #origin = new Layer();
  #meanings: Meaning[] = [];
  #starts: number[] = [];
  #counts: Count[] = [];

  constructor(parent: HTMLElement) {
    super();
    this.#extensions = [
      keymap.of([...standardKeymap, ...historyKeymap]),
      history(),
      margin,
      highlightSpecialChars(),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Program", tabindex: "0" }),
      EditorState.transactionFilter.of(refuseIfHuge),
      EditorView.updateListener.of((update) => this.#notice(update)),
      hoverTooltip((_, offset, side) => this.#tooltip(side < 0 ? offset - 1 : offset), {
        hideOnChange: true,
        hoverTime: 150,
      }),
      [this.#next, this.#origin, this.#colours, this.#heat].map((layer) => layer.extension),
    ];
    this.#view = new EditorView({ parent });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** Shows another program. It has a history of its own, so Undo never brings the last one. */
  open(doc: string, offsets: number[]): void {
    const extensions = [this.#extensions, breakpoints.init((state) => within(state, offsets))];
    this.#view.setState(EditorState.create({ doc, extensions }));
    this.#view.scrollDOM.scrollTop = 0;
    this.#meanings = [];
    this.#describeCursor();
  }

  get cursor(): number {
    return this.#view.state.selection.main.head;
  }

  slice({ from, to }: Range): string {
    return this.#view.state.sliceDoc(from, to);
  }

  lineAt(offset: number): Line {
    return this.#view.state.doc.lineAt(offset);
  }

  get breakpoints(): number[] {
    return this.#view.state.field(breakpoints);
  }

  get breakpointPlaces(): string[] {
    return places(this.#view.state);
  }

  /** Sets or removes a breakpoint on the instruction at the cursor. */
  toggleBreakpoint(): void {
    const { cursor } = this;
    const { from, to } = this.#meaningAtCursor()?.range ?? { from: cursor, to: cursor + 1 };
    const inside = this.#starts.filter((start) => from < start && start < to);
    toggleBreakpoint(this.#view, {
      from: inside.findLast((start) => start <= cursor) ?? from,
      to: (inside.find((start) => start > cursor) ?? to) - 1,
    });
  }

  goTo(range: Range): void {
    this.#view.dispatch({ selection: { anchor: range.from }, scrollIntoView: true });
    this.#view.focus();
  }

  showAnalysis({ problems, meanings, starts }: Analysis): void {
    const diagnostics = problems.flatMap((problem) => {
      const { range, severity } = problem;
      return range
        ? [{ from: range.from, to: range.to, severity, message: withHint(problem) }]
        : [];
    });
    this.#view.dispatch(setDiagnostics(this.#view.state, diagnostics));

    // A program with an error has no meanings. Its old colours stay, so that typing does not flash.
    if (meanings.length > 0) this.#colours.show(this.#view, colourByMeaning(meanings));
    this.#view.dom.parentElement?.classList.toggle("understood", meanings.length > 0);
    this.#meanings = meanings;
    this.#starts = starts;
    this.#describeCursor();
  }

  /** Marks the instruction that runs next, or the one that could not. */
  showNext(range: Range | null, kind: "next" | "fault"): void {
    this.#next.show(this.#view, range ? mark(kind, range) : []);
    if (range) reveal(this.#view, range.from);
  }

  /** Marks the source of a line of generated code, until the cursor moves. */
  showOrigin(range: Range | null): void {
    this.#origin.show(this.#view, range ? mark("origin", range) : []);
    if (range) reveal(this.#view, range.from);
  }

  showCounts(counts: Count[]): void {
    this.#counts = counts;
    this.#heat.show(this.#view, colourByCount(counts));
    legend.hidden = counts.length === 0;
    legend.replaceChildren(
      "Ran once ",
      element("span", ""),
      ` ${counted(hottest(counts), "time")}`,
    );
    this.#describeCursor();
  }

  #notice(update: ViewUpdate): void {
    if (update.docChanged) {
      this.#meanings = [];
      this.dispatchEvent(new Event("edit"));
    } else if (update.state.field(breakpoints) !== update.startState.field(breakpoints)) {
      this.dispatchEvent(new Event("breakpoints"));
    }
    if (update.selectionSet) {
      this.showOrigin(null);
      this.#describeCursor();
      this.dispatchEvent(new Event("cursor"));
    }
  }

  /** Where meanings nest, the last is the innermost. */
  #meaningAt(offset: number): Meaning | undefined {
    return this.#meanings.findLast(({ range }) => range.from <= offset && offset < range.to);
  }

  #meaningAtCursor(): Meaning | undefined {
    return this.#meaningAt(this.cursor) ?? this.#meaningAt(this.cursor - 1);
  }

  #describe({ range, text }: Meaning): string {
    const count = this.#counts.find((counted) => counted.range.from === range.from)?.count;
    return visible(text) + (count === undefined ? "" : ` · ran ${counted(count, "time")}`);
  }

  /** Does for a keyboard or a finger what the tooltip does for a mouse. */
  #describeCursor(): void {
    const meaning = this.#meaningAtCursor();
    atCursor.textContent = meaning ? `${position(meaning.range)}  ${this.#describe(meaning)}` : "";
  }

  #tooltip(offset: number): Tooltip | null {
    const meaning = this.#meaningAt(offset);
    if (!meaning) return null;
    const dom = element("div", "meaning", this.#describe(meaning));
    return { pos: meaning.range.from, end: meaning.range.to, create: () => ({ dom }) };
  }
}

function refuseIfHuge(transaction: Transaction): Transaction | [] {
  if (transaction.newDoc.length <= MOST_CHARACTERS) return transaction;
  complain(tooLarge("That text"));
  return [];
}
