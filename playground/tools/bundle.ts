// Writes the page into `dist/`, where `build` has put the engine's two modules.

import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { gatherCatalogue } from "./catalogue.ts";
import { renderManual } from "./manual.ts";
import { DIST, PLAYGROUND } from "./paths.ts";

const source = (path: string) => join(PLAYGROUND, "src", path);
const catalogue = await gatherCatalogue();

await build({
  entryPoints: ["main.ts", "engine/worker.ts", "styles/main.css"].map(source),
  entryNames: "[name]",
  outdir: DIST,
  bundle: true,
  minify: true,
  sourcemap: true,
  define: { CATALOGUE: JSON.stringify(catalogue) },
});

const manual = Object.keys(catalogue).map(renderManual).join("");
const page = readFileSync(source("index.html"), "utf8");
writeFileSync(
  join(DIST, "index.html"),
  page.replace("<!-- The manual goes here. -->", () => manual),
);
copyFileSync(source("icon.svg"), join(DIST, "icon.svg"));
