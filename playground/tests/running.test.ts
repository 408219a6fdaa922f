// Run and Stop, input, output and faults, and what a first run costs.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { DIST } from "../tools/paths.ts";
import { scenario, server } from "./harness.ts";
import { eventually } from "./user.ts";

scenario("a first run needs under 600 KiB, and the compiler comes with its view", async (user) => {
  await user.seesStatus(/interpreter/);
  await user.press("Run");
  await user.seesEnd("Hello, World!\n");

  assert(server.served.has("interpreter.wasm") && !server.served.has("compiler.wasm"));
  const sizes = [...server.served].map((file) => gzipSync(readFileSync(join(DIST, file))).length);
  const kibibytes = sizes.reduce((sum, size) => sum + size) / 1024;
  console.log(`a first run needs ${Math.ceil(kibibytes)} KiB gzipped`);
  assert(kibibytes < 600);

  await user.openTab("Compiler");
  await user.sees("#listing", /function/);
  assert(server.served.has("compiler.wasm"));
});

scenario("output shows while the program still runs, and Stop leaves its machine", async (user) => {
  await user.write("alphacode", 'print "begun" let n 7 :again goto again');
  await user.press("Run");
  await user.sees("#output", "begun");
  await user.seesStatus(/^Running on the interpreter/);
  await user.press("Stop");
  await user.seesStatus("Stopped.");
  await user.seesValue("n", "7");
  await user.sees("#source .next", "goto again");
});

scenario("a program that reads asks for its input, if none was given", async (user) => {
  await user.loadExample("alphacode", "cat.ac");
  await user.page.locator("#input").fill("");
  await user.press("Run");
  await user.seesStatus("Waiting for input.");
  await user.page.keyboard.type("één\ntwee\n3\n");
  await user.sees("#output", "één\ntwee\n3\n");
  await user.press("End input");
  await user.seesEnd("één\ntwee\n3\n");
});

scenario("Alphaton's questions are put in its own words, and can be called off", async (user) => {
  await user.write("alphaton", "r p I");
  await user.press("Run");
  await user.page.getByRole("textbox", { name: "Min:" }).fill("12");
  await user.press("Send");
  await user.page.getByRole("textbox", { name: "Max:" }).fill("12");
  await user.press("Send");
  await user.page.getByRole("textbox", { name: "Integer:" }).waitFor();
  await user.sees("#output", "12");
  await user.press("Stop");
  await user.seesStatus("Stopped.");
  assert(await user.page.locator("#question").isHidden());
});

scenario("Alphaton's pause is made, and Stop cuts it short", async (user) => {
  await user.write("alphaton", "d p p", "1e9");
  await user.press("Run");
  await user.sees("#output", "0");
  await user.press("Stop");
  await user.seesStatus("Stopped.");
  await user.sees("#output", "0");
});

scenario("a fault is marked in the source, after the output before it", async (user) => {
  await user.write("alphabeta", "aaCM\n😀 uM");
  await user.press("Run");
  await user.seesStatus(/^Fault at 2:3: .*zero/);
  await user.sees("#source .fault", "u");
  await user.sees("#output", "2");
  await user.seesValue("r1", "2");

  // An edit makes the mark out of date.
  await user.editor.press("g");
  await user.sees("#source .fault", "");
});

scenario("the exit status is told", async (user) => {
  await user.write("alphacode", "exit 42");
  await user.press("Run");
  await user.seesStatus(/^Ended with status 42/);
});

scenario("Escape closes the options, and only then stops the run", async (user) => {
  await user.write("alphacode", "get x print x");
  await user.press("Run");
  await user.seesStatus("Waiting for input.");
  await user.press("Options");
  await user.page.keyboard.press("Escape");
  await user.page.locator("#options").waitFor({ state: "hidden" });
  await user.seesStatus("Waiting for input.");
  await user.page.keyboard.press("Escape");
  await user.seesStatus("Stopped.");
});

scenario(
  "on a telephone Run brings the output into view, and Step leaves the page alone",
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
