// The programs of `examples/`, found by their expected outputs.

import { readdirSync, readFileSync } from "node:fs";
import { join, parse } from "node:path";
import type { Language } from "../src/engine/protocol.ts";
import { PROJECT } from "../tools/paths.ts";

/** For each language, the example that does the most. */
export const SHOWPIECES: Record<Language, string> = {
  alphabeta: "reverse.abc",
  alphalang: "triangle.al",
  alphaton: "pascal.alpton",
  alphacode: "chart.ac",
  iebel: "length.iebel",
};

export const LANGUAGES = Object.keys(SHOWPIECES) as Language[];

export function examplesOf(language: Language) {
  const folder = join(PROJECT, "examples", language);
  const outputs = readdirSync(folder).filter((file) => file.endsWith(".out"));
  return outputs.map((output) => {
    const file = parse(output).name + parse(SHOWPIECES[language]).ext;
    const path = join(folder, file);
    const source = readFileSync(path, "utf8");
    return { file, path, source, output: readFileSync(join(folder, output), "utf8") };
  });
}
