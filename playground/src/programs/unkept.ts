// The warning that storage has refused a program. It stays for as long as that is so.

import { byId } from "../ui/dom.ts";
import type { Library } from "./library.ts";

const bar = byId("unkept", HTMLElement);

export function connectUnkeptWarning(library: Library): void {
  library.addEventListener("change", () => {
    const names = library.unkept.map(({ name }) => name).join(", ");
    const advice = "Its storage is full or forbidden. Use Save, or delete some under Programs.";
    const text = names && `This browser has not kept ${names}. ${advice}`;
    // A screen reader speaks each time that this is set.
    if (bar.textContent !== text) bar.textContent = text;
    window.onbeforeunload = names ? (event) => event.preventDefault() : null;
  });
}
