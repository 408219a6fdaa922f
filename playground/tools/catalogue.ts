// Gathers what the page says of each language: from the engine, `examples/` and the manual.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, parse } from "node:path";
import type { Catalogue, Entry, Example } from "../src/catalogue.ts";
import { instantiate } from "../src/engine/wasm.ts";
import { summaryOf, titleOf } from "./manual.ts";
import { DIST, PROJECT } from "./paths.ts";

export async function gatherCatalogue(): Promise<Catalogue> {
  const module = await WebAssembly.compile(readFileSync(join(DIST, "interpreter.wasm")));
  const call = await instantiate(module);
  const entries = call("languages", {}).map(({ name, extensions }): [string, Entry] => {
    const examples = readExamples(name, extensions);
    return [name, { title: titleOf(name), summary: summaryOf(name), extensions, examples }];
  });
  return Object.fromEntries(entries) as Catalogue;
}

function readExamples(language: string, extensions: string[]): Entry["examples"] {
  const folder = join(PROJECT, "examples", language);
  const read = (file: string) => readFileSync(join(folder, file), "utf8");
  const files = readdirSync(folder).filter((file) => extensions.includes(parse(file).ext.slice(1)));
  const examples = files.sort().map((file): Example => {
    const input = `${parse(file).name}.in`;
    return { file, source: read(file), input: existsSync(join(folder, input)) ? read(input) : "" };
  });

  const hello = examples.find(({ file }) => parse(file).name === "hello");
  if (!hello) throw new Error(`${folder} has no hello world`);
  return [hello, ...examples.filter((example) => example !== hello)];
}
