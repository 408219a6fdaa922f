// Alphaton: the tape with its current cell, and what has been saved.

import type { Machine } from "../engine/protocol.ts";
import { element } from "../ui/dom.ts";
import { counted } from "../ui/wording.ts";
import { cellOf, cellsOf, labelled, register, section } from "./parts.ts";

/** The digits that fit one column of the tape, and two. */
const NARROW_DIGITS = 5;
const WIDE_DIGITS = 11;

export function drawAlphaton(now: Machine, before: Machine): HTMLElement[] {
  const { first, values, length, pointer } = cellsOf(now);
  const cells = values.map((value, offset) => {
    const index = first + offset;
    const box = labelled(String(index + 1), value, cellOf(before, index));
    box.classList.toggle("pointed", index === pointer);
    if (value.length > WIDE_DIGITS) box.classList.add("whole-row");
    else if (value.length > NARROW_DIGITS) box.classList.add("wide");
    return box;
  });

  const part = values.length < length ? `${first + 1} to ${first + values.length} of ` : "";
  const note = `${part}${counted(length, "cell")}`;
  const registers = now.registers.map(({ name }) => register(name, now, before));
  return [
    section("Tape", note, element("ol", "tape", ...cells)),
    section("Registers", "", element("ul", "boxes", ...registers)),
  ];
}
