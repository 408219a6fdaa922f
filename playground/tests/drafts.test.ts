// The draft, the programs that were replaced, and what a replacement clears away.

import assert from "node:assert/strict";
import { scenario, server } from "./harness.ts";
import { User } from "./user.ts";

scenario("the draft survives a reload", async (user) => {
  await user.write("alphacode", "get word print word print 1000000", "two words");
  await user.setOption("--compat");
  await user.page.reload();
  await user.seesSource("get word print word print 1000000");
  await user.press("Run");
  await user.seesEnd("two1e+06");
});

scenario("neither another language nor an example loses the user's program", async (user) => {
  await user.write("alphacode", "print 7");
  await user.choose("Language", "iebel");
  await user.seesSource("print 7");
  await user.choose("Example", "cat.iebel");
  await user.choose("Example", "truth.iebel");
  await user.seesSource(/^# Writes a 0 once/);
  await user.press("Bring it back");
  await user.seesSource("print 7");
});

scenario("replaced programs stay in the menu, after Share and a reload", async (user) => {
  await user.write("alphacode", "get x print x", "mine");
  await user.choose("Example", "cat.ac");
  await user.editor.press("Space");
  await user.choose("Example", "hello.ac");
  await user.choose("Language", "iebel");
  await user.press("Share");
  await user.sees("#notice-text", /link/);
  await user.page.reload();
  await user.sees("#notice-text", /came from a link/);
  assert.equal(await user.page.locator("#example optgroup option").count(), 2);
  await user.chooseEarlier("get x print x (alphaCode, 13 characters)");
  await user.press("Run");
  await user.seesEnd("mine");
});

scenario("the menu keeps the last ten, and leaves the draft room in storage", async (user) => {
  const entries = user.page.locator("#example optgroup option");
  for (let number = 0; number < 11; number++) {
    await user.paste(`program ${number}`);
    await user.choose("Example", "hello.abc");
  }
  await user.sees("#example optgroup", /^program 10 .*program 1 /);
  assert.equal(await entries.count(), 10);

  for (let number = 0; number < 6; number++) {
    await user.paste(`${number}`.repeat(1_000_000));
    await user.choose("Example", "hello.abc");
  }
  await user.sees("#notice-text", /^Your own program was replaced/);
  await user.page.reload();
  await user.sees("#example optgroup", /^5{24}….*4{24}…/);
});

scenario("one tab does not lose the program of another", async (user) => {
  const other = new User(await user.page.context().newPage());
  await other.page.goto(server.url);
  await other.write("alphacode", "print 7");
  await other.page.close();
  await user.choose("Language", "iebel");
  await user.chooseEarlier("print 7");
  await user.seesSource("print 7");
});

scenario("without storage the page warns, and the menu still works", async (user) => {
  await user.page.evaluate(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await user.paste("aCM");
  await user.page.keyboard.type("M");
  await user.sees("#notice-text", /does not keep your draft/);
  await user.choose("Example", "hello.abc");
  await user.chooseEarlier("aCMM");
  await user.seesSource("aCMM");
});

scenario("another example, language, file or link clears the output", async (user) => {
  const changes = [
    () => user.choose("Example", "cat.ac"),
    () => user.choose("Language", "iebel"),
    () => user.openFile("other.ac", Buffer.from("print 2")),
    () => user.page.goto(`${server.url}#iebel`),
  ];
  for (const change of changes) {
    await user.write("alphacode", 'let n 3000 :a print "\\n" less n gotoifisgtr n 0 a');
    await user.press("Run");
    await user.seesStatus(/^Ended/);
    assert(await user.page.getByText("Save all").isVisible());
    await change();
    await user.sees("#output", "");
    assert(await user.page.getByText("Save all").isHidden());
  }
});

scenario("an edit takes away a notice that it has made old", async (user) => {
  await user.paste("a".repeat(1_000_001));
  await user.sees("#notice-text", /too large/);
  await user.paste("aCM");
  await user.sees("#notice-text", "");

  await user.choose("Example", "hello.abc");
  await user.sees("#notice-text", /replaced/);
  await user.editor.press("Control+z");
  await user.sees("#notice-text", "");
});
