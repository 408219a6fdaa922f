// Writes the page into `dist/`, where `build` has put the engine's two modules. It offers an
// executable for each system whose runtime is in the folder `$ALPHAC_RUNTIMES`.

import { copyFileSync, existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { SYSTEMS } from "../src/download/systems.ts";
import { gatherCatalogue } from "./catalogue.ts";
import { assemblePage, bundleToText } from "./html.ts";
import { renderManual } from "./manual.ts";
import { DIST, source } from "./paths.ts";

function copyRuntimes(folder: string): string[] {
  const files = SYSTEMS.map(({ runtime }) => runtime).filter((it) => existsSync(join(folder, it)));
  for (const file of files) copyFileSync(join(folder, file), join(DIST, file));
  return files;
}

const catalogue = await gatherCatalogue();
const runtimes = process.env.ALPHAC_RUNTIMES ? copyRuntimes(process.env.ALPHAC_RUNTIMES) : [];

await build({
  entryPoints: ["main.ts", "styles/main.css"].map(source),
  entryNames: "[name]",
  outdir: DIST,
  bundle: true,
  minify: true,
  sourcemap: true,
  define: { CATALOGUE: JSON.stringify(catalogue), RUNTIMES: JSON.stringify(runtimes) },
});
writeFileSync(join(DIST, "worker.js"), await bundleToText("engine/worker.ts"));
copyFileSync(source("icon.svg"), join(DIST, "icon.svg"));

const manual = Object.keys(catalogue).map(renderManual).join("");
writeFileSync(join(DIST, "manual.html"), `<!doctype html>\n<!-- alphac's manual -->\n${manual}`);
writeFileSync(join(DIST, "index.html"), await assemblePage("index.html", "boot.ts"));

const styles = await bundleToText("player/player.css");
const player = await assemblePage("player/player.html", "player/player.ts");
writeFileSync(
  join(DIST, "player.html"),
  player.replace("<!-- The styles go here. -->", () => `<style>${styles}</style>`),
);
