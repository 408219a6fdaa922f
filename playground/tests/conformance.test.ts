// The conformance cases, through the WebAssembly build in the browser. tests/conformance.rs
// describes a case.

import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import type { Language, Range } from "../src/engine/protocol.ts";
import { PROJECT } from "../tools/paths.ts";
import { scenario } from "./harness.ts";
import { type Call, optionsFrom, startWorker } from "./worker.ts";

type Bytes = "source" | "stdin" | "stdout";

interface Case extends Partial<Record<Bytes | `${Bytes}_hex`, string>> {
  name: string;
  language: Language;
  flags: string[];
  status: number;
  state?: string;
  at?: string;
}

interface Outcome {
  status: number;
  stdout: Buffer;
  state?: string;
  place?: Range | null;
}

const REFUSED = 2;

function bytes(example: Case, key: Bytes): Buffer {
  const text = example[key];
  return text === undefined ? Buffer.from(example[`${key}_hex`] ?? "", "hex") : Buffer.from(text);
}

/** Opens the file, and runs it as the page would. */
async function run(call: Call, example: Case): Promise<Outcome> {
  const stdout = Buffer.alloc(0);
  const decoded = await call("decode", { file: [...bytes(example, "source")] });
  if ("Err" in decoded) return { status: REFUSED, stdout, place: decoded.Err.range };

  const options = optionsFrom(example.flags);
  const program = { language: example.language, source: decoded.Ok, options };
  const started = await call("start", { program });
  if ("Err" in started) return { status: REFUSED, stdout, place: started.Err.range };

  await call("giveInput", { bytes: [...bytes(example, "stdin")], isLast: true });
  const written = [];
  while (true) {
    const { event, output } = await call("advance", { steps: null });
    written.push(Buffer.from(output, "latin1"));
    if (event.kind === "running" || event.kind === "pause") continue;
    assert(event.kind === "ended" || event.kind === "failed", `${example.name}: ${event.kind}`);
    const outcome = { status: event.status, stdout: Buffer.concat(written) };
    if (event.kind === "failed") return { ...outcome, place: event.range };
    return { ...outcome, state: Buffer.from(await call("state", {})).toString() };
  }
}

const folders = [join(PROJECT, "tests", "cases"), join(PROJECT, "..", "shared", "cases")];
const files = folders.filter(existsSync).flatMap((folder) => {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return names.filter((name) => name.endsWith(".jsonl")).map((name) => join(folder, name));
});
assert(files.length >= 6);

for (const file of files) {
  const lines = readFileSync(file, "utf8").trim().split("\n");
  scenario(`the ${lines.length} cases of ${relative(PROJECT, file)} hold`, async ({ page }) => {
    const call = await startWorker(page, "interpreter");
    for (const example of lines.map((line): Case => JSON.parse(line))) {
      const { status, stdout, state, place } = await run(call, example);
      const { name } = example;
      // A case may give only the line, as `3:`.
      const column = example.at?.endsWith(":") ? "" : place?.column;
      const at = example.at && `${place?.line}:${column}`;
      assert.deepEqual(
        { name, status, stdout, state, at },
        {
          name,
          status: example.status,
          stdout: bytes(example, "stdout"),
          state: example.state,
          at: example.at,
        },
      );
    }
  });
}
