// The pieces from which each machine is drawn.

import type { Cells, Machine } from "../engine/protocol.ts";
import { element } from "../ui/dom.ts";
import { visible } from "../ui/wording.ts";

export interface Scene {
  /** The source of the next instruction. */
  next: string;
  isNarrow: boolean;
}

/** Draws a machine so that what differs from `before` stands out. */
export type Drawing = (now: Machine, before: Machine, scene: Scene) => HTMLElement[];

const NO_CELLS: Cells = { length: 0, first: 0, values: [], back: [], pointer: null };

export function cellsOf(machine: Machine): Cells {
  return machine.cells ?? NO_CELLS;
}

export function registerOf(machine: Machine, name: string): string | undefined {
  return machine.registers.find((register) => register.name === name)?.value;
}

/** The value of cell `index`, if the engine's window has it. */
export function cellOf(machine: Machine, index: number): string | undefined {
  const { first, values } = cellsOf(machine);
  return values[index - first];
}

export function section(title: string, note: string, ...content: Element[]): HTMLElement {
  const heading = element("h3", "", title, " ", element("small", "", note));
  return element("section", "", heading, ...content);
}

/** Fills `box` with a value. A value that has changed is a `mark`, and tells what it was. */
export function holding<Box extends HTMLElement>(box: Box, value: string, was = value): Box {
  const isChanged = value !== was;
  box.append(element(isChanged ? "mark" : "span", "value", visible(value).replaceAll("\n", "↵")));
  box.classList.toggle("zero", value === "0");
  box.classList.toggle("changed", isChanged);
  if (isChanged && was) box.title = `was ${was}`;
  return box;
}

/** A box with a name over its value. */
export function labelled(name: string, value: string, was?: string): HTMLElement {
  const box = element("li", "box", element("span", "name", name));
  box.dataset.name = name;
  return holding(box, value, was);
}

/** Adds the character that `value` is the code of, if that is one of ASCII's visible ones. */
export function withCharacter(box: HTMLElement, value: string): HTMLElement {
  const code = Number(value);
  if (code > 32 && code < 127) box.append(element("small", "", `‘${String.fromCharCode(code)}’`));
  return box;
}

export function register(name: string, now: Machine, before: Machine): HTMLElement {
  return labelled(name, registerOf(now, name) ?? "", registerOf(before, name));
}

/** The cells in a table of `width` columns, with only the rows that start at `starts`. */
export function grid(now: Machine, before: Machine, width: number, starts: number[]): HTMLElement {
  const columns = Array.from({ length: width }, (_, column) => column);
  const table = element("table", `grid of-${width}`);
  const headings = columns.map((column) => element("th", "", `+${column}`));
  table.createTHead().append(element("tr", "", element("td", ""), ...headings));

  const body = table.createTBody();
  for (const [index, start] of starts.entries()) {
    const isAfterGap = index > 0 && starts[index - 1] !== start - width;
    const heading = element("th", "", String(start));
    heading.scope = "row";
    const row = element("tr", isAfterGap ? "after-gap" : "", heading);
    for (const address of columns.map((column) => start + column)) {
      const cell = element("td", address === cellsOf(now).pointer ? "pointed" : "");
      cell.dataset.name = String(address);
      row.append(holding(cell, cellOf(now, address) ?? "", cellOf(before, address)));
    }
    body.append(row);
  }
  return table;
}
