// The compiler's view, against the native command.

import assert from "node:assert/strict";
import type { Form } from "../src/engine/protocol.ts";
import { examplesOf, LANGUAGES } from "./examples.ts";
import { alphac, scenario } from "./harness.ts";
import type { User } from "./user.ts";
import { eventually } from "./visitor.ts";
import { optionsFrom, startWorker } from "./worker.ts";

const FORMS: { form: Form; label: string; emit: string[] }[] = [
  { form: "plainIr", label: "Plain IR", emit: ["--emit", "clif", "-Z", "ir=plain"] },
  { form: "optimisedIr", label: "Optimised IR", emit: ["--emit", "clif"] },
  { form: "assembly", label: "Assembly", emit: ["--emit", "asm"] },
];

const TARGETS = ["x86_64", "aarch64", "riscv64gc"].map((cpu) => `${cpu}-unknown-linux-gnu`);

async function compiled(user: User): Promise<void> {
  await user.page.locator("#compiler[aria-busy=false]").waitFor();
}

/** Selects the whole listing, and copies it. */
async function copyListing(user: User): Promise<string> {
  await compiled(user);
  const listing = user.page.getByRole("textbox", { name: "Generated code" });
  await listing.press("Control+a");
  await listing.press("Control+c");
  return user.page.evaluate(() => navigator.clipboard.readText());
}

scenario(
  "the view has the text of the command that it names, for each form and target",
  async (user) => {
    await user.loadExample("iebel", "cat.iebel");
    await user.setOption("--fuel", "9");
    await user.openTab("Compiler");
    for (const { label, emit } of FORMS) {
      for (const target of TARGETS) {
        await user.page.getByLabel(label).check();
        await user.choose("Target", target);
        const words = ["build", ...emit, "--target", target, "--fuel", "9"];
        assert.equal(await copyListing(user), alphac(...words, "examples/iebel/cat.iebel"));
        await user.sees("#compiler-command", `alphac ${words.join(" ")} cat.iebel`);
      }
    }
  },
  { permissions: ["clipboard-read", "clipboard-write"] },
);

scenario("every example is listed as alphac lists it", async ({ page }) => {
  const call = await startWorker(page, "compiler");
  for (const language of LANGUAGES) {
    for (const { path, source } of examplesOf(language)) {
      const program = { language, source, options: optionsFrom([]) };
      for (const { form, emit } of FORMS) {
        for (const target of TARGETS) {
          const listed = await call("list", { program, form, target });
          assert("Ok" in listed, path);
          assert.equal(listed.Ok.text, alphac("build", ...emit, "--target", target, path));
        }
      }
    }
  }
});

scenario("choosing a source line marks its code, and the other way round", async (user) => {
  await user.write("alphabeta", "JK\nt\nM");
  await user.openTab("Compiler");
  const products = { "Plain IR": /imul/, "Optimised IR": /imul/, Assembly: /imull/ };
  for (const [label, product] of Object.entries(products)) {
    await user.page.getByLabel(label).check();
    await compiled(user);
    await user.editor.getByText("t").click();
    // A pointer that rests there brings up a tooltip, which covers the next line.
    await user.page.mouse.move(0, 0);
    await user.sees("#listing .from-line", product);
    await user.editor.getByText("M").click();
    await user.sees("#compiler-note", /^Line 3 gave/);
    await eventually(async () => {
      const marked = await user.read("#listing .from-line");
      assert.match(marked, /call/);
      assert.doesNotMatch(marked, product);
    });
  }
  await user.page.locator("#listing").getByText("imull").click();
  await user.sees("#source .origin", "t");
});

scenario("the view follows edits, and says why a program has no code", async (user) => {
  await user.openTab("Compiler");
  await user.write("alphacode", "goto nowhere");
  await user.sees("#compiler-note", /^Refused at 1:6: /);
  await user.paste('print "anew"');
  await user.sees("#listing", /anew/);

  await user.page.getByLabel("Plain IR").check();
  await user.write("alphabeta", "JKtM".repeat(12_000));
  await user.sees("#compiler-note", /over 100,000 lines/);
});

scenario("the view opens on the first line that gave code", async (user) => {
  await user.write("alphacode", "# A comment\n\nprint 1");
  await user.page.reload();
  await user.openTab("Compiler");
  await user.sees("#compiler-note", /^Line 3 gave/);
});

scenario("the command quotes a name as a shell needs", async (user) => {
  await user.openTab("Compiler");
  const names = { "my loop (1).ac": "'my loop (1).ac'", "-it's.ac": "'./-it'\\''s.ac'" };
  for (const [name, word] of Object.entries(names)) {
    await user.openFile(name, Buffer.from("print 1"));
    await user.sees("#compiler-command", `alphac build --emit clif --target ${TARGETS[0]} ${word}`);
  }
});

scenario("Tab into the listing keeps the marked place", async (user) => {
  await user.write("alphabeta", `${"JKtM\n".repeat(60)}JKtL`);
  await user.openTab("Compiler");
  await user.sees("#compiler-note", /^Line 61 gave/);
  await user.page.locator("#target").press("Tab");
  await user.tab.chord("ArrowDown");
  await user.sees("#compiler-note", /^Line 61 gave/);
  await user.seesOnScreen("#listing .from-line");
});
