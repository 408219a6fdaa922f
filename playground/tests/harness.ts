// Gives each test a new visitor on the built page. A test also fails if the page throws, logs an
// error, or asks for anything outside its own folder.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { after, test } from "node:test";
import type { BrowserContextOptions } from "playwright-core";
import { PROJECT } from "../tools/paths.ts";
import { launch } from "./browser.ts";
import { serve } from "./server.ts";
import { PATIENCE_MS, User } from "./user.ts";

export const server = await serve();
const browser = await launch();

after(async () => {
  await browser.close();
  server.close();
});

export function scenario(
  name: string,
  act: (user: User) => Promise<void>,
  settings: BrowserContextOptions = {},
): void {
  test(name, async () => {
    const context = await browser.newContext(settings);
    const troubles: string[] = [];
    context.setDefaultTimeout(PATIENCE_MS);
    context.on("weberror", (error) => troubles.push(String(error.error().stack)));
    context.on("console", (message) => {
      if (message.type() === "error") troubles.push(message.text());
    });
    context.on("request", (request) => {
      if (!request.url().startsWith(server.url)) troubles.push(`asked for ${request.url()}`);
    });

    try {
      server.served.clear();
      const user = new User(await context.newPage());
      await user.page.goto(server.url);
      await user.checked();
      await act(user);
    } finally {
      await context.close();
      assert.deepEqual(troubles, []);
    }
  });
}

/** What the native command prints. It is `$ALPHAC`, or the one that `cargo build` makes. */
export function alphacBytes(...words: string[]): Buffer {
  const command = process.env.ALPHAC ?? join(PROJECT, "target", "debug", "alphac");
  return execFileSync(command, words, { cwd: PROJECT, maxBuffer: 1 << 26 });
}

export function alphac(...words: string[]): string {
  return alphacBytes(...words).toString();
}
