// The generated code: a text that cannot be changed, whose lines know their source.

import { standardKeymap } from "@codemirror/commands";
import { EditorState, type Line, Transaction } from "@codemirror/state";
import {
  Decoration,
  EditorView,
  keymap,
  lineNumbers,
  MatchDecorator,
  ViewPlugin,
  type ViewUpdate,
} from "@codemirror/view";
import { Layer, reveal } from "../editor/marks.ts";
import type { Listing, Range } from "../engine/protocol.ts";
import { position } from "../ui/wording.ts";

/** Colours comments, the labels of blocks, and the name of each operation. */
const tokens = new MatchDecorator({
  regexp:
    /(?<comment>(?<=^| {2}); .*)|(?<label>\b(?:block|label)\d+)|(?<=^ +(?:\S+ = )?)[a-z][\w.]*\b(?!,| =)/g,
  decoration: ({ groups }) => {
    const className = groups?.comment ? "idle" : groups?.label ? "jump" : "stream";
    return Decoration.mark({ class: className });
  },
});

const colours = ViewPlugin.define(
  (view) => ({
    marks: tokens.createDeco(view),
    update(update: ViewUpdate) {
      this.marks = tokens.updateDeco(update, this.marks);
    },
  }),
  { decorations: (plugin) => plugin.marks },
);

export class ListingView {
  /** Gets the source of the line that the user has chosen here. */
  onChoose: (origin: Range | null) => void = () => {};
  readonly #view: EditorView;
  readonly #chosen = new Layer();
  #origins: (Range | null)[] = [];

  constructor(parent: HTMLElement) {
    const extensions = [
      EditorState.readOnly.of(true),
      EditorView.contentAttributes.of({
        "aria-label": "Generated code",
        inputmode: "none",
        tabindex: "0",
      }),
      keymap.of(standardKeymap),
      lineNumbers({ formatNumber: (number, state) => this.#label(number, state) }),
      EditorView.updateListener.of((update) => this.#notice(update)),
      colours,
      this.#chosen.extension,
    ];
    this.#view = new EditorView({ parent, extensions });
  }

  show({ text, origins }: Listing): void {
    this.#origins = origins;
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert: text } });
    this.#chosen.show(this.#view, []);
  }

  /**
   * Marks the code from a source line, and more strongly that from the instruction at `offset`.
   * Returns how many lines are marked.
   */
  markFrom(source: Line, offset: number, scrolls: boolean): number {
    const marked: { start: number; isExact: boolean }[] = [];
    for (const [index, origin] of this.#origins.entries()) {
      if (!origin || origin.from > source.to || origin.to <= source.from) continue;
      const isExact = origin.from <= offset && offset < origin.to;
      marked.push({ start: this.#view.state.doc.line(index + 1).from, isExact });
    }

    const lines = marked.map(({ start, isExact }) => {
      return Decoration.line({ class: isExact ? "from-line exact" : "from-line" }).range(start);
    });
    this.#chosen.show(this.#view, lines);
    const first = marked.find(({ isExact }) => isExact) ?? marked[0];
    if (first && scrolls) {
      // The view goes to its cursor when it gets the focus.
      this.#view.dispatch({ selection: { anchor: first.start } });
      reveal(this.#view, first.start, "start");
    }
    return marked.length;
  }

  /** Where the first instruction that gave code starts. */
  get firstOrigin(): number {
    const starts = this.#origins.flatMap((origin) => (origin ? [origin.from] : []));
    return starts.sort((a, b) => a - b)[0] ?? 0;
  }

  /** The margin has each line's place in the source, in place of its own number. */
  #label(number: number, state: EditorState): string {
    // CodeMirror asks for a number past the end, to learn how wide the margin must be.
    if (number > state.doc.lines) return "00:00";
    const origin = this.#origins[number - 1];
    return origin ? position(origin) : "";
  }

  #notice({ transactions, state }: ViewUpdate): void {
    if (!transactions.some((transaction) => transaction.annotation(Transaction.userEvent))) return;
    this.onChoose(this.#origins[state.doc.lineAt(state.selection.main.head).number - 1] ?? null);
  }
}
