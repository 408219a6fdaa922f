// Answering a program that reads.

import assert from "node:assert/strict";
import { portable, scenario } from "./harness.ts";

scenario(
  "each line of a pasted answer is a line of input",
  async (user) => {
    await user.loadExample("alphacode", "cat.ac");
    await user.page.locator("#input").fill("");
    await user.press("Run");
    await user.seesStatus("Waiting for input.");
    const paste = async (text: string) => {
      await user.page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
      await user.page.keyboard.press("Control+v");
    };
    await paste("a".repeat(1_000_001));
    await user.sees("#notice-text", /^That answer is too large/);
    for (const text of ["one\ntwo", "three\r\nfour\r\n"]) {
      await paste(text);
      await user.page.keyboard.press("Enter");
    }
    await user.sees("#notice-text", "");
    await user.press("End input");
    await user.seesEnd("one\ntwo\nthree\nfour\n");
  },
  { permissions: ["clipboard-read", "clipboard-write"] },
);

scenario("one Enter too many neither starts anew nor edits the program", async (user) => {
  await user.write("alphacode", "get x print x");
  const starts = [
    () => user.press("Run"),
    () => user.press("Play"),
    () => user.editor.press("Control+Enter"),
  ];
  for (const start of starts) {
    await start();
    await user.seesStatus("Waiting for input.");
    await user.page.keyboard.type("hi\n");
    await user.seesEnd("hi");
    await user.page.keyboard.press("Enter");
    assert.match(await user.read("#status-message"), /^Ended/);
  }

  // Stepping goes on from the keyboard.
  await user.press("Reset");
  await user.press("Step", 2);
  await user.seesStatus("Waiting for input.");
  await user.page.keyboard.type("hi\n");
  await user.seesStatus("Paused.");
  await user.page.keyboard.press("Enter");
  await user.seesEnd("hi");
});

scenario("answers stay in view, are read again after Back, and can be mended", async (user) => {
  await user.write("alphaton", "AAp Ip");
  await user.press("Run");
  await user.seesStatus("Waiting for input.");
  await user.page.keyboard.type("12x\n");
  await user.seesStatus(/^Fault/);
  await user.press("Back");
  await user.seesStatus("Paused.");
  await user.press("Continue");
  await user.seesStatus(/^Fault/);
  await user.sees("#answers-text", "12x\n");

  await user.press("Edit");
  await user.page.keyboard.press("Backspace");
  await user.page.keyboard.press("Backspace");
  assert.equal(await user.page.locator("#input").inputValue(), "12");
  assert(await user.page.locator("#answers").isHidden());
  await user.press("Run");
  await user.seesEnd("212");
});

portable("neither Input nor Ctrl+Enter ends a run that waits for an answer", async (user) => {
  await user.write("alphacode", "get x print x get y get z print y print z");
  await user.press("Run");
  await user.seesStatus("Waiting for input.");
  await user.tab.type("a\n");
  // The second question comes with this output, and takes the focus.
  await user.sees("#output", "a");
  await user.tab.fill("#input", "later");
  await user.tab.fill("#answer", "b");
  await user.tab.chord("Control+Enter");
  await user.tab.type("c\n");
  await user.seesEnd("abc");
  await user.press("Edit");
  await user.sees("#input", "a\nb\nc\nlater");
});

scenario("a double click on Send answers once", async (user) => {
  await user.loadExample("alphacode", "cat.ac");
  await user.tab.fill("#input", "");
  await user.press("Run");
  await user.tab.fill("#answer", "once");
  await user.page.getByRole("button", { name: "Send" }).dblclick();
  await user.press("End input");
  await user.seesEnd("once\n");
});
