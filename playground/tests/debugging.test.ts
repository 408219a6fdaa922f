// Stepping, breakpoints, playing, the drawn machines and the shading.

import assert from "node:assert/strict";
import { alphac, scenario } from "./harness.ts";
import { eventually } from "./visitor.ts";

const COUNTDOWN = "let n 3\n:again\nprint n\nless n\ngotoifisgtr n 0 again\nprint '!'";

scenario("Step marks the next instruction, and Back undoes it with its output", async (user) => {
  await user.write("alphacode", COUNTDOWN);
  await user.press("Step");
  await user.sees("#source .next", "let n 3");
  await user.seesValue("n", "not set");
  await user.press("Step", 3);
  await user.sees("#source .next", "gotoifisgtr n 0 again");
  await user.sees("#machine mark", "2");
  await user.sees("#output", "3");

  await user.press("Back", 2);
  await user.sees("#source .next", "print n");
  await user.sees("#status-next", "3:1 write n");
  await user.seesValue("n", "3");
  await user.sees("#output", "");
  await user.press("Continue");
  await user.seesEnd("321!");

  await user.press("Back");
  await user.sees("#output", "321");
  await user.press("Reset");
  await user.seesValue("n", "not set");
});

scenario("a breakpoint in the margin stops each pass, until it is removed", async (user) => {
  await user.write("alphacode", COUNTDOWN);
  await user.clickMargin(1);
  await user.clickMargin(4);
  await user.sees("#source .has-breakpoint", "14");
  await user.press("Run");
  await user.seesStatus("Paused at a breakpoint.");
  await user.seesSteps(0);
  for (const output of ["3", "32"]) {
    await user.press("Continue");
    await user.sees("#output", output);
    await user.sees("#source .next", "less n");
  }
  await user.clickMargin(4);
  await user.press("Continue");
  await user.seesEnd("321!");
});

scenario("a breakpoint can be inside a line, and moves with its instruction", async (user) => {
  await user.write("alphabeta", "😀aaaCM");
  await user.editor.press("ArrowLeft");
  await user.press("Breakpoint");
  await user.editor.press("Home");
  await user.page.keyboard.type("c\n");
  await user.press("Run");
  await user.sees("#source .next", "M");
  await user.seesValue("r3", "13");
});

scenario("Play takes steps at the chosen speed", async (user) => {
  // The page's clock is ours, so time passes only where this says.
  await user.write("alphabeta", "a".repeat(100));
  await user.page.clock.install({ time: 0 });
  await user.page.clock.pauseAt(3_600_000);
  await user.choose("Steps a second", "1/s");
  await user.press("Play");
  await user.seesValue("r1", "1");
  await user.page.clock.runFor(999);
  await user.seesValue("r1", "1");
  await user.choose("Steps a second", "500/s");
  await user.page.clock.runFor(1);
  await user.seesValue("r1", "11");
  await user.page.clock.runFor(20);
  await user.seesValue("r1", "21");
  await user.press("Pause");
  await user.seesStatus("Stopped.");
  await user.sees("#status-next", /^1:22 /);
});

scenario("AlphaBeta's registers and memory are drawn, with the pointer", async (user) => {
  await user.write("alphabeta", "eCWWSI");
  await user.press("Step", 7);
  await user.seesValue("r3", "100");
  await user.seesValue("pointer", "201");
  await user.sees('#machine td.pointed[data-name="201"]', "100");
  await user.sees("#machine mark", "100");
});

scenario("AlphaLang's queue is drawn, with its shifted alphabet", async (user) => {
  await user.write("alphalang", "dBgCjDq");
  await user.seesValue("push", "d");
  await user.press("Step", 4);
  await user.sees(".queue .value", "1 2 3", " ");
  await user.seesValue("origin", "j");
  await user.sees('.chosen[data-name="add"] .value', "q");
  await user.press("Step");
  await user.sees(".queue .value", "3 3", " ");
  await user.sees(".queue mark", "3");
});

scenario("Alphaton's tape is drawn", async (user) => {
  await user.write("alphaton", "AAsRAP");
  await user.press("Run");
  await user.sees(".tape .value", `21${"0".repeat(13)}`);
  await user.sees(".tape .pointed .name", "2");
  await user.seesValue("saved", "2");
  await user.seesValue("text", '"a"');
});

