// The program as one HTML file, which holds the interpreter too. src/player is what runs in it.

import { draftOf } from "../draft/draft.ts";
import { callOnce } from "../engine/engine.ts";
import { loadEngine, loadFile, loadModule, loadWorker } from "../engine/loading.ts";
import type { Cargo } from "../player/cargo.ts";
import { type Entry, stemOf } from "../programs/entry.ts";
import { ANSWERS_LEFT_OUT, hasAnswers } from "../run/answers.ts";
import { toBase64 } from "../ui/base64.ts";
import { download } from "../ui/dom.ts";
import { complain, inform } from "../ui/notice.ts";
import { placed, visible } from "../ui/wording.ts";

export async function downloadPage(entry: Entry): Promise<void> {
  const draft = draftOf(entry);
  const started = await callOnce(loadEngine("interpreter"), "start", { program: draft });
  if ("Err" in started) return complain(visible(placed("Refused", started.Err)));

  const player = await (await loadFile("player.html", "the page for one program")).text();
  const cargo: Cargo = {
    name: entry.name,
    draft,
    worker: await (await loadWorker()).text(),
    module: toBase64(await (await loadModule("interpreter")).arrayBuffer()),
  };
  // Inside a script's element, only `<` can start markup.
  const json = JSON.stringify(cargo).replaceAll("<", "\\u003c");
  const name = `${stemOf(entry.name) || "program"}.html`;
  download(name, [player.replace('"The cargo goes here."', () => json)]);

  const news = `${name} runs in a browser, with no network. Open it from your files.`;
  inform(hasAnswers() ? `${news} ${ANSWERS_LEFT_OUT}` : news);
}
