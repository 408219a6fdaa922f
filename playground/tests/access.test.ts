// The keyboard alone, a narrow screen, light and dark, and axe.

import assert from "node:assert/strict";
import axe from "axe-core";
import { LANGUAGES, SHOWPIECES } from "./examples.ts";
import { scenario } from "./harness.ts";
import type { User } from "./user.ts";

/** Presses Tab until the focus is on `selector`. */
async function tabTo({ page }: User, selector: string): Promise<void> {
  for (let presses = 0; presses < 50; presses++) {
    await page.keyboard.press("Tab");
    if ((await page.locator(`${selector}:focus`).count()) > 0) return;
  }
  assert.fail(`Tab does not reach ${selector}`);
}

async function audit({ page }: User, what: string): Promise<void> {
  const { violations } = await page.evaluate<axe.AxeResults>(
    "axe.run({resultTypes: ['violations']})",
  );
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  const found = serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
  assert.deepEqual(found, [], what);

  // Nothing is wider than the screen, or than a card that would cut it off.
  const tooWide = await page.locator("html, .card, #machine, #manual").evaluateAll((boxes) => {
    return boxes
      .filter((box) => box.scrollWidth > box.clientWidth)
      .map((box) => box.id || box.tagName);
  });
  assert.deepEqual(tooWide, [], what);
}

scenario("a program is written, debugged and shared by keyboard alone", async (user) => {
  const { keyboard } = user.page;
  await tabTo(user, "#language");
  await keyboard.type("alphac");
  await tabTo(user, "#source .cm-content");
  await keyboard.press("Control+a");
  await keyboard.type("get x\nprint x\nprint 1000000");
  await user.checked();
  await keyboard.press("F9");
  await keyboard.press("Control+Enter");
  await user.seesStatus("Waiting for input.");
  await keyboard.type("hi\n");
  await user.seesStatus("Paused at a breakpoint.");
  await keyboard.press("F7");
  await user.seesSteps(1);
  await keyboard.press("F10");
  await user.seesSteps(2);
  await keyboard.press("F8");
  await user.seesEnd("hi1000000");
  await user.seesSource("get x\nprint x\nprint 1000000");

  await tabTo(user, "[role=tab]");
  await keyboard.press("ArrowRight");
  await tabTo(user, "[name=form]");
  await keyboard.press("ArrowRight");
  await user.sees("#listing", /%rbp/);
  await tabTo(user, "#listing .cm-content");

  await tabTo(user, "[popovertarget=options]");
  await keyboard.press("Enter");
  await tabTo(user, "#compat");
  await keyboard.press("Space");
  await keyboard.press("Escape");
  await user.sees("#option-count", "1");
  await tabTo(user, "#share");
  await keyboard.press("Enter");
  await user.sees("#notice-text", /link/);

  await tabTo(user, "#play");
  await keyboard.press("Space");
  await user.seesStatus("Waiting for input.");
  await keyboard.press("Escape");
  await user.seesStatus("Stopped.");
});

for (const colorScheme of ["light", "dark"] as const) {
  for (const width of [360, 1280]) {
    const inspect = async (user: User) => {
      await user.page.evaluate(axe.source);
      const background = await user.page.evaluate(
        () => getComputedStyle(document.body).backgroundColor,
      );
      const red = Number(background.match(/\d+/)?.[0]);
      assert.equal(red < 128 ? "dark" : "light", colorScheme);

      await user.page.getByLabel("Shade by runs").check();
      // The forms share their languages' machines, so one shows what they add.
      for (const language of LANGUAGES.filter((it) => it !== "ral" && it !== "riebel")) {
        await user.loadExample(language, SHOWPIECES[language]);
        await user.openTab("Machine");
        await user.press("Run");
        await user.seesStatus(/^Ended/);
        await user.press("Back");
        await user.seesStatus("Paused.");
        await audit(user, `${language}'s machine`);
        await user.openTab("Instructions");
        await user.seesCount("#manual article:not([hidden])", 1);
        await audit(user, `${language}'s instructions`);
      }

      await user.openTab("Compiler");
      await user.write("alphacode", "get x num x goto end print 1 :end");
      await user.press("Run");
      await user.seesStatus("Waiting for input.");
      await user.press("Share");
      await user.sees("#compiler-note", /gave/);
      await audit(user, "the compiler, a warning, a question and a link");
      await user.press("Send");
      await user.seesStatus(/^Fault/);
      await user.press("Options");
      await audit(user, "a fault and the options");
      await user.tab.chord("Escape");
      await user.press("Download");
      await audit(user, "the downloads");
      await user.tab.chord("Escape");
      await user.press("Programs");
      await audit(user, "the list of programs");
    };
    scenario(`at ${width} px in ${colorScheme}, all fits and axe finds nothing serious`, inspect, {
      colorScheme,
      viewport: { width, height: 800 },
    });
  }
}
