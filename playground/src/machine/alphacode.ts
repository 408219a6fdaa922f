// alphaCode: the variables.

import type { Machine } from "../engine/protocol.ts";
import { element } from "../ui/dom.ts";
import { counted } from "../ui/wording.ts";
import { register, section } from "./parts.ts";

export function drawAlphaCode(now: Machine, before: Machine): HTMLElement[] {
  const boxes = now.registers.map(({ name, value }) => {
    const box = register(name, now, before);
    box.classList.toggle("string", value.startsWith('"'));
    box.classList.toggle("zero", value === "not set");
    return box;
  });
  if (boxes.length === 0) boxes.push(element("li", "more", "This program has none."));
  if (now.omitted > 0) boxes.push(element("li", "more", `and ${counted(now.omitted, "other")}`));
  return [section("Variables", "", element("ul", "variables", ...boxes))];
}
