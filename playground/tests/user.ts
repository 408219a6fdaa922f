// What a user does with the page, and what they see. Nothing here waits for a time, only for a
// state, so no test depends on speed.

import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import type { Locator, Page } from "playwright-core";
import type { Language } from "../src/engine/protocol.ts";

/** How long to wait before a state is taken never to come. */
export const PATIENCE_MS = 60_000;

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

export class User {
  readonly page: Page;
  readonly editor: Locator;

  constructor(page: Page) {
    this.page = page;
    this.editor = page.getByRole("textbox", { name: "Program" });
  }

  async press(name: string, times = 1): Promise<void> {
    const button = this.page.getByRole("button", { name, exact: true });
    for (let count = 0; count < times; count++) await button.click();
  }

  async choose(name: string, option: string): Promise<void> {
    await this.page.getByRole("combobox", { name }).selectOption(option);
  }

  /** Chooses the earlier program that starts with `start`. */
  async chooseEarlier(start: string): Promise<void> {
    const entry = this.page.locator("#example optgroup option", { hasText: start });
    await this.choose("Example", await entry.evaluate((option: HTMLOptionElement) => option.value));
  }

  async openTab(name: string): Promise<void> {
    await this.page.getByRole("tab", { name }).click();
  }

  async write(language: Language, source: string, input = ""): Promise<void> {
    await this.choose("Language", language);
    await this.page.locator("#input").fill(input);
    await this.paste(source);
    await this.checked();
  }

  async loadExample(language: Language, file: string): Promise<void> {
    await this.choose("Language", language);
    await this.choose("Example", file);
    await this.checked();
  }

  /** Pastes `text` over all that the editor holds. */
  async paste(text: string): Promise<void> {
    await this.editor.press("Control+a");
    await this.editor.evaluate((editor, pasted) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", pasted);
      editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
    }, text);
  }

  /** Ticks the option with this flag, or types `value` into it. */
  async setOption(flag: string, value?: string): Promise<void> {
    await this.page.getByRole("button", { name: "Options" }).click();
    const field = this.page.getByLabel(flag);
    await (value === undefined ? field.check() : field.fill(value));
    await this.page.keyboard.press("Escape");
  }

  async openFile(name: string, buffer: Buffer): Promise<void> {
    const chooser = this.page.waitForEvent("filechooser");
    await this.press("Open");
    await (await chooser).setFiles({ name, buffer, mimeType: "application/octet-stream" });
  }

  async clickMargin(line: number): Promise<void> {
    await this.page.locator("#source .cm-gutter").getByText(`${line}`, { exact: true }).click();
  }

  async checked(): Promise<void> {
    await this.page.locator("#problems[aria-busy=false]").waitFor({ state: "attached" });
  }

  /** The text of all that `selector` finds, joined. */
  async read(selector: string, separator = ""): Promise<string> {
    return (await this.page.locator(selector).allTextContents()).join(separator);
  }

  async sees(selector: string, expected: string | RegExp, separator = ""): Promise<void> {
    await eventually(async () => {
      const text = await this.read(selector, separator);
      if (typeof expected === "string") assert.equal(text, expected);
      else assert.match(text, expected);
    });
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
