// Opening and saving a program's file.

import { catalogue, languageOfFile } from "../catalogue.ts";
import { plainDraft } from "../draft/draft.ts";
import { callOnce, describeFailure } from "../engine/engine.ts";
import { loadEngine } from "../engine/loading.ts";
import { byId, download } from "../ui/dom.ts";
import { MOST_CHARACTERS, tooLarge } from "../ui/limit.ts";
import { complain, inform } from "../ui/notice.ts";
import { placed } from "../ui/wording.ts";
import type { Workspace } from "./workspace.ts";

export function connectFiles(workspace: Workspace): void {
  const openAll = async (files: File[]) => {
    for (const file of files) await open(file, workspace);
  };

  const chooser = byId("file", HTMLInputElement);
  byId("open", HTMLButtonElement).onclick = () => chooser.click();
  chooser.onchange = () => {
    void openAll([...(chooser.files ?? [])]);
    // Otherwise the same file could not be chosen twice.
    chooser.value = "";
  };

  // These go before the editor's, which would splice the file into its text.
  const catchFiles = (event: DragEvent) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "drop") void openAll([...event.dataTransfer.files]);
  };
  addEventListener("dragover", catchFiles, { capture: true });
  addEventListener("drop", catchFiles, { capture: true });

  const save = () => download(workspace.entry.name, [workspace.entry.source]);
  byId("save", HTMLButtonElement).onclick = save;
  addEventListener("keydown", (event) => {
    const isCommand = (event.ctrlKey || event.metaKey) && !event.altKey && !event.shiftKey;
    if (!isCommand || event.key.toLowerCase() !== "s") return;
    event.preventDefault();
    save();
  });
}

async function open(file: File, workspace: Workspace): Promise<void> {
  // No encoding takes more than three bytes for what the editor counts as a character.
  if (file.size > 3 * MOST_CHARACTERS) return complain(tooLarge(file.name));

  try {
    const bytes = new Uint8Array(await file.arrayBuffer());
    const decoded = await callOnce(loadEngine("interpreter"), "decode", { file: [...bytes] });
    if ("Err" in decoded) return complain(placed(`${file.name} is refused`, decoded.Err));
    if (decoded.Ok.length > MOST_CHARACTERS) return complain(tooLarge(file.name));

    // Some editors add this to whatever name they are given.
    const name = file.name.replace(/\.txt$/i, "");
    const named = languageOfFile(name);
    const language = named ?? workspace.entry.language;
    workspace.create(plainDraft(language, decoded.Ok), name);
    if (named) return;
    const { title } = catalogue[language];
    inform(`The name ${file.name} tells no language, so it is read as ${title}. Choose any other.`);
  } catch (error) {
    const isUnreadable = error instanceof DOMException;
    complain(isUnreadable ? `${file.name} could not be read.` : describeFailure(error));
  }
}
