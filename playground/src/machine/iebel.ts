// IEBEL: all 256 bytes, and the two that the next instruction compares.

import type { Machine } from "../engine/protocol.ts";
import { element } from "../ui/dom.ts";
import { cellOf, cellsOf, grid, labelled, type Scene, section, withCharacter } from "./parts.ts";

export function drawIebel(now: Machine, before: Machine, { isNarrow }: Scene): HTMLElement[] {
  const width = isNarrow ? 8 : 16;
  const starts = Array.from({ length: cellsOf(now).length / width }, (_, row) => row * width);
  const bytes = grid(now, before, width, starts);

  const operands = now.registers.map(({ name, value: address }) => {
    bytes.querySelector(`[data-name="${address}"]`)?.classList.add(`operand-${name}`);
    const value = cellOf(now, Number(address)) ?? "";
    const box = withCharacter(labelled(`${name}: r[${address}]`, value), value);
    box.classList.add(`operand-${name}`);
    return box;
  });
  if (operands.length === 0) operands.push(element("li", "more", "No instruction is next."));
  return [
    section("Operands", "of the next instruction", element("ul", "boxes operands", ...operands)),
    section("Registers", `${cellsOf(now).length} bytes`, bytes),
  ];
}
