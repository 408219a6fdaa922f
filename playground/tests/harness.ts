// Gives each test a new visitor on the built page. In Chromium a test also fails if the page
// throws, logs an error, or asks for anything outside its own folder.
//
// With `$WEBDRIVER_BROWSER` and `$WEBDRIVER_URL`, only the portable tests run, in that browser.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { after, test } from "node:test";
import type { BrowserContextOptions } from "playwright-core";
import { PROJECT } from "../tools/paths.ts";
import { launch } from "./chromium.ts";
import { serve } from "./server.ts";
import type { Tab } from "./tab.ts";
import { User } from "./user.ts";
import { PATIENCE_MS, Visitor } from "./visitor.ts";

const { WEBDRIVER_BROWSER, WEBDRIVER_URL = "" } = process.env;
const webdriver = () => import("./webdriver.ts");
const driver =
  WEBDRIVER_BROWSER && (await (await webdriver()).connect(WEBDRIVER_BROWSER, WEBDRIVER_URL));
const browser = driver ? null : await launch();

after(() => (driver ? driver.quit() : browser?.close()));

/** A test for Chromium alone. */
export function scenario(
  name: string,
  act: (user: User) => Promise<void>,
  settings: BrowserContextOptions = {},
): void {
  if (!browser) return;
  test(name, async (running) => {
    const server = await serve();
    // A server that outlived a crash of the browser would keep the process from ending.
    running.after(() => server.close());
    const context = await browser.newContext(settings);
    const troubles: string[] = [];
    context.setDefaultTimeout(PATIENCE_MS);
    context.on("weberror", (error) => troubles.push(String(error.error().stack)));
    context.on("console", (message) => {
      const isStaged = server.faults.size > 0 && message.text().startsWith("Failed to load");
      if (message.type() === "error" && !isStaged) troubles.push(message.text());
    });
    context.on("request", (request) => {
      const isOwn = [server.url, "blob:", "file:"].some((start) => request.url().startsWith(start));
      if (!isOwn) troubles.push(`asked for ${request.url()}`);
    });

    try {
      await visit(new User(await context.newPage(), server), act);
    } finally {
      await context.close();
      assert.deepEqual(troubles, []);
    }
  });
}

/** A test for every browser. The `settings` are Chromium's. */
export function portable(
  name: string,
  act: (visitor: Visitor) => Promise<void>,
  settings: BrowserContextOptions = {},
): void {
  scenario(name, act, settings);
  if (!driver) return;
  test(name, async () => {
    const server = await serve();
    const tabs = new Set<Tab>();
    try {
      await visit(new Visitor(await (await webdriver()).openTab(driver, tabs), server), act);
    } finally {
      server.close();
      for (const tab of tabs) await tab.close();
    }
  });
}

async function visit<V extends Visitor>(visitor: V, act: (visitor: V) => Promise<void>) {
  await visitor.go();
  await visitor.checked();
  await act(visitor);
}

/** What the native command prints. It is `$ALPHAC`, or the one that `cargo build` makes. */
export function alphacIn(cwd: string, ...words: string[]): Buffer {
  const command = process.env.ALPHAC ?? join(PROJECT, "target", "debug", "alphac");
  return execFileSync(command, words, { cwd, maxBuffer: 1 << 26 });
}

export function alphac(...words: string[]): string {
  return alphacIn(PROJECT, ...words).toString();
}
