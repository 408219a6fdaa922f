// The program as an executable, compiled and linked here.

import { draftOf } from "../draft/draft.ts";
import { callOnce } from "../engine/engine.ts";
import { loadEngine, loadFile } from "../engine/loading.ts";
import { type Entry, stemOf } from "../programs/entry.ts";
import { download, element } from "../ui/dom.ts";
import { complain, inform } from "../ui/notice.ts";
import { placed, shellWord, visible } from "../ui/wording.ts";
import type { System } from "./systems.ts";

export async function downloadExecutable(entry: Entry, system: System): Promise<void> {
  const compiler = loadEngine("compiler");
  const library = await loadFile(system.runtime, `the runtime for ${system.title}`);
  const built = await callOnce(compiler, "build", {
    program: draftOf(entry),
    name: entry.name,
    target: system.triple,
    runtime: [...new Uint8Array(await library.arrayBuffer())],
  });
  if ("Err" in built) return complain(visible(placed("Refused", built.Err)));

  // A browser would change these itself, and the command would then name no file.
  const stem = stemOf(entry.name).replace(/^[. ]+|[. ]+$|[\\/:*?"<>|~%\p{C}]/gu, "_") || "program";
  const name = system.isWindows ? `${stem}.exe` : stem;
  download(name, [Uint8Array.from(built.Ok)]);

  const path = shellWord(`./${name}`);
  const [shell, command] = system.isWindows
    ? ["PowerShell", `& '.\\${name.replace(/['‘’‚‛]/g, "$&$&")}'`]
    : ["a terminal", `chmod +x ${path} && ${path}`];
  const news = `${name} needs nothing installed, and reads what you type, not Input.`;
  inform(`${news} Run it from ${shell} in its folder:`, element("code", "", command));
}