scenario("IEBEL's 256 bytes are drawn as a grid", async (user) => {
  await user.write("iebel", "200 72 0\n200 255 -4");
  await user.press("Step", 2);
  await user.sees('td.operand-a[data-name="200"] mark', "72");
  await user.press("Step");
  await user.sees("#machine mark", "255");
  assert.equal(await user.page.locator("#machine tbody tr").count(), 16);
  assert.equal(await user.page.locator("#machine tbody td").count(), 256);
});

scenario("after a run the source can be shaded by how often each part ran", async (user) => {
  await user.write("alphacode", COUNTDOWN);
  await user.press("Run");
  await user.seesEnd("321!");
  await user.page.getByLabel("Shade by runs").check();
  await user.sees(".heat-1", "let n 3|print '!'", "|");
  await user.sees(".heat-5", "print n|less n|gotoifisgtr n 0 again", "|");
  await user.sees("#legend:not([hidden])", /^Ran once +3 times$/);
  await user.editor.getByText("less n").hover();
  await user.sees(".cm-tooltip", /ran 3 times$/);
  await user.page.getByLabel("Shade by runs").uncheck();
  await user.sees(".heat-5", "");
  await user.sees("#legend:not([hidden])", "");
});

scenario("shading follows a run that goes on", async (user) => {
  await user.write("alphacode", "let n 0 :again more n goto again");
  await user.page.getByLabel("Shade by runs").check();
  await user.press("Run");
  await user.sees("#legend", /\d,\d{3} times$/);
  const first = await user.read("#legend");
  await eventually(async () => assert.notEqual(await user.read("#legend"), first));
  await user.seesStatus(/^Running/);
});

scenario("a breakpoint inside a run of one letter stops there", async (user) => {
  await user.write("alphabeta", "aaaaaaaaCM");
  await user.editor.press("Home");
  for (const letters of [3, 2]) {
    for (let count = 0; count < letters; count++) await user.tab.chord("ArrowRight");
    await user.tab.chord("F9");
  }
  await user.press("Run");
  await user.seesValue("r1", "3");
  await user.press("Continue");
  await user.seesValue("r1", "5");
});

scenario("a breakpoint on a last marker stops where the program ends", async (user) => {
  await user.write("alphacode", "print 1\ngoto end\nprint 2\n:end");
  await user.clickMargin(4);
  await user.press("Run");
  await user.seesStatus("Paused at a breakpoint, where the program ends.");
  await user.press("Continue");
  await user.seesEnd("1");
});

scenario("a fault after wrapped lines is scrolled into view", async (user) => {
  const wrapped = `# ${"wide words ".repeat(90)}\n`.repeat(150);
  await user.write("alphacode", `${wrapped}print unset\n${wrapped}`);
  await user.tab.reload();
  await user.press("Run");
  await user.seesOnScreen("#source .fault");
});

scenario(
  "the drawing keeps the active cell, and the back of a long queue, in view",
  async (user) => {
    await user.write("alphaton", "ciA", "1000 250");
    await user.press("Run");
    await user.sees(".tape .pointed .value", "1");
    await user.seesOnScreen(".tape .pointed");

    const pushes = Array.from({ length: 300 }, (_, value) => `PUSH ${value}`).join("\n");
    await user.write("alphalang", alphac("asm", "-e", pushes));
    await user.press("Run");
    await user.seesValue("back", "299");
    await user.seesOnScreen('.queue [data-name="back"]');
    await user.sees(".queue .more", "28 others");
    await user.press("Back");
    await user.press("Step");
    await user.sees(".queue mark", "299");
  },
);

scenario("alphaCode's numbers are drawn with all their digits", async (user) => {
  await user.write("alphacode", "let n 1234567.5 more n let large 1e300 let whole 100");
  await user.press("Step", 2);
  await user.seesValue("n", "1234567.5");
  await user.press("Continue");
  await user.sees("#machine .value", "1e300 1234568.5 100", " ");
});

scenario("at a fault AlphaLang's wheel has not turned", async (user) => {
  await user.write("alphalang", alphac("asm", "-e", "PUSH 1\nagain: JUMP again"));
  await user.setOption("--fuel", "0");
  await user.press("Run");
  await user.seesStatus(/fuel limit/);
  await user.sees(".wheel .chosen .name", "skip");
});
