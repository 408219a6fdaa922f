// AlphaLang's alphabet as a cipher wheel. The instructions stay in their places, and the letters
// turn so that the origin is at the top.

import type { Letter } from "../engine/protocol.ts";

const RADIUS = 104;

function shape(tag: string, attributes: Record<string, string | number>, text = ""): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(text);
  return made;
}

/** `next` is the letter that runs next, if one does. */
export function drawWheel(alphabet: Letter[], hasTurned: boolean, next: string): SVGElement {
  const spoken = alphabet
    .filter(({ meaning }) => meaning)
    .map((it) => `${it.letter} ${it.meaning}`);
  const wheel = shape("svg", {
    class: "wheel",
    viewBox: "-124 -140 316 264",
    role: "img",
    "aria-label": `The origin is ${alphabet[0]?.letter}: ${spoken.join(", ")}`,
  });

  for (const [index, { letter, meaning }] of alphabet.entries()) {
    const angle = (2 * Math.PI * index) / alphabet.length;
    const at = (radius: number) => ({ x: radius * Math.sin(angle), y: -radius * Math.cos(angle) });
    const { x, y } = at(RADIUS);
    const name = index === 0 ? "origin" : meaning;

    const slot = shape("g", { "data-name": name });
    slot.classList.toggle("opcode", meaning !== "");
    slot.classList.toggle("turned", index === 0 && hasTurned);
    slot.append(
      shape("circle", { cx: x, cy: y, r: 11.5 }),
      shape("text", { class: "value", x, y }, letter),
      shape("text", { class: "name", ...at(RADIUS + (meaning ? 18 : 24)) }, name),
    );
    if (letter === next) {
      const tip = at(RADIUS - 17);
      slot.classList.add("chosen");
      slot.append(shape("line", { x2: tip.x, y2: tip.y }), shape("circle", { r: 4 }));
    }
    wheel.append(slot);
  }
  return wheel;
}
