// The menu of the language's examples.

import { catalogue } from "../catalogue.ts";
import { exampleOf } from "../draft/draft.ts";
import { byId } from "../ui/dom.ts";
import { exampleEntry } from "./entry.ts";
import type { Workspace } from "./workspace.ts";

const menu = byId("example", HTMLSelectElement);

export function showExamples(workspace: Workspace): void {
  const { entry } = workspace;
  const { examples } = catalogue[entry.language];
  const prompt = new Option("Examples", "");
  prompt.disabled = true;
  menu.replaceChildren(prompt, ...examples.map(({ file }) => new Option(file)));
  menu.value = (entry.time === null && exampleOf(entry)?.file) || "";
  menu.onchange = () => {
    workspace.open(exampleEntry(entry.language, examples[menu.selectedIndex - 1]));
  };
}
