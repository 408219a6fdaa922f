// The draft that is on the page, and the ways in which another takes its place without a loss.

import { catalogue } from "../catalogue.ts";
import type { Editor } from "../editor/editor.ts";
import type { Language } from "../engine/protocol.ts";
import { button, byId } from "../ui/dom.ts";
import { dismiss, expire, inform, warn } from "../ui/notice.ts";
import { type Draft, exampleDraft, exampleOf, isWork } from "./draft.ts";
import { setAside } from "./earlier.ts";
import { Form, flags } from "./form.ts";
import { showMenu } from "./menu.ts";
import { recall, remember } from "./storage.ts";

const optionCount = byId("option-count", HTMLElement);

export class Workspace {
  onChange: (draft: Draft) => void = () => {};
  /** Is called, before `onChange`, when the change is more than an edit. */
  onReplace: () => void = () => {};
  readonly #form: Form;
  /** The name of the file that the draft came from, if it did. */
  #fileName: string | undefined;
  /** The work that the notice offers to bring back, until the next edit. */
  #replaced: Draft | null = null;
  /** What a link's program covers, while that is untouched. */
  #covered: { draft: Draft; fileName: string | undefined } | null = null;
  #wasKept = true;

  constructor(editor: Editor) {
    this.#form = new Form(editor, {
      onEdit: () => this.#edited(),
      onLanguage: (language) => this.#translate(language),
    });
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

  /** Makes an example, a file or an earlier program the draft. */
  replace(draft: Draft, fileName?: string): void {
    this.#show(draft, "");
    this.#fileName = fileName;
    this.#keep();
  }

  /** Shows a link's program. The stored draft stays as it is until the user changes something. */
  visit(draft: Draft, message: string): void {
    const covered = this.#covered ?? { draft: this.draft, fileName: this.#fileName };
    this.#show(draft, message);
    this.#covered = covered;
    this.#fileName = undefined;
    this.#announce();
  }

  /** Shows the draft again, now that the address has no link. */
  comeBack(): void {
    expire();
    if (!this.#covered) return;
    this.#show(this.#covered.draft, "");
    this.#fileName = this.#covered.fileName;
    this.#covered = null;
    this.#announce();
  }

  /** An example gives way to one in the new language, but the user's own text stays. */
  #translate(language: Language): void {
    if (exampleOf(this.draft)) {
      this.replace(exampleDraft(language));
    } else {
      this.#form.draft = { ...this.draft, language };
      this.onReplace();
      this.#edited();
    }
  }

  /** Puts `draft` in the fields, and offers the way back to any work that it covers. */
  #show(draft: Draft, message: string): void {
    const before = this.draft;
    if (!this.#covered && isWork(before)) {
      setAside(before);
      this.#replaced = before;
    }
    this.#form.draft = draft;
    this.onReplace();

    const replaced = this.#replaced;
    if (replaced && replaced.source !== draft.source) {
      const restore = button("Bring it back", () => this.replace(replaced));
      const news = "Your own program was replaced, and is kept in the menu of examples.";
      inform(`${message} ${news}`.trim(), restore);
    } else if (message) {
      inform(message);
    } else {
      expire();
    }
  }

  #edited(): void {
    this.#replaced = null;
    expire();
    this.#keep();
  }

  #keep(): void {
    this.#covered = null;
    // A link in the address is now out of date, and would cover the draft after a reload.
    if (location.hash) history.replaceState(null, "", location.pathname + location.search);
    const isKept = remember(this.draft);
    if (this.#wasKept && !isKept) warn("This browser does not keep your draft. Use Save.");
    if (!this.#wasKept && isKept) dismiss();
    this.#wasKept = isKept;
    this.#announce();
  }

  #announce(): void {
    const draft = this.draft;
    showMenu(draft, (chosen, fileName) => this.replace(chosen, fileName));
    optionCount.textContent = String(flags(draft.options).length || "");
    this.onChange(draft);
  }
}
