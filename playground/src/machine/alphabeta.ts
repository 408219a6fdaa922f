// AlphaBeta: five registers, and the parts of the memory that are in use.

import type { Machine } from "../engine/protocol.ts";
import { element } from "../ui/dom.ts";
import { cellsOf, grid, register, registerOf, section, withCharacter } from "./parts.ts";

const WIDTH = 8;
const ROWS_ALWAYS_SHOWN = 4;

export function drawAlphaBeta(now: Machine, before: Machine): HTMLElement[] {
  const registers = now.registers.map(({ name, value }) => {
    const box = register(name, now, before);
    box.classList.toggle("pointed", name === registerOf(now, "mode"));
    return /^r\d/.test(name) ? withCharacter(box, value) : box;
  });

  const { length, pointer } = cellsOf(now);
  const isInside = pointer !== null && pointer >= 0 && pointer < length;
  const note = isInside ? "the pointer’s is outlined" : "the pointer is outside them";
  return [
    section("Registers", "", element("ul", "boxes thirds", ...registers)),
    section("Memory", `${length} cells; ${note}`, grid(now, before, WIDTH, rows(now, before))),
  ];
}

/** The first address of each row that holds a value or the pointer, or has just been cleared. */
function rows(now: Machine, before: Machine): number[] {
  const { values, pointer } = cellsOf(now);
  const starts = new Set<number>();
  for (const [address, value] of values.entries()) {
    const isInUse = value !== "0" || cellsOf(before).values[address] !== "0" || address === pointer;
    if (isInUse || address < ROWS_ALWAYS_SHOWN * WIDTH) starts.add(address - (address % WIDTH));
  }
  return [...starts];
}
