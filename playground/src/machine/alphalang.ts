// AlphaLang: the queue, and the alphabet as it now lies against the instructions.

import type { Cells, Machine } from "../engine/protocol.ts";
import { element } from "../ui/dom.ts";
import { counted } from "../ui/wording.ts";
import { cellsOf, labelled, register, type Scene, section, withCharacter } from "./parts.ts";
import { drawWheel } from "./wheel.ts";

export function drawAlphaLang(now: Machine, before: Machine, { next }: Scene): HTMLElement[] {
  const registers = now.registers.map(({ name }) => register(name, now, before));
  const hasTurned = now.alphabet[0]?.letter !== before.alphabet[0]?.letter;
  const wheel = drawWheel(now.alphabet, hasTurned, next);
  return [
    section("Queue", counted(cellsOf(now).length, "value"), queue(now, before)),
    section("Registers", "", element("ul", "boxes", ...registers)),
    section("Alphabet", "it turns to each letter that runs", wheel),
  ];
}

function queue(now: Machine, before: Machine): HTMLElement {
  const { values, back, length } = cellsOf(now);
  const omitted = length - values.length - back.length;
  const fresh = countFresh(cellsOf(now), cellsOf(before));
  const box = (value: string, index: number) => {
    const ends = [index === 0 ? "front" : "", index === length - 1 ? "back" : ""];
    const was = index < length - fresh ? value : "";
    return withCharacter(labelled(ends.filter(Boolean).join(", "), value, was), value);
  };

  const boxes = values.map(box);
  if (length === 0) boxes.push(element("li", "more", "empty"));
  if (omitted > 0) boxes.push(element("li", "more", counted(omitted, "other")));
  boxes.push(...back.map((value, offset) => box(value, length - back.length + offset)));
  return element("ol", "boxes queue", ...boxes);
}

/** How many values at the back are new. Of a long queue, only the back can be compared. */
function countFresh(now: Cells, before: Cells): number {
  const isWhole = now.back.length === 0 && before.back.length === 0;
  const end = (cells: Cells) => {
    const all = [...cells.values, ...cells.back];
    return isWhole ? all : all.slice(-Math.max(now.back.length, before.back.length));
  };
  const grown = Math.max(0, now.length - before.length);
  return Math.max(grown, end(now).length - countKept(end(now), end(before)));
}

/**
 * How many values at the front were there before. A pop moves every value, so places cannot be
 * compared: from [1, 2, 3] to [2, 3, 9], two are kept and only 9 is new.
 */
function countKept(now: string[], before: string[]): number {
  for (let kept = Math.min(now.length, before.length); kept > 0; kept--) {
    if (before.slice(-kept).every((value, index) => value === now[index])) return kept;
  }
  return 0;
}
