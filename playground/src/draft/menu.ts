// The menu of the language's examples, and of the user's earlier programs.

import { catalogue } from "../catalogue.ts";
import { byId, element } from "../ui/dom.ts";
import { counted, visible } from "../ui/wording.ts";
import { type Draft, exampleDraft, exampleOf } from "./draft.ts";
import { earlierDrafts } from "./earlier.ts";

const MOST_QUOTED = 24;

const menu = byId("example", HTMLSelectElement);

export function showMenu(draft: Draft, onChoose: (chosen: Draft, fileName?: string) => void): void {
  const { examples } = catalogue[draft.language];
  const earlier = earlierDrafts().filter(
    ({ source, input }) => source !== draft.source || input !== draft.input,
  );

  const prompt = new Option("Examples", "");
  prompt.disabled = true;
  const group = element("optgroup", "", ...earlier.map((own) => new Option(describe(own))));
  group.label = "Your earlier programs";
  menu.replaceChildren(prompt, ...examples.map(({ file }) => new Option(file)));
  if (earlier.length > 0) menu.append(group);
  menu.value = exampleOf(draft)?.file ?? "";

  menu.onchange = () => {
    const index = menu.selectedIndex - 1;
    const example = examples[index];
    const chosen = earlier[index - examples.length] ?? exampleDraft(draft.language, example);
    onChoose(chosen, example?.file);
  };
}

/** The length tells apart two versions that start alike. */
function describe({ language, source }: Draft): string {
  const text = source.trim();
  const start = visible(text.slice(0, MOST_QUOTED)) + (text.length > MOST_QUOTED ? "…" : "");
  return `${start} (${catalogue[language].title}, ${counted(source.length, "character")})`;
}
