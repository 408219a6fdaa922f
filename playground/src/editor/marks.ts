// Layers of marks on a text, each of which is replaced as a whole.

import { type Extension, type Range, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";

export class Layer {
  readonly extension: Extension;
  readonly #replace = StateEffect.define<DecorationSet>();

  constructor() {
    this.extension = StateField.define<DecorationSet>({
      create: () => Decoration.none,
      update: (marks, transaction) => {
        const replacement = transaction.effects.find((effect) => effect.is(this.#replace));
        return replacement ? replacement.value : marks.map(transaction.changes);
      },
      provide: (field) => EditorView.decorations.from(field),
    });
  }

  show(view: EditorView, marks: Range<Decoration>[]): void {
    view.dispatch({ effects: this.#replace.of(Decoration.set(marks, true)) });
  }
}

/** The mark that gives a part of the text a class: none if the part is empty. */
export function mark(className: string, part: { from: number; to: number }): Range<Decoration>[] {
  if (part.from >= part.to) return [];
  return [Decoration.mark({ class: className }).range(part.from, part.to)];
}

/** Scrolls `offset` into the editor's view, but leaves the page where the user has put it. */
export function reveal(view: EditorView, offset: number, y: "nearest" | "start" = "nearest"): void {
  const { scrollX, scrollY } = window;
  const yMargin = Math.min(2 * view.defaultLineHeight, view.scrollDOM.clientHeight / 4);
  view.dispatch({ effects: EditorView.scrollIntoView(offset, { y, yMargin }) });
  // Asking for a place makes CodeMirror scroll now, and not at the next frame.
  view.coordsAtPos(offset);
  scrollTo(scrollX, scrollY);
}
