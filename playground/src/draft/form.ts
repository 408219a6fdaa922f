// The fields that hold the draft: the editor, the language, the options and the input.

import { catalogue, languages } from "../catalogue.ts";
import type { Editor } from "../editor/editor.ts";
import type { Language, Options } from "../engine/protocol.ts";
import { byId } from "../ui/dom.ts";
import { limitLength } from "../ui/limit.ts";
import { shellWord } from "../ui/wording.ts";
import type { Draft } from "./draft.ts";

const language = byId("language", HTMLSelectElement);
const input = byId("input", HTMLTextAreaElement);
const compat = byId("compat", HTMLInputElement);
const extras = byId("extras", HTMLInputElement);
const noDelay = byId("no-delay", HTMLInputElement);
const fuel = byId("fuel", HTMLInputElement);
const seed = byId("seed", HTMLInputElement);

export interface FormListener {
  /** Gets only what the user has changed, since a browser may refill fields of its own accord. */
  onEdit(edit: Partial<Draft>): void;
  onLanguage(language: Language): void;
}

export class Form {
  readonly #editor: Editor;

  constructor(editor: Editor, listener: FormListener) {
    this.#editor = editor;
    editor.addEventListener("edit", () => listener.onEdit({ source: editor.text }));
    input.oninput = () => listener.onEdit({ input: input.value });
    for (const field of [compat, extras, noDelay, fuel, seed]) {
      field.oninput = () => listener.onEdit({ options: readOptions() });
    }

    language.append(...languages.map((name) => new Option(catalogue[name].title, name)));
    language.onchange = () => listener.onLanguage(language.value as Language);

    limitLength(input, "That input");
  }

  show(draft: Draft, breakpoints: number[]): void {
    language.value = draft.language;
    this.#editor.open(draft.source, breakpoints);
    input.value = draft.input;
    compat.checked = draft.options.compat;
    extras.checked = draft.options.extras;
    noDelay.checked = draft.options.noDelay;
    fuel.value = draft.options.fuel;
    seed.value = draft.options.seed;
  }
}

function readOptions(): Options {
  return {
    compat: compat.checked,
    extras: extras.checked,
    noDelay: noDelay.checked,
    fuel: fuel.value.trim(),
    seed: seed.value.trim(),
  };
}

/** The options as alphac's command line has them. */
export function flags(options: Options): string[] {
  const all = [
    options.compat && "--compat",
    options.extras && "--extras",
    options.noDelay && "--no-delay",
    options.fuel && `--fuel ${shellWord(options.fuel)}`,
    options.seed && `--seed ${shellWord(options.seed)}`,
  ];
  return all.filter((flag): flag is string => Boolean(flag));
}
