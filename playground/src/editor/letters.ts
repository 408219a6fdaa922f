// The plain program that an assembly form becomes.

import { catalogue } from "../catalogue.ts";
import type { Workspace } from "../programs/workspace.ts";
import { byId } from "../ui/dom.ts";
import { MOST_CHARACTERS, tooLarge } from "../ui/limit.ts";
import { complain } from "../ui/notice.ts";
import { showTab } from "../ui/tabs.ts";
import { counted } from "../ui/wording.ts";

/** More would be slow to lay out at each edit. */
const MOST_SHOWN = 50_000;

const note = byId("letters-note", HTMLElement);
const text = byId("letters-text", HTMLElement);
const open = byId("letters-open", HTMLButtonElement);

/** Shows the `letters` of the workspace's program, or with none that it has an error. */
export function showLetters(workspace: Workspace, letters: string | null): void {
  const { language } = workspace.entry;
  const { plain } = catalogue[language];
  showTab(byId("letters-tab", HTMLButtonElement), plain !== language);
  text.textContent = letters?.slice(0, MOST_SHOWN) ?? "";
  open.hidden = letters === null;
  if (letters === null) {
    note.textContent = "The program has not been assembled.";
    return;
  }

  const size = `${counted(letters.length, "character")} of ${catalogue[plain].title}`;
  note.textContent = letters.length > MOST_SHOWN ? `The start of ${size}` : size;
  open.onclick = () => {
    if (letters.length > MOST_CHARACTERS) return complain(tooLarge("The plain program"));
    const draft = { ...workspace.draft, language: plain, source: letters };
    workspace.create(draft, workspace.entry.name);
  };
}
