// The user's programs: their list, their storage, and tabs that share it.

import assert from "node:assert/strict";
import { portable, scenario } from "./harness.ts";

portable("a program survives a reload, with its input, options and breakpoints", async (user) => {
  await user.write("alphacode", "get word print word print 1000000", "two words");
  await user.tab.chord("F9");
  await user.setOption("--compat");
  await user.tab.reload();
  await user.seesSource("get word print word print 1000000");
  await user.press("Run");
  await user.seesStatus("Paused at a breakpoint.");
  await user.press("Continue");
  await user.seesEnd("two1e+06");
});

portable("neither another language nor an example loses the user's program", async (user) => {
  await user.write("alphacode", "print 7");
  await user.choose("Language", "iebel");
  await user.seesSource("print 7");
  await user.sees("#program-name", "hello.iebel");
  await user.choose("Example", "truth.iebel");
  await user.seesSource(/^# Writes a 0 once/);
  await user.press("Back to it");
  await user.seesSource("print 7");
});

portable("the user's input for an example makes it a program of their own", async (user) => {
  await user.loadExample("alphacode", "cat.ac");
  await user.seesPrograms();
  await user.tab.fill("#input", "mine");
  await user.choose("Language", "iebel");
  await user.seesSource(/200 72 -2/);
  await user.openProgram("alphaCode");
  await user.press("Run");
  await user.seesEnd("mine\n");
});

portable("the list drops no program, however many there are", async (user) => {
  const sources = Array.from({ length: 12 }, (_, number) => `program ${number}`);
  for (const source of sources) {
    await user.paste(source);
    await user.choose("Example", "hello.abc");
  }
  await user.tab.reload();
  await user.seesPrograms(...sources.toReversed());
  await user.openProgram("program 0");
  await user.seesSource("program 0");
});

scenario("a program is made, renamed and deleted in the list", async (user) => {
  await user.write("alphacode", "print 1");
  await user.press("Programs");
  await user.press("New");
  await user.seesSource("");
  await user.paste("print 2");
  await user.press("Programs");
  await user.sees("#programs input", "program.ac hello.ac", " ");
  await user.tab.fill("#programs [aria-current=true] input", "<u>two");
  await user.press("Close");
  await user.tab.reload();
  await user.sees("#program-name", "<u>two.ac");

  await user.press("Programs");
  for (const [answer, left] of [
    ["dismiss", 2],
    ["accept", 1],
  ] as const) {
    user.page.once("dialog", (dialog) => dialog[answer]());
    await user.page.getByRole("button", { name: "Delete" }).first().click();
    await user.seesCount("#programs li", left);
  }
  await user.seesSource("print 1");
  await user.tab.reload();
  await user.seesPrograms("print 1");
});

portable("typing in two tabs in turn keeps both programs, and all others", async (user) => {
  await user.paste("earlier");
  await user.choose("Example", "cat.abc");
  await user.paste("a");
  const other = await user.inAnotherTab();
  await other.seesSource("a");
  await other.paste("b");
  await user.sees("#notice-text", /^Another tab has changed cat.abc.*now cat-2.abc/);
  for (let turn = 1; turn <= 5; turn++) {
    await user.paste(`a${turn}`);
    await other.paste(`b${turn}`);
  }
  await other.seesPrograms("b5", "a5", "earlier");
});

portable("a reload brings the tab's own program, whatever another has written", async (user) => {
  await user.write("alphacode", "print 1", "mine");
  await user.tab.goto(user.server.elsewhere);
  const other = await user.inAnotherTab();
  await other.write("alphacode", "print 2");
  await other.tab.close();
  await user.go();
  await user.seesSource("print 1");
  await user.sees("#input", "mine");
  await user.seesPrograms("print 2", "print 1");
});

portable("a tab with an unedited example keeps it through a reload", async (user) => {
  await user.loadExample("iebel", "truth.iebel");
  await (await user.inAnotherTab()).write("alphacode", "print 2");
  await user.tab.reload();
  await user.seesSource(/^# Writes a 0 once/);
});

portable(
  "a program that storage refuses is never called kept, until there is room",
  async (user) => {
    await user.fillStorage();
    await user.paste("aCM");
    await user.press("Share");
    await user.sees("#notice-text", /link/);
    await user.choose("Example", "cat.abc");
    await user.sees("#unkept", /^This browser has not kept hello.abc/);
    await user.openProgram("not kept");
    await user.seesSource("aCM");

    await user.tab.evaluate(() => localStorage.clear());
    await user.paste("aCMM");
    await user.sees("#unkept", "");
    await (await user.inAnotherTab()).seesSource("aCMM");
  },
);

scenario("with storage forbidden the page works, and asks before it is left", async (user) => {
  await user.page.addInitScript(() => {
    for (const name of ["localStorage", "sessionStorage"]) {
      Object.defineProperty(window, name, {
        get() {
          throw new DOMException("forbidden", "SecurityError");
        },
      });
    }
  });
  await user.tab.reload();
  await user.paste("aCM");
  await user.sees("#unkept", /has not kept/);
  const asked = user.page.waitForEvent("dialog");
  await user.tab.evaluate(() => void setTimeout(() => location.reload()));
  const dialog = await asked;
  await dialog.dismiss();
  assert.equal(dialog.type(), "beforeunload");
  await user.seesSource("aCM");
});

portable("one wide character does not halve the room for programs", async (user) => {
  for (const digit of "1234") {
    await user.paste(`€${`${digit.repeat(99)}\n`.repeat(9000)}`);
    await user.choose("Example", "hello.abc");
  }
  await user.sees("#unkept", "");
  await user.tab.reload();
  await user.seesPrograms(...[..."4321"].map((digit) => `€${digit.repeat(79)}`));
});

scenario("another example, language, file or link clears the output", async (user) => {
  const changes = [
    () => user.choose("Example", "cat.ac"),
    () => user.choose("Language", "iebel"),
    () => user.openFile("other.ac", Buffer.from("print 2")),
    () => user.go("iebel"),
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
  await user.sees("#notice-text", /under Programs/);
  await user.editor.press("a");
  await user.sees("#notice-text", "");
});
