// What someone does with the page in any browser, and what they see. Nothing here waits for a
// time, only for a state, so no test depends on speed.

import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import type { Language } from "../src/engine/protocol.ts";
import type { Server } from "./server.ts";
import type { Tab } from "./tab.ts";

/** How long to wait before a state is taken never to come. */
export const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 60_000);

/** Repeats `check` until it passes. */
export async function eventually(check: () => Promise<void>): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  while (true) {
    try {
      return await check();
    } catch (failure) {
      if (Date.now() > deadline) throw failure;
      await setTimeout(20);
    }
  }
}

export class Visitor {
  readonly tab: Tab;
  readonly server: Server;

  constructor(tab: Tab, server: Server) {
    this.tab = tab;
    this.server = server;
  }

  /** Goes to the page, or within it if it is open. */
  async go(fragment?: string): Promise<void> {
    await this.tab.goto(this.server.url + (fragment === undefined ? "" : `#${fragment}`));
  }

  /** Arrives from another page, so that this one loads anew. */
  async follow(fragment?: string): Promise<void> {
    await this.tab.goto(this.server.elsewhere);
    await this.go(fragment);
  }

  async inAnotherTab(): Promise<Visitor> {
    const other = new Visitor(await this.tab.another(), this.server);
    await other.go();
    return other;
  }

  async press(name: string, times = 1): Promise<void> {
    for (let count = 0; count < times; count++) await this.tab.press(name);
  }

  choose(name: string, option: string): Promise<void> {
    return this.tab.choose(name, option);
  }

  /** Opens the newest of the user's programs whose row has `text`. */
  async openProgram(text: string): Promise<void> {
    await this.press("Programs");
    const rows = await this.#texts("#programs li");
    const index = rows.findIndex((row) => row.includes(text));
    assert(index >= 0, `${text} is not among ${rows}`);
    await this.tab.click(`#programs li:nth-child(${index + 1}) button:first-of-type`);
  }

  /** Waits until the list of programs has these starts of sources, and no others. */
  async seesPrograms(...sources: string[]): Promise<void> {
    await this.press("Programs");
    await eventually(async () => assert.deepEqual(await this.#texts("#programs code"), sources));
    await this.press("Close");
  }

  openTab(name: string): Promise<void> {
    return this.tab.click(
      `[role=tab][aria-controls=${name === "Instructions" ? "manual" : name.toLowerCase()}]`,
    );
  }

  async write(language: Language, source: string, input = ""): Promise<void> {
    await this.choose("Language", language);
    await this.tab.fill("#input", input);
    await this.paste(source);
    await this.checked();
  }

  async loadExample(language: Language, file: string): Promise<void> {
    await this.choose("Language", language);
    await this.choose("Example", file);
    await this.checked();
  }

  async pressInEditor(keys: string): Promise<void> {
    await this.tab.evaluate(() =>
      document.querySelector<HTMLElement>("#source .cm-content")?.focus(),
    );
    await this.tab.chord(keys);
  }

  /** Pastes `text` over all that the editor holds. */
  async paste(text: string): Promise<void> {
    await this.pressInEditor("Control+a");
    await this.tab.evaluate((pasted) => {
      // Firefox empties the data that a script gives to a `ClipboardEvent`.
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", pasted);
      const event = Object.assign(new Event("paste", { cancelable: true }), { clipboardData });
      document.activeElement?.dispatchEvent(event);
    }, text);
  }

  /** Ticks the option with this flag, or types `value` into it. */
  async setOption(flag: string, value?: string): Promise<void> {
    const field = `#${flag.slice(2)}`;
    await this.tab.click("[popovertarget=options]");
    await (value === undefined ? this.tab.click(field) : this.tab.fill(field, value));
    await this.tab.chord("Escape");
  }

  /** Uses up the origin's quota. */
  fillStorage(): Promise<void> {
    return this.tab.evaluate(() => {
      for (let size = 2 ** 22, count = 0; size >= 1; ) {
        try {
          localStorage.setItem(`ballast${count++}`, "x".repeat(size));
        } catch {
          size /= 2;
        }
      }
    });
  }

  checked(): Promise<void> {
    return this.seesCount("#problems[aria-busy=false]", 1);
  }

  #texts(selector: string): Promise<string[]> {
    return this.tab.evaluate((css) => {
      const found = [...document.querySelectorAll(css)];
      return found.map((it) =>
        it.matches("input, textarea, select") ? (it as HTMLInputElement).value : it.textContent,
      );
    }, selector);
  }

  /** The text, or a field's value, of all that `selector` finds, joined. */
  async read(selector: string, separator = ""): Promise<string> {
    return (await this.#texts(selector)).join(separator);
  }

  async sees(selector: string, expected: string | RegExp, separator = ""): Promise<void> {
    await eventually(async () => {
      const text = await this.read(selector, separator);
      if (typeof expected === "string") assert.equal(text, expected);
      else assert.match(text, expected);
    });
  }

  seesCount(selector: string, count: number): Promise<void> {
    return eventually(async () => assert.equal((await this.#texts(selector)).length, count));
  }

  /** Waits until what `selector` finds is on the screen, and nothing covers or clips it. */
  seesOnScreen(selector: string): Promise<void> {
    const isOnScreen = (css: string) => {
      const found = document.querySelector(css);
      const box = found?.getClientRects()[0];
      if (!box) return false;
      const x = box.left + box.width / 2;
      return [box.top + 2, box.bottom - 2].every((y) =>
        found.contains(document.elementFromPoint(x, y)),
      );
    };
    return eventually(async () => assert(await this.tab.evaluate(isOnScreen, selector), selector));
  }

  seesSource(expected: string | RegExp): Promise<void> {
    return this.sees("#source .cm-line", expected, "\n");
  }

  seesStatus(expected: string | RegExp): Promise<void> {
    return this.sees("#status-message", expected);
  }

  seesSteps(count: number): Promise<void> {
    return this.sees("#status-steps", new RegExp(`^${count} steps?$`));
  }

  /** Waits for the end of the run. All its output must be there by then. */
  async seesEnd(output: string): Promise<void> {
    await this.seesStatus(/^Ended with status 0/);
    assert.equal(await this.read("#output"), output);
  }

  /** A register, cell or variable in the drawing of the machine. */
  seesValue(name: string, expected: string): Promise<void> {
    return this.sees(`#machine [data-name="${name}"] .value`, expected);
  }
}
