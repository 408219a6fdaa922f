// Sharing a program as a link.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { deflateSync, inflateSync } from "node:zlib";
import { portable } from "./harness.ts";

/** People keep links, so this one must open for ever. */
const VERSION_1 =
  "v1.eJxVjKEOgDAMBX9leRoBdg7PTzSjGUtG24wOQ_h3Ao5TlxN3oZLkTpkRQdU2SroyBhzaW3pjZg9CO" +
  "wdrRX46jR8YUMS6I2JeKSx6cqX0PtS8qByIF5LuRo7orfN9PzHYJ8s";

function fragmentOf(json: string): string {
  return `v1.${deflateSync(json).toString("base64url")}`;
}

portable(
  "Share copies a link that holds program, language, options and input",
  async (user) => {
    await user.write("alphacode", "get é print é", "two words");
    await user.setOption("--compat");
    await user.setOption("--seed", "5");
    await user.press("Share");
    await user.sees("#notice-text", "The link is copied.");
    await user.tab.fill("#input", "");
    await user.tab.chord("Control+v");
    await user.sees("#input", /#v1\./);
    const link = await user.read("#input");
    const [address, packed = ""] = link.split("#v1.");
    assert.equal(address, user.server.url);
    assert.deepEqual(JSON.parse(inflateSync(Buffer.from(packed, "base64url")).toString()), {
      language: "alphacode",
      source: "get é print é",
      input: "two words",
      options: { compat: true, extras: false, noDelay: false, fuel: "", seed: "5" },
    });

    await user.loadExample("iebel", "cat.iebel");
    await user.follow(`v1.${packed}`);
    await user.seesSource("get é print é");
    await user.press("Run");
    await user.seesEnd("two");
  },
  { permissions: ["clipboard-read", "clipboard-write"] },
);

portable("a link of version 1 opens, and runs nothing until asked", async (user) => {
  await user.follow(VERSION_1);
  await user.seesSource("get name print name print 1000000");
  await user.checked();
  await user.seesStatus(/^Ready/);
  await user.sees("#output", "");
  await user.press("Run");
  await user.seesEnd("Ada1e+06");
});

portable("a link can name just a language", async (user) => {
  await user.follow("iebel");
  await user.seesSource(/200 72 -2/);
  assert.match(await user.read("title"), /^IEBEL/);
  await user.follow("AlphaLang");
  assert.match(await user.read("title"), /^AlphaLang/);
});

portable("a link does not lose the draft, nor cover a later edit", async (user) => {
  await user.write("iebel", "1 65 -2");
  await user.follow(VERSION_1);
  await user.seesSource(/^get name/);
  await user.tab.reload();
  await user.seesSource(/^get name/);
  await user.choose("Example", "hello.ac");
  await user.press("Back to it");
  await user.seesSource("1 65 -2");

  await user.go(VERSION_1);
  await user.seesSource(/^get name/);
  await user.paste("print 2");
  await user.tab.reload();
  await user.checked();
  await user.seesSource("print 2");
});

portable("a damaged link says so, and leaves the draft", async (user) => {
  await user.write("iebel", "1 65 -2");
  const damaged = [
    VERSION_1.slice(0, -1),
    VERSION_1.slice(0, 40),
    `${VERSION_1.slice(0, 30)}A${VERSION_1.slice(31)}`,
    "v1.%%%",
    "nonsense",
    fragmentOf("null"),
    fragmentOf('{"language": "constructor", "source": ""}'),
    fragmentOf('{"language": "iebel", "source": 5}'),
    fragmentOf('{"language": "iebel", "source": "", "options": {"fuel": []}}'),
  ];
  for (const fragment of damaged) {
    await user.follow(fragment);
    await user.sees("#notice-text", /^This link is damaged/);
    await user.seesSource("1 65 -2");
  }
  await user.follow("v2.AAAA");
  await user.sees("#notice-text", /newer version/);
  await user.press("Run");
  await user.seesEnd("A");
});

portable("a link that holds too much says so", async (user) => {
  await user.write("iebel", "1 65 -2");
  const large = [
    { source: "1".repeat(1_000_001) },
    { source: "", input: "1".repeat(1_000_001) },
    { source: "1".repeat(20_000_000) },
  ].map((draft) => JSON.stringify({ language: "iebel", ...draft }));
  // Only the limit on unpacking refuses this one.
  large.push(`{"language": "iebel", "source": ""${" ".repeat(20_000_000)}}`);
  for (const json of large) {
    await user.follow(fragmentOf(json));
    await user.sees("#notice-text", /^This link’s program or input is too large/);
    await user.seesSource("1 65 -2");
  }
});

portable("a link's program joins the list once it is edited, and replaces none", async (user) => {
  await user.write("iebel", "1 65 -2");
  await user.follow(VERSION_1);
  await user.seesSource(/^get name/);
  await user.seesPrograms("1 65 -2");
  await user.tab.fill("#input", "Grace");
  await user.follow();
  await user.seesSource(/^get name/);
  await user.openProgram("1 65 -2");
  await user.press("Run");
  await user.seesEnd("A");
});

portable("the browser's Back leads from a link to the draft", async (user) => {
  await user.write("alphacode", "print 7");
  await user.go("iebel");
  await user.go(VERSION_1);
  await user.seesSource(/^get name/);
  await user.tab.back();
  await user.seesSource(/200 72 -2/);
  await user.tab.back();
  await user.seesSource("print 7");
  await user.sees("#notice-text", "");
  await user.tab.forward();
  await user.seesSource(/200 72 -2/);
});

portable("Undo after a link does not bring the last program's text", async (user) => {
  await user.write("iebel", "1 65 -2", "mine");
  await user.go(VERSION_1);
  await user.seesSource(/^get name/);
  await user.pressInEditor("Control+z");
  await user.seesSource(/^get name/);
  await user.choose("Example", "cat.ac");
  await user.openProgram("1 65 -2");
  await user.sees("#language, #input", "iebel mine", " ");
});

portable("a link with the same source and other input is another program", async (user) => {
  const source = "get name print name print 1000000";
  await user.write("alphacode", source, "mine");
  await user.go(VERSION_1);
  await user.sees("#input", "Ada Lovelace");
  await user.tab.fill("#input", "Grace");
  await user.choose("Example", "cat.ac");
  await user.seesPrograms(source, source);
  await user.press("Programs");
  await user.tab.click("#programs li:last-child button:first-of-type");
  await user.sees("#input", "mine");
});

portable("Back from another page, and again, gives a program its own fields", async (user) => {
  await user.write("alphacode", "get x print x print 1000000", "mine");
  await user.go(VERSION_1);
  await user.sees("#input", "Ada Lovelace");
  await user.tab.goto(user.server.elsewhere);
  await user.tab.back();
  await user.sees("#input", "Ada Lovelace");
  await user.tab.back();
  await user.seesSource(/^get x/);
  await user.sees("#input", "mine");
  await user.seesCount("#compat:checked", 0);
  await user.press("Run");
  await user.seesEnd("mine1000000");
});

portable("the punctuation after a link is no part of it", async (user) => {
  for (const tail of [".", ")", ").", ",", "%22", ">"]) {
    await user.follow(VERSION_1 + tail);
    await user.seesSource(/^get name/);
  }
  await user.follow("iebel.");
  await user.seesSource(/200 72 -2/);
});

portable("Share says when a link would be too long for some browsers", async (user) => {
  await user.paste(randomBytes(749_000).toString("base64"));
  await user.tab.evaluate(
    (text) => {
      const input = document.querySelector("#input") as HTMLTextAreaElement;
      input.value = text;
      input.dispatchEvent(new Event("input"));
    },
    randomBytes(60_000).toString("base64").replace(/.{80}/g, "$&\n"),
  );
  await user.press("Share");
  await user.sees("#notice-text", /^The link would have 1,0\d\d,\d+ characters.*Use Save/);
});

portable("Share says that it leaves out the answers", async (user) => {
  await user.write("alphacode", "get x print x");
  await user.press("Run");
  await user.seesStatus("Waiting for input.");
  await user.tab.type("hi\n");
  await user.seesEnd("hi");
  await user.press("Share");
  await user.sees("#notice-text", /Your answers are not in it/);
  await user.press("Edit");
  await user.press("Share");
  await user.sees("#notice-text", /^(The link is copied|Copy this link)\.$/);
});
