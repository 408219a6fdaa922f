// The fields that hold the draft: the editor, the language, the options and the input.

import { catalogue, languages } from "../catalogue.ts";
import type { Editor } from "../editor/editor.ts";
import type { Language, Options } from "../engine/protocol.ts";
import { byId } from "../ui/dom.ts";
import { limitLength } from "../ui/limit.ts";
import type { Draft } from "./draft.ts";

const language = byId("language", HTMLSelectElement);
const input = byId("input", HTMLTextAreaElement);
const compat = byId("compat", HTMLInputElement);
const extras = byId("extras", HTMLInputElement);
const noDelay = byId("no-delay", HTMLInputElement);
const fuel = byId("fuel", HTMLInputElement);
const seed = byId("seed", HTMLInputElement);

export interface FormListener {
  onEdit(): void;
  onLanguage(language: Language): void;
}

export class Form {
  readonly #editor: Editor;
  #language: Language = "alphabeta";

  constructor(editor: Editor, listener: FormListener) {
    this.#editor = editor;
    editor.onEdit = listener.onEdit;
    for (const field of [input, compat, extras, noDelay, fuel, seed]) {
      field.oninput = listener.onEdit;
    }

    language.append(...languages.map((name) => new Option(catalogue[name].title, name)));
    language.onchange = () => listener.onLanguage(language.value as Language);

    limitLength(input, "That input");
  }

  get draft(): Draft {
    const options = {
      compat: compat.checked,
      extras: extras.checked,
      noDelay: noDelay.checked,
      fuel: fuel.value.trim(),
      seed: seed.value.trim(),
    };
    return { language: this.#language, source: this.#editor.text, input: input.value, options };
  }

  set draft(draft: Draft) {
    this.#language = draft.language;
    language.value = draft.language;
    this.#editor.text = draft.source;
    input.value = draft.input;
    compat.checked = draft.options.compat;
    extras.checked = draft.options.extras;
    noDelay.checked = draft.options.noDelay;
    fuel.value = draft.options.fuel;
    seed.value = draft.options.seed;
  }
}

/** The options as alphac's command line has them. */
export function flags(options: Options): string[] {
  const all = [
    options.compat && "--compat",
    options.extras && "--extras",
    options.noDelay && "--no-delay",
    options.fuel && `--fuel ${options.fuel}`,
    options.seed && `--seed ${options.seed}`,
  ];
  return all.filter((flag): flag is string => Boolean(flag));
}
