// Opening and saving a program's file.

import { catalogue, languages } from "../catalogue.ts";
import { describeFailure, Engine } from "../engine/engine.ts";
import type { Language } from "../engine/protocol.ts";
import { byId, download } from "../ui/dom.ts";
import { complain } from "../ui/notice.ts";
import { placed } from "../ui/wording.ts";
import { MOST_CHARACTERS, tooLarge } from "./draft.ts";
import type { Workspace } from "./workspace.ts";

export function connectFiles(workspace: Workspace): void {
  const chooser = byId("file", HTMLInputElement);
  byId("open", HTMLButtonElement).onclick = () => chooser.click();
  chooser.onchange = () => {
    const file = chooser.files?.[0];
    // Otherwise the same file could not be chosen twice.
    chooser.value = "";
    if (file) void open(file, workspace);
  };

  byId("save", HTMLButtonElement).onclick = () => {
    download(workspace.fileName, [workspace.draft.source]);
  };
}

async function open(file: File, workspace: Workspace): Promise<void> {
  // No encoding takes more than three bytes for what the editor counts as a character.
  if (file.size > 3 * MOST_CHARACTERS) return complain(tooLarge(file.name));

  const engine = new Engine("interpreter");
  try {
    const bytes = new Uint8Array(await file.arrayBuffer());
    const decoded = await engine.call("decode", { file: [...bytes] });
    if ("Err" in decoded) return complain(placed(`${file.name} is refused`, decoded.Err));
    if (decoded.Ok.length > MOST_CHARACTERS) return complain(tooLarge(file.name));
    const language = languageOf(file.name) ?? workspace.draft.language;
    workspace.replace({ ...workspace.draft, language, source: decoded.Ok }, file.name);
  } catch (error) {
    complain(describeFailure(error));
  } finally {
    engine.close();
  }
}

function languageOf(fileName: string): Language | undefined {
  const isItsExtension = (extension: string) => fileName.toLowerCase().endsWith(`.${extension}`);
  return languages.find((language) => catalogue[language].extensions.some(isItsExtension));
}
