// The draft that is on the page, and the ways in which another takes its place without a loss.

import { catalogue } from "../catalogue.ts";
import type { Editor } from "../editor/editor.ts";
import type { Language } from "../engine/protocol.ts";
import { button, byId } from "../ui/dom.ts";
import { complain, dismiss, inform } from "../ui/notice.ts";
import { type Draft, exampleDraft, exampleOf } from "./draft.ts";
import { Form, flags } from "./form.ts";
import { recall, remember } from "./storage.ts";

const examples = byId("example", HTMLSelectElement);
const optionCount = byId("option-count", HTMLElement);

export class Workspace {
  onChange: (draft: Draft) => void = () => {};
  readonly #form: Form;
  /** The name of the file that the draft came from, if it did. */
  #fileName: string | undefined;
  /** The user's own work, once something else has been put in its place. */
  #replaced: Draft | null = null;
  /** Whether the draft is a link's, and untouched. */
  #isVisiting = false;
  #wasKept = true;

  constructor(editor: Editor) {
    this.#form = new Form(editor, {
      onEdit: () => this.#edited(),
      onLanguage: (language) => this.#translate(language),
    });
    examples.onchange = () => {
      const { language } = this.draft;
      const example = catalogue[language].examples.find(({ file }) => file === examples.value);
      this.replace(exampleDraft(language, example), example?.file);
    };
    this.#form.draft = recall() ?? exampleDraft("alphabeta");
    this.#announce();
  }

  get draft(): Draft {
    return this.#form.draft;
  }

  /** A name whose extension tells alphac the language. */
  get fileName(): string {
    const { extensions } = catalogue[this.draft.language];
    const name = exampleOf(this.draft)?.file ?? this.#fileName ?? "program";
    const fits = extensions.some((extension) => name.toLowerCase().endsWith(`.${extension}`));
    return fits ? name : `${name.replace(/\.\w*$/, "")}.${extensions[0]}`;
  }

  /** Makes an example or a file the draft. */
  replace(draft: Draft, fileName?: string): void {
    this.#show(draft, "");
    this.#fileName = fileName;
    this.#keep();
  }

  /** Shows a link's program. The stored draft stays as it is until the user changes something. */
  visit(draft: Draft, message: string): void {
    this.#show(draft, message);
    this.#fileName = undefined;
    this.#isVisiting = true;
    this.#announce();
  }

  /** An example gives way to one in the new language, but the user's own text stays. */
  #translate(language: Language): void {
    if (exampleOf(this.draft)) {
      this.replace(exampleDraft(language));
    } else {
      this.#form.draft = { ...this.draft, language };
      this.#edited();
    }
  }

  /** Puts `draft` in the fields, and offers the way back to any work that it covers. */
  #show(draft: Draft, message: string): void {
    const before = this.draft;
    const isWork = !this.#isVisiting && before.source.trim() !== "" && !exampleOf(before);
    if (isWork && before.source !== draft.source) this.#replaced = before;
    this.#form.draft = draft;

    const replaced = this.#replaced;
    if (replaced && replaced.source !== draft.source) {
      const restore = button("Bring it back", () => this.replace(replaced));
      inform(`${message} Your own program was replaced.`.trim(), restore);
    } else if (message) {
      inform(message);
    } else {
      dismiss();
    }
  }

  #edited(): void {
    // The notice has a link that Share made, or says what was wrong with one.
    if (location.hash && !this.#isVisiting) dismiss();
    this.#keep();
  }

  #keep(): void {
    this.#isVisiting = false;
    // A link in the address is now out of date, and would cover the draft after a reload.
    if (location.hash) history.replaceState(null, "", location.pathname + location.search);
    const isKept = remember(this.draft);
    if (this.#wasKept && !isKept) complain("This browser does not keep your draft. Use Save.");
    this.#wasKept = isKept;
    this.#announce();
  }

  #announce(): void {
    const draft = this.draft;
    const prompt = new Option("Examples", "");
    prompt.disabled = true;
    const files = catalogue[draft.language].examples.map(({ file }) => new Option(file));
    examples.replaceChildren(prompt, ...files);
    examples.value = exampleOf(draft)?.file ?? "";
    optionCount.textContent = String(flags(draft.options).length || "");
    this.onChange(draft);
  }
}
