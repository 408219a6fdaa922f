// Run and Stop, input, output and faults, and what a first run costs.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { DIST } from "../tools/paths.ts";
import { portable, scenario } from "./harness.ts";
import { eventually } from "./visitor.ts";

scenario("a first run needs under 650 KiB, and the compiler comes with its view", async (user) => {
  await user.seesStatus(/interpreter/);
  await user.press("Run");
  await user.seesEnd("Hello, World!\n");

  assert(user.server.served.has("interpreter.wasm") && !user.server.served.has("compiler.wasm"));
  const sizes = [...user.server.served].map(
    (file) => gzipSync(readFileSync(join(DIST, file))).length,
  );
  const kibibytes = sizes.reduce((sum, size) => sum + size) / 1024;
  console.log(`a first run needs ${Math.ceil(kibibytes)} KiB gzipped`);
  assert(kibibytes < 650);

  await user.openTab("Compiler");
  await user.sees("#listing", /function/);
  assert(user.server.served.has("compiler.wasm"));
});

portable("output shows while the program still runs, and Stop leaves its machine", async (user) => {
  await user.write("alphacode", 'print "begun" let n 7 :again goto again');
  await user.press("Run");
  await user.sees("#output", "begun");
  await user.seesStatus(/^Running on the interpreter/);
  await user.press("Stop");
  await user.seesStatus("Stopped.");
  await user.seesValue("n", "7");
  await user.sees("#source .next", "goto again");
});

portable("a program that reads asks for its input, if none was given", async (user) => {
  await user.loadExample("alphacode", "cat.ac");
  await user.tab.fill("#input", "");
  await user.press("Run");
  await user.seesStatus("Waiting for input.");
  await user.tab.type("één\ntwee\n3\n");
  await user.sees("#output", "één\ntwee\n3\n");
  await user.press("End input");
  await user.seesEnd("één\ntwee\n3\n");
});

portable("Alphaton's questions are put in its own words, and can be called off", async (user) => {
  await user.write("alphaton", "r p I");
  await user.press("Run");
  for (const question of ["Min:", "Max:"]) {
    await user.sees("#question:not([hidden]) label", question);
    await user.tab.fill("#answer", "12");
    await user.press("Send");
  }
  await user.sees("#question:not([hidden]) label", "Integer:");
  await user.sees("#output", "12");
  await user.press("Stop");
  await user.seesStatus("Stopped.");
  await user.seesCount("#question[hidden]", 1);
});

portable("Alphaton's pause is made, and Stop cuts it short", async (user) => {
  await user.write("alphaton", "d p p", "1e9");
  await user.press("Run");
  await user.sees("#output", "0");
  await user.press("Stop");
  await user.seesStatus("Stopped.");
  await user.sees("#output", "0");
});

portable("a fault is marked in the source, after the output before it", async (user) => {
  await user.write("alphabeta", "aaCM\n😀 uM");
  await user.press("Run");
  await user.seesStatus(/^Fault at 2:3: .*zero/);
  await user.sees("#source .fault", "u");
  await user.sees("#output", "2");
  await user.seesValue("r1", "2");

  // An edit makes the mark out of date.
  await user.pressInEditor("g");
  await user.sees("#source .fault", "");
});

portable("the exit status is told", async (user) => {
  await user.write("alphacode", "exit 42");
  await user.press("Run");
  await user.seesStatus(/^Ended with status 42/);
});

portable("Escape closes the options, and only then stops the run", async (user) => {
  await user.write("alphacode", "get x print x");
  await user.press("Run");
  await user.seesStatus("Waiting for input.");
  await user.tab.click("[popovertarget=options]");
  await user.tab.chord("Escape");
  await user.seesCount(":popover-open", 0);
  await user.seesStatus("Waiting for input.");
  await user.tab.chord("Escape");
  await user.seesStatus("Stopped.");
});

scenario(
  "on a telephone Run brings the output into view, and Step does not",
  async (user) => {
    const isInView = () => {
      return user.page.locator("#output").evaluate((output) => {
        const { top, bottom } = output.getBoundingClientRect();
        return top >= 0 && bottom <= innerHeight + 1;
      });
    };
    for (const ending of ["", ":again goto again"]) {
      await user.write("alphacode", `print 1${"\n".repeat(40)}print 2 ${ending}`);
      await user.page.evaluate(() => scrollTo(0, 0));
      await user.press("Step", 2);
      await user.sees("#output", "1");
      assert(!(await isInView()));
      await user.press("Run");
      await user.sees("#output", "12");
      await eventually(async () => assert(await isInView()));
    }
  },
  { viewport: { width: 360, height: 600 } },
);

/** How many pixels of the output are below its pane. */
function hiddenBelow(): number {
  const { scrollHeight, scrollTop, clientHeight } = document.querySelector("#output") as Element;
  return Math.round(scrollHeight - scrollTop - clientHeight);
}

portable(
  "output follows its end when the pane shrinks, until the user scrolls up",
  async (user) => {
    const seesItsEnd = () =>
      eventually(async () => assert((await user.tab.evaluate(hiddenBelow)) <= 1));
    const lines = (count: number) =>
      `let n ${count} :a print n print "\\n" less n gotoifisgtr n 0 a`;
    await user.write("alphacode", lines(5000));
    await user.press("Run");
    await user.seesStatus(/^Ended/);
    await seesItsEnd();

    await user.paste(`${lines(30)} :b get x print x print "\\n" goto b`);
    await user.press("Run");
    await user.seesStatus("Waiting for input.");
    await seesItsEnd();
    await user.tab.type("one\n");
    await user.sees("#output", /one\n$/);
    await seesItsEnd();

    await user.tab.evaluate(() => document.querySelector("#output")?.scrollTo(0, 0));
    await user.tab.type("two\n");
    await user.sees("#output", /two\n$/);
    assert((await user.tab.evaluate(hiddenBelow)) > 100);
  },
);

portable("Stop among many slow steps keeps the output and the machine", async (user) => {
  await user.write("alphaton", "I s E AAA m s O M D R A P E L C", "500000 1");
  await user.press("Run");
  await user.sees("#output", /./);
  await user.press("Stop");
  await user.seesStatus("Stopped.");
  await user.sees(".tape", /bits\)/);
});
