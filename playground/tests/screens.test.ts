// A telephone, and a laptop at twice its size.

import assert from "node:assert/strict";
import { scenario } from "./harness.ts";

const TELEPHONE = { viewport: { width: 360, height: 640 } };
const ZOOMED = { viewport: { width: 683, height: 325 } };

for (const settings of [TELEPHONE, ZOOMED]) {
  const size = Object.values(settings.viewport).join("x");
  scenario(
    `at ${size}, a step's source and machine are both in view, as are a listing and its source`,
    async (user) => {
      await user.write("iebel", `200 72 0\n${"# a comment\n".repeat(40)}250 9 -4`);
      await user.press("Step", 2);
      await user.seesOnScreen("#source .next");
      await user.seesOnScreen('#machine td.changed[data-name="200"]');

      await user.write("alphabeta", "JK\nt\nM");
      await user.openTab("Compiler");
      await user.sees("#compiler-note", /^Line 3 gave/);
      await user.seesOnScreen("#listing .exact, #listing .from-line");
      await user.seesOnScreen("#source .cm-line:last-child");
    },
    settings,
  );
}

scenario(
  "on a short screen every option can be reached, and the controls leave room",
  async (user) => {
    const controls = await user.page.locator("#controls").boundingBox();
    assert(controls && controls.height <= 70, `the controls take ${controls?.height} px`);
    await user.press("Options");
    await user.page.locator("#options").hover();
    await user.page.mouse.wheel(0, 1000);
    await user.seesOnScreen("#options label:last-child small");
  },
  ZOOMED,
);

scenario(
  "on a telephone the buttons fit a finger, and IEBEL's bytes can be read",
  async (user) => {
    await user.loadExample("iebel", "cat.iebel");
    const small = await user.page.locator(":is(button, select):visible").evaluateAll((all) => {
      const isSmall = ({ width, height }: DOMRect) => Math.min(width, height) < 44;
      return all.filter((it) => isSmall(it.getBoundingClientRect())).map((it) => it.textContent);
    });
    assert.deepEqual(small, []);

    await user.seesCount("#machine tbody tr", 32);
    const cell = user.page.locator("#machine td .value").first();
    assert(Number.parseFloat(await cell.evaluate((it) => getComputedStyle(it).fontSize)) >= 12);
  },
  TELEPHONE,
);
