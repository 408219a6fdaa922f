// Starts Chromium: `$CHROMIUM`, or the one on the path.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium, type Page } from "playwright-core";
import type { Tab } from "./tab.ts";

export function launch(): Promise<Browser> {
  const onPath = (process.env.PATH ?? "").split(delimiter).map((it) => join(it, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) throw new Error("install chromium, or set CHROMIUM to its path");

  // Chromium cannot have its sandbox as root.
  const chromiumSandbox = process.getuid?.() !== 0;
  return chromium.launch({ executablePath, chromiumSandbox, args: ["--disable-gpu"] });
}

export function tabOf(page: Page): Tab {
  return {
    goto: async (url) => void (await page.goto(url)),
    reload: async () => void (await page.reload()),
    back: async () => void (await page.goBack()),
    forward: async () => void (await page.goForward()),
    evaluate: (script, argument) => page.evaluate(script as never, argument),
    click: (selector) => page.locator(selector).click(),
    press: (name) => page.getByRole("button", { name, exact: true }).click(),
    async choose(name, option) {
      await page.getByRole("combobox", { name }).selectOption(option);
    },
    fill: (selector, text) => page.locator(selector).fill(text),
    type: (text) => page.keyboard.type(text),
    chord: (keys) => page.keyboard.press(keys),
    another: async () => tabOf(await page.context().newPage()),
    close: () => page.close(),
  };
}
