// What must leave the page responsive, with a clear message and the program not lost. Links have
// their own file.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { scenario } from "./harness.ts";
import type { User } from "./user.ts";

async function stillWorks(user: User): Promise<void> {
  await user.write("alphacode", "print 6");
  await user.press("Run");
  await user.seesEnd("6");
}

scenario("an endless loop leaves the page free, and an edit ends it", async (user) => {
  await user.write("alphacode", ":again goto again");
  await user.press("Run");
  await user.seesStatus(/until it ends or you press Stop/);
  await user.sees("#status-steps", /\d,\d{3} steps/);
  await user.openTab("Instructions");
  await user.editor.press("End");
  await user.page.keyboard.type(" # more");
  await user.seesSource(":again goto again # more");
  await user.seesStatus(/^Ready/);
  await stillWorks(user);
});

scenario("endless output pauses the run, and can be saved", async (user) => {
  const source = 'print "first" :again print "0123456789" goto again';
  await user.write("alphacode", source);
  await user.press("Run");
  await user.seesStatus(/^Paused after 1,\d{3},\d{3} bytes of output/);
  assert.equal((await user.read("#output")).length, 50_000);
  await user.seesSource(source);

  const download = user.page.waitForEvent("download");
  await user.press("Save all");
  const saved = readFileSync(await (await download).path(), "utf8");
  assert(saved.length >= 1_000_000);
  assert.equal(saved.replaceAll("0123456789", ""), "first");

  await user.press("Continue");
  await user.seesStatus(/^Paused after 2,/);
  const [count] = (await user.read("#status-message")).match(/[\d,]+ bytes/) ?? [];
  await user.sees("#output-cut-text", `${count} written. Only the latest are shown.`);

  await user.write("alphacode", ':again print "\\n" goto again');
  await user.press("Run");
  await user.seesStatus(/^Paused after/);
  assert.equal(await user.read("#output"), "\n".repeat(1999));
  await stillWorks(user);
});

scenario("a runaway integer meets its limit", async (user) => {
  await user.write("alphaton", "AA O sM C");
  await user.press("Run");
  await user.seesStatus(/^Stopped at 1:7: integer size limit reached/);
  await user.sees(".tape .pointed .value", /\(8388609 bits\)$/);
  await user.seesSource("AA O sM C");
  await stillWorks(user);
});

scenario("Stop ends even steps that take very long", async (user) => {
  // Each pass raises 3 to the ten millionth power.
  const source = "IsO EAAAm C";
  await user.write("alphaton", source, `10000000 ${"1 ".repeat(10_000)}`);
  await user.press("Run");
  await user.press("Stop");
  await user.seesStatus(/^Stopped/);
  await user.seesSource(source);
  await stillWorks(user);
});

scenario("a long Step can be stopped, and Stop answers at once", async (user) => {
  await user.write("alphaton", "IsO EAAAm C", "10000000 1");
  // A worker that has gone deaf is a step that never ends, on a machine of any speed.
  await user.press("Step", 2);
  await user.seesSteps(1);
  await user.page.evaluate(() => {
    Worker.prototype.postMessage = () => {};
  });
  await user.press("Step");
  await user.seesStatus(/^Running/);
  await user.page.clock.install({ time: 0 });
  await user.page.clock.pauseAt(3_600_000);
  await user.press("Stop");
  await user.seesStatus("Stopping…");
  await user.page.clock.runFor(2000);
  await user.seesStatus(/^Stopped during a long step/);
  await user.sees("#machine", "The run’s machine is lost.");
});

scenario("runaway data meets the memory limit", async (user) => {
  await user.write("alphacode", 'let s "x" :again cat s s goto again');
  await user.press("Run");
  await user.seesStatus(/memory limit reached/);
  await stillWorks(user);
});

scenario(
  "a huge paste or file is turned away",
  async (user) => {
    await user.write("alphabeta", "aCM");
    await user.paste("a".repeat(20_000_000));
    await user.sees("#notice-text", /^That text is too large/);
    await user.openFile("huge.abc", Buffer.alloc(1_000_001, "a"));
    await user.sees("#notice-text", /^huge.abc is too large/);
    await user.openFile("binary.abc", Buffer.from("a\0b"));
    await user.sees("#notice-text", /^binary.abc is refused at 1:2: .*NUL/);

    await user.page.evaluate(() => navigator.clipboard.writeText("a".repeat(2_000_000)));
    await user.page.locator("#input").press("Control+v");
    await user.sees("#notice-text", /^That input is too large/);
    assert.equal(await user.page.locator("#input").inputValue(), "");
    await user.seesSource("aCM");
  },
  { permissions: ["clipboard-read", "clipboard-write"] },
);

scenario("the largest program that is taken runs, and survives a reload", async (user) => {
  await user.write("alphabeta", `${"aC".repeat(499_999)}MM`);
  await user.page.reload();
  await user.press("Run");
  await user.seesEnd("499999499999");
});

scenario("a program's text and output are never markup", async (user) => {
  const markup = "<u>x</u>&amp;";
  await user.write("alphacode", `let <u> "${markup}" print <u> get y num y`, markup);
  await user.press("Run");
  await user.sees("#output", markup);
  await user.seesValue("<u>", `"${markup}"`);
  await user.editor.getByText("let").hover();
  await user.sees(".cm-tooltip", `<u> = "${markup}"`);
  await user.openTab("Compiler");
  await user.sees("#listing", /<u>/);
  assert.equal(await user.page.locator("u").count(), 0);

  await user.paste(markup);
  await user.press("Run");
  await user.seesStatus(/<u>x<\/u>&amp;/);
  await user.sees("#problems", /<u>x<\/u>&amp;/);
  await user.openFile("<u>.ac", Buffer.from("\0"));
  await user.sees("#notice-text", /^<u>\.ac/);
  assert.equal(await user.page.locator("u").count(), 0);
});
