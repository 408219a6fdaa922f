// What the page's first release stored, written here as it wrote it.

import assert from "node:assert/strict";
import { portable } from "./harness.ts";
import type { Visitor } from "./visitor.ts";

function oldDraft(source: string, input = "", compat = false): string {
  const options = { compat, extras: false, noDelay: false, fuel: "", seed: "" };
  return JSON.stringify({ language: "alphacode", source, input, options });
}

/** Leaves the page, and gives the browser only what the first release stored. */
async function storeOld(user: Visitor, tab: string, browser: string, earlier: string[]) {
  await user.tab.goto(user.server.elsewhere);
  await user.tab.evaluate(
    (old) => {
      sessionStorage.clear();
      localStorage.clear();
      if (old.tab) sessionStorage.setItem("alphac-playground-draft", old.tab);
      localStorage.setItem("alphac-playground-draft", old.browser);
      localStorage.setItem("alphac-playground-earlier", old.earlier.join("\n"));
    },
    { tab, browser, earlier },
  );
}

portable("the first release's drafts and earlier programs open whole, and once", async (user) => {
  const source = "get x print x\nprint 1000000 # €";
  const earlier = [oldDraft(source, "earlier", true), "damaged", oldDraft("print 2")];
  await storeOld(user, oldDraft(source, "tab"), oldDraft("print 2"), earlier);
  await user.go();
  await user.press("Run");
  await user.seesEnd("tab1000000");

  await user.tab.reload();
  await user.seesPrograms(source, "print 2", source);
  await user.press("Programs");
  await user.tab.click("#programs li:last-child button:first-of-type");
  await user.press("Run");
  await user.seesEnd("earlier1e+06");
});

portable("the most that the first release stored is taken over", async (user) => {
  const large = (digit: string) => `${digit.repeat(99)}\n`.repeat(9900);
  const earlier = ["2", "3"].map((digit) => oldDraft(large(digit)));
  await storeOld(user, "", oldDraft(large("1"), large("0")), earlier);
  await user.go();
  await user.sees("#unkept", "");
  await user.tab.reload();
  await user.seesPrograms(...[..."123"].map((digit) => digit.repeat(80)));
  assert.equal(await user.read("#input"), large("0"));
});

portable("if storage has no room for the new form, the old stays", async (user) => {
  await storeOld(user, "", oldDraft("print 1"), [oldDraft("print 2")]);
  await user.fillStorage();
  await user.go();
  await user.sees("#unkept", /program-1.ac, program-2.ac/);
  await user.seesPrograms("print 1", "print 2");

  const other = await user.inAnotherTab();
  await other.seesPrograms("print 1", "print 2");
});
