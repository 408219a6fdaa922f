// A visitor in Chromium, whose driver can also reach files, the clock and the network.

import { readFileSync } from "node:fs";
import type { Locator, Page } from "playwright-core";
import { tabOf } from "./chromium.ts";
import type { Server } from "./server.ts";
import { Visitor } from "./visitor.ts";

export class User extends Visitor {
  readonly page: Page;
  readonly editor: Locator;

  constructor(page: Page, server: Server) {
    super(tabOf(page), server);
    this.page = page;
    this.editor = page.getByRole("textbox", { name: "Program" });
  }

  async openFile(name: string, buffer: Buffer): Promise<void> {
    const chooser = this.page.waitForEvent("filechooser");
    await this.press("Open");
    await (await chooser).setFiles({ name, buffer, mimeType: "application/octet-stream" });
  }

  /** The file that `act` has the browser save. */
  async receive(act: () => Promise<void>): Promise<{ name: string; bytes: Buffer }> {
    const [download] = await Promise.all([this.page.waitForEvent("download"), act()]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }

  async clickMargin(line: number): Promise<void> {
    await this.page.locator("#source .cm-gutter").getByText(`${line}`, { exact: true }).click();
  }
}
