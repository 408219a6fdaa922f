// Puts an HTML file together from its parts.

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { build } from "esbuild";
import { source } from "./paths.ts";

export async function bundleToText(path: string): Promise<string> {
  const settings = { entryPoints: [source(path)], bundle: true, minify: true };
  const { outputFiles } = await build({ ...settings, write: false });
  return outputFiles.map(({ text }) => text).join("");
}

/** The file `path`, with its includes and with `script`, which its policy allows by a hash. */
export async function assemblePage(path: string, script: string): Promise<string> {
  const code = await bundleToText(script);
  return readFileSync(source(path), "utf8")
    .replace(/<!-- include (\S+) -->/g, (_, part) => readFileSync(source(`parts/${part}`), "utf8"))
    .replace("SCRIPT-HASH", `'sha256-${createHash("sha256").update(code).digest("base64")}'`)
    .replace("<!-- The script goes here. -->", () => `<script>${code}</script>`);
}
