// The programs of `examples/`, with their expected outputs.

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
  rab: "primes.rab",
  ral: "countdown.ral",
  riebel: "bars.riebel",
};

export const LANGUAGES = Object.keys(SHOWPIECES) as Language[];

export function examplesOf(language: Language) {
  const root = join(PROJECT, "examples");
  const all = readdirSync(root, { recursive: true, encoding: "utf8" }).map((it) => join(root, it));
  const paths = all.filter((path) => parse(path).ext === parse(SHOWPIECES[language]).ext);
  return paths.map((path) => {
    const { dir, name, base } = parse(path);
    const output = readFileSync(join(dir, `${name}.out`), "utf8");
    return { file: base, path, source: readFileSync(path, "utf8"), output };
  });
}
