// Download: executables against the native command, and the page for one program.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { machine, tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { SYSTEMS } from "../src/download/systems.ts";
import { DIST } from "../tools/paths.ts";
import { examplesOf, LANGUAGES, SHOWPIECES } from "./examples.ts";
import { alphacIn, portable, scenario } from "./harness.ts";
import type { User } from "./user.ts";

const folder = mkdtempSync(join(tmpdir(), "alphac-download-"));
after(() => rmSync(folder, { recursive: true }));

const offered = SYSTEMS.filter(({ runtime }) => existsSync(join(DIST, runtime)));
const host = offered.find(({ runtime }) => runtime === `${machine()}-linux.a`);
assert(host, "the page must be built with this machine's runtime in $ALPHAC_RUNTIMES");

async function download(user: User, choice: string) {
  await user.press("Download");
  return user.receive(() => user.press(choice));
}

for (const { title, triple, runtime, isWindows } of offered) {
  scenario(`an executable for ${title} is byte for byte alphac's`, async (user) => {
    for (const language of LANGUAGES) {
      const file = SHOWPIECES[language];
      writeFileSync(
        join(folder, file),
        examplesOf(language).find((it) => it.file === file)?.source ?? "",
      );
      await user.loadExample(language, file);
      await user.setOption("--fuel", "5k");
      const { name, bytes } = await download(user, title);
      assert.equal(name, file.replace(/\..*/, isWindows ? ".exe" : ""));
      const words = ["build", file, "--target", triple, "--fuel", "5k", "-o", "-"];
      assert(alphacIn(folder, ...words).equals(bytes), file);
    }
    assert.deepEqual(
      [...user.server.served].filter((it) => it.endsWith(".a")),
      [runtime],
    );
  });
}

scenario("an executable runs by the command that the page gives", async (user) => {
  await user.openFile("it's $mine (1).ac", Buffer.from("get x print x"));
  await user.seesSource("get x print x");
  const { name, bytes } = await download(user, host.title);
  writeFileSync(join(folder, name), bytes);
  const command = await user.read("#notice code");
  assert.equal(execFileSync("sh", ["-c", command], { cwd: folder, input: "hi" }).toString(), "hi");
});

scenario("a program with an error is not handed out", async (user) => {
  await user.write("alphacode", "goto nowhere");
  for (const choice of [host.title, "One HTML file"]) {
    await user.press("Download");
    await user.press(choice);
    await user.sees("#notice-text", /^Refused at 1:6: /);
    await user.press("Dismiss");
  }
});

portable("one HTML file runs the program from disk, and its text stays text", async (user) => {
  const markup = "</script><!--<u>$&</u>";
  await user.write("alphacode", `print "${markup}" get x print x print 1000000`, "<u>in");
  await user.setOption("--compat");
  // Not every driver can reach what the browser saves.
  await user.tab.evaluate(() => {
    const create = URL.createObjectURL;
    URL.createObjectURL = (blob) => {
      Object.assign(window, { saved: blob });
      return create(blob);
    };
    HTMLAnchorElement.prototype.click = () => {};
  });
  await user.press("Download");
  await user.press("One HTML file");
  await user.sees("#notice-text", /^hello.html runs in a browser/);
  const path = join(folder, "hello.html");
  writeFileSync(path, await user.tab.evaluate(() => (Reflect.get(window, "saved") as Blob).text()));

  user.server.close();
  await user.tab.goto(pathToFileURL(path).href);
  await user.seesEnd(`${markup}<u>in1e+06`);
  await user.seesCount("u, #source, #machine", 0);

  await user.tab.fill("#input", "");
  await user.press("Run");
  await user.seesStatus("Waiting for input.");
  await user.tab.type("typed\n");
  await user.seesEnd(`${markup}typed1e+06`);
});
