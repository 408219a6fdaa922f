// AlphaLang: the queue, and the alphabet as it now lies against the instructions.

import type { Machine } from "../engine/protocol.ts";
import { element } from "../ui/dom.ts";
import { counted } from "../ui/wording.ts";
import { cellsOf, labelled, register, section, withCharacter } from "./parts.ts";
import { drawWheel } from "./wheel.ts";

export function drawAlphaLang(now: Machine, before: Machine, next: string): HTMLElement[] {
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
  const { values, length } = cellsOf(now);
  // What is new is at the back, which in a long queue is out of sight.
  const kept = length > values.length ? length : countKept(values, cellsOf(before).values);
  const boxes = values.map((value, index) => {
    const ends = [index === 0 ? "front" : "", index === length - 1 ? "back" : ""];
    const box = labelled(ends.filter(Boolean).join(", "), value, index < kept ? value : "");
    return withCharacter(box, value);
  });
  if (length === 0) boxes.push(element("li", "more", "empty"));
  if (length > values.length) {
    boxes.push(element("li", "more", `and ${counted(length - values.length, "other")}`));
  }
  return element("ol", "boxes queue", ...boxes);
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
