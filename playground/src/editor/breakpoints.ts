// Breakpoints. A click in the margin sets one for a line. Many of these programs are a single
// line, so one can also stand before any instruction.

import { type EditorState, MapMode, RangeSet, StateEffect, StateField } from "@codemirror/state";
import {
  type BlockInfo,
  Decoration,
  EditorView,
  GutterMarker,
  gutterLineClass,
  lineNumbers,
} from "@codemirror/view";

const replace = StateEffect.define<number[]>();

/** Offsets in the source, which move with the text and go when it is deleted. */
export const breakpoints = StateField.define<number[]>({
  create: () => [],
  update(offsets, transaction) {
    const replacement = transaction.effects.find((effect) => effect.is(replace));
    if (replacement) return replacement.value;
    if (!transaction.docChanged) return offsets;
    const moved = offsets.map((offset) =>
      transaction.changes.mapPos(offset, 1, MapMode.TrackAfter),
    );
    return moved.filter((offset) => offset !== null);
  },
});

class Dot extends GutterMarker {
  override elementClass = "has-breakpoint";
}

const dots = gutterLineClass.compute([breakpoints, "doc"], (state) => {
  const starts = state.field(breakpoints).map((offset) => state.doc.lineAt(offset).from);
  const markers = [...new Set(starts)].map((start) => new Dot().range(start));
  return RangeSet.of(markers, true);
});

const ticks = EditorView.decorations.compute([breakpoints, "doc"], (state) => {
  const tick = Decoration.mark({ class: "breakpoint" });
  const inText = state.field(breakpoints).filter((offset) => offset < state.doc.length);
  const marks = inText.map((offset) => tick.range(offset, offset + 1));
  return Decoration.set(marks, true);
});

function clickMargin(view: EditorView, line: BlockInfo): boolean {
  toggleBreakpoint(view, line);
  return true;
}

export const margin = [
  breakpoints,
  dots,
  ticks,
  lineNumbers({ domEventHandlers: { click: clickMargin } }),
];

/** Removes the breakpoints from `from` through `to`, or if there are none sets one at `from`. */
export function toggleBreakpoint(view: EditorView, { from, to }: { from: number; to: number }) {
  const before = view.state.field(breakpoints);
  const others = before.filter((offset) => offset < from || offset > to);
  view.dispatch({
    effects: replace.of(others.length < before.length ? others : [...before, from]),
  });
}

/** Those of some stored `offsets` that are in the text. */
export function within(state: EditorState, offsets: number[]): number[] {
  return offsets.filter((offset) => offset >= 0 && offset <= state.doc.length);
}

/** Each breakpoint as `LINE:COLUMN`, with columns in characters as alphac counts them. */
export function places(state: EditorState): string[] {
  return state.field(breakpoints).map((offset) => {
    const line = state.doc.lineAt(offset);
    return `${line.number}:${[...state.sliceDoc(line.from, offset)].length + 1}`;
  });
}
