// Gathers what the page says of each language: from the engine, `examples/` and the manual.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, parse } from "node:path";
import type { Catalogue, Description, Example } from "../src/catalogue.ts";
import { instantiate } from "../src/engine/wasm.ts";
import { summaryOf, titleOf } from "./manual.ts";
import { DIST, PROJECT } from "./paths.ts";

export async function gatherCatalogue(): Promise<Catalogue> {
  const module = await WebAssembly.compile(readFileSync(join(DIST, "interpreter.wasm")));
  const call = await instantiate(module);
  const entries = call("languages", {}).map(
    ({ name, plain, extensions }): [string, Description] => {
      const title = name === plain ? titleOf(name) : `${name} (${titleOf(plain)} assembly)`;
      const examples = readExamples(plain, extensions);
      return [name, { title, summary: summaryOf(name), plain, extensions, examples }];
    },
  );
  return Object.fromEntries(entries) as Catalogue;
}

function readExamples(language: string, extensions: string[]): Description["examples"] {
  const folder = join(PROJECT, "examples", language);
  const read = (file: string) => readFileSync(join(folder, file), "utf8");
  const files = readdirSync(folder).filter((file) => extensions.includes(parse(file).ext.slice(1)));
  const examples = files.sort().map((file): Example => {
    const input = `${parse(file).name}.in`;
    return { file, source: read(file), input: existsSync(join(folder, input)) ? read(input) : "" };
  });

  const first = examples.find(({ file }) => parse(file).name === "hello") ?? examples[0];
  if (!first) throw new Error(`${folder} has no example that ends in ${extensions}`);
  return [first, ...examples.filter((example) => example !== first)];
}
