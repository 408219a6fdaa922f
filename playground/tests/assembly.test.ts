// The assembly forms.

import { alphac, portable, scenario } from "./harness.ts";

const PROGRAMS = [
  { form: "rab", plain: "alphabeta", source: 'r2 = 300\nshow: print "A"', last: 'print "A"' },
  { form: "ral", plain: "alphalang", source: 'PUSH 300\nshow: PRINT "A"', last: 'PRINT "A"' },
  { form: "riebel", plain: "iebel", source: "1 'A' show\nshow: 1 0 write", last: "1 0 write" },
] as const;

for (const { form, plain, source, last } of PROGRAMS) {
  portable(`${form} is stepped by statement, shared, and shown as plain letters`, async (user) => {
    await user.write(form, source);
    await user.press("Step", 2);
    await user.seesSteps(1);
    await user.sees("#source .next", last);
    await user.press("Continue");
    await user.seesEnd("A");

    await user.press("Share");
    await user.sees("#notice .link", /#v1/);
    const [, fragment] = (await user.read("#notice .link")).split("#");
    await user.choose("Language", "alphacode");
    await user.follow(fragment);
    await user.sees("#program-name", `shared.${form}`);

    await user.openTab("Letters");
    await user.sees("#letters-text", alphac("asm", "--lang", form, "-e", source).slice(0, -1));
    await user.press("Open as a program");
    await user.sees("#language", plain);
    await user.seesCount("#letters-tab[hidden], #machine:not([hidden])", 2);
    await user.press("Run");
    await user.seesEnd("A");
  });
}

scenario(
  "a form's errors, breakpoints and code are at the lines that were written",
  async (user) => {
    await user.openFile("mine.rab", Buffer.from("# é\ngoto nowhere\ngoto neither"));
    await user.sees(".cm-lintRange-error", "nowhere neither", " ");
    await user.openTab("Letters");
    await user.sees("#letters-note", "The program has not been assembled.");

    await user.paste("read r1\nr1 += 300\nr3 = r1\nwrite r3 as a number");
    await user.tab.fill("#input", "A");
    await user.clickMargin(3);
    await user.press("Run");
    await user.sees("#source .next", "r3 = r1");
    await user.seesValue("r1", "365");

    await user.editor.press("Control+End");
    await user.openTab("Compiler");
    await user.sees("#compiler-note", /^Line 4 gave/);
    await user.openTab("Instructions");
    await user.sees("#manual article:not([hidden])", /goto LABEL.*const NAME/s);
  },
);
