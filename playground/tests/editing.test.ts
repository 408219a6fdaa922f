// The editor, the examples and the options.

import assert from "node:assert/strict";
import { examplesOf, LANGUAGES } from "./examples.ts";
import { alphac, scenario } from "./harness.ts";

scenario("every example can be chosen, and writes what it should", async (user) => {
  for (const language of LANGUAGES) {
    for (const { file, output } of examplesOf(language)) {
      await user.loadExample(language, file);
      await user.sees("#status-message", /^Ready/);
      await user.press("Run");
      await user.seesEnd(output);
    }
  }
});

scenario("errors and warnings are underlined as one types", async (user) => {
  await user.write("alphacode", 'print "😀é" ');
  await user.page.keyboard.type("pritn");
  await user.sees(".cm-lintRange-error", "pritn");
  await user.sees("#problems", /^Error at 1:12: .*`pritn` \(did you mean `print`\?\)/);
  await user.press("Run");
  await user.seesStatus(/^Refused at 1:12: expected a command/);

  await user.paste("#!/usr/bin/env alphac\ngoto end print 1 :end");
  await user.sees(".cm-lintRange-warning", "print 1");
  await user.sees(".cm-lintRange-error", "");
  await user.sees("#problems", "Warning at 2:10: nothing reaches this code");
});

scenario("pointing at an instruction says what explain says", async (user) => {
  const explained = alphac("explain", "--lang", "alphalang", "-e", "dCUj");
  assert.match(explained, /dCU +push 72\n.* j +output\n/);
  await user.write("alphalang", "dCUj");
  await user.editor.getByText("dCU").hover();
  await user.sees(".cm-tooltip", "push 72");

  // The cursor does the same without a mouse.
  await user.editor.press("End");
  await user.sees("#at-cursor", "1:4  output");
});

scenario("the manual's table of instructions is one click away", async (user) => {
  const aRowOfEach = {
    alphabeta: "flip the mode",
    alphalang: "pop a value",
    alphaton: "save the cell, load the saved integer into it",
    alphacode: "write X, with no newline",
    iebel: "write R[a] as a byte",
  };
  await user.openTab("Instructions");
  for (const [language, name] of Object.entries(aRowOfEach)) {
    await user.choose("Language", language);
    await user.page.getByRole("cell", { name, exact: true }).waitFor();
    assert.equal(await user.page.getByRole("article").count(), 1);
  }
});

scenario("the options change a program's meaning", async (user) => {
  await user.write("alphabeta", "aaaaaagggqM2M");
  await user.press("Run");
  await user.seesEnd("00");
  await user.setOption("--compat");
  await user.press("Run");
  await user.seesEnd("55");
  await user.setOption("--extras");
  await user.press("Run");
  await user.seesEnd("52");

  await user.write("alphaton", "d Ap Ap", "100000");
  await user.setOption("--no-delay");
  await user.press("Run");
  await user.seesEnd("12");
});

scenario("fuel ends a loop, and must be a number", async (user) => {
  await user.write("alphacode", ":again print 1 goto again");
  await user.setOption("--fuel", "1k");
  await user.press("Run");
  await user.seesStatus(/fuel limit reached/);
  await user.sees("#output", "1".repeat(1001));
  await user.setOption("--fuel", "lots");
  await user.sees("#problems", /invalid value for --fuel/);
});

scenario("a seed gives alphac's random numbers, and without one they vary", async (user) => {
  const source = "rand x print x rand x print x rand x print x";
  await user.write("alphacode", source);
  const outputs = new Set<string>();
  for (let run = 0; run < 2; run++) {
    await user.press("Run");
    await user.seesStatus(/^Ended/);
    outputs.add(await user.read("#output"));
  }
  assert.equal(outputs.size, 2);

  const seed = "18446744073709551615";
  await user.setOption("--seed", seed);
  await user.press("Run");
  await user.seesEnd(alphac("run", "--seed", seed, "--lang", "alphacode", "-e", source));
});

scenario("every problem can be reached from the list", async (user) => {
  await user.write("alphacode", "goto nowhere\n".repeat(205));
  await user.press("and 203 others");
  await user.press("and 3 others");
  await user.page.getByRole("button", { name: /^Error at 205:6/ }).click();
  await user.page.keyboard.type("x");
  await user.seesSource(/goto xnowhere\n$/);
  await user.sees("#problems li:last-child", /^Error at 205:6.*xnowhere/);
});

scenario("before a run the page says what the language is, and how it runs", async (user) => {
  await user.sees("#machine .summary", /Each of the 52 letters is an instruction.*interpreter/);
  await user.choose("Language", "iebel");
  await user.sees("#machine .summary", /It has one instruction, and had no interpreter/);
  await user.press("Step");
  await user.sees("#machine .summary", "");
});
