// Sharing a program as a link.

import assert from "node:assert/strict";
import { deflateSync, inflateSync } from "node:zlib";
import { scenario, server } from "./harness.ts";
import type { User } from "./user.ts";

/** People keep links, so this one must open for ever. */
const VERSION_1 =
  "v1.eJxVjKEOgDAMBX9leRoBdg7PTzSjGUtG24wOQ_h3Ao5TlxN3oZLkTpkRQdU2SroyBhzaW3pjZg9CO" +
  "wdrRX46jR8YUMS6I2JeKSx6cqX0PtS8qByIF5LuRo7orfN9PzHYJ8s";

function fragmentOf(json: string): string {
  return `v1.${deflateSync(json).toString("base64url")}`;
}

/** Arrives from another page, so that this one loads anew. */
async function follow(user: User, fragment: string): Promise<void> {
  await user.page.goto("about:blank");
  await user.page.goto(`${server.url}#${fragment}`);
}

scenario(
  "Share copies a link that holds program, language, options and input",
  async (user) => {
    await user.write("alphacode", "get é print é", "two words");
    await user.setOption("--compat");
    await user.setOption("--seed", "5");
    await user.press("Share");
    await user.sees("#notice-text", "The link is copied.");
    const link = await user.page.evaluate(() => navigator.clipboard.readText());
    const [address, packed = ""] = link.split("#v1.");
    assert.equal(address, server.url);
    assert.deepEqual(JSON.parse(inflateSync(Buffer.from(packed, "base64url")).toString()), {
      language: "alphacode",
      source: "get é print é",
      input: "two words",
      options: { compat: true, extras: false, noDelay: false, fuel: "", seed: "5" },
    });

    // An edit takes the old link away.
    await user.paste("print 1");
    await user.sees("#notice-text", "");
    assert.equal(user.page.url(), server.url);

    await user.loadExample("iebel", "cat.iebel");
    await follow(user, `v1.${packed}`);
    await user.seesSource("get é print é");
    await user.press("Run");
    await user.seesEnd("two");
  },
  { permissions: ["clipboard-read", "clipboard-write"] },
);

scenario("a link of version 1 opens, and runs nothing until asked", async (user) => {
  await follow(user, VERSION_1);
  await user.seesSource("get name print name print 1000000");
  await user.checked();
  await user.seesStatus(/^Ready/);
  await user.sees("#output", "");
  await user.press("Run");
  await user.seesEnd("Ada1e+06");
});

scenario("a link can name just a language", async (user) => {
  await follow(user, "iebel");
  await user.seesSource(/200 72 -2/);
  assert.match(await user.page.title(), /^IEBEL/);
  await follow(user, "AlphaLang");
  assert.match(await user.page.title(), /^AlphaLang/);
});

scenario("a link does not lose the draft, nor cover a later edit", async (user) => {
  await user.write("iebel", "1 65 -2");
  await follow(user, VERSION_1);
  await user.seesSource(/^get name/);
  await user.page.reload();
  await user.seesSource(/^get name/);
  await user.choose("Example", "hello.ac");
  await user.press("Bring it back");
  await user.seesSource("1 65 -2");

  await user.page.goto(`${server.url}#${VERSION_1}`);
  await user.seesSource(/^get name/);
  await user.paste("print 2");
  await user.page.reload();
  await user.checked();
  await user.seesSource("print 2");
});

scenario("a damaged link says so, and leaves the draft", async (user) => {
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
    await follow(user, fragment);
    await user.sees("#notice-text", /^This link is damaged/);
    await user.seesSource("1 65 -2");
  }
  await follow(user, "v2.AAAA");
  await user.sees("#notice-text", /newer version/);
  await user.press("Run");
  await user.seesEnd("A");
});

scenario("a link that holds too much says so", async (user) => {
  await user.write("iebel", "1 65 -2");
  const large = [
    { source: "1".repeat(1_000_001) },
    { source: "", input: "1".repeat(1_000_001) },
    { source: "1".repeat(20_000_000) },
  ].map((draft) => JSON.stringify({ language: "iebel", ...draft }));
  // Only the limit on unpacking refuses this one.
  large.push(`{"language": "iebel", "source": ""${" ".repeat(20_000_000)}}`);
  for (const json of large) {
    await follow(user, fragmentOf(json));
    await user.sees("#notice-text", /^This link’s program or input is too large/);
    await user.seesSource("1 65 -2");
  }
});

scenario("the draft stays in the menu once a link's program has taken its place", async (user) => {
  await user.write("iebel", "1 65 -2");
  await follow(user, VERSION_1);
  await user.seesSource(/^get name/);
  await user.page.locator("#input").fill("Grace");
  await follow(user, "");
  await user.seesSource(/^get name/);
  await user.chooseEarlier("1 65 -2");
  await user.press("Run");
  await user.seesEnd("A");
});

scenario("the browser's Back leads from a link to the draft", async (user) => {
  await user.write("alphacode", "print 7");
  await user.page.goto(`${server.url}#iebel`);
  await user.page.goto(`${server.url}#${VERSION_1}`);
  await user.seesSource(/^get name/);
  await user.page.goBack();
  await user.seesSource(/200 72 -2/);
  await user.page.goBack();
  await user.seesSource("print 7");
  await user.sees("#notice-text", "");
  await user.page.goForward();
  await user.seesSource(/200 72 -2/);
});
