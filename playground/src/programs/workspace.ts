// The program that this tab edits. An example, a file or a link opens another, and replaces none.

import { type Draft, draftOf, exampleOf, isSameDraft } from "../draft/draft.ts";
import { Form } from "../draft/form.ts";
import type { Editor } from "../editor/editor.ts";
import type { Language } from "../engine/protocol.ts";
import { button } from "../ui/dom.ts";
import { dismiss, inform } from "../ui/notice.ts";
import { type Entry, exampleEntry, formatEntry, nameFor, newEntry, parseEntry } from "./entry.ts";
import type { Library } from "./library.ts";
import { migrate } from "./migration.ts";
import { tabStore } from "./storage.ts";

/** The tab's own copy of its program, so that a reload brings what was there and no other. */
const TAB_KEY = "alphac-playground-open";

/** `program` is another program or language, and `meaning` the source or an option. */
export type Change = "program" | "meaning" | "input" | "name";

export class Workspace {
  onChange: (change: Change) => void = () => {};
  readonly #library: Library;
  readonly #editor: Editor;
  readonly #form: Form;
  /** What the tab shows while its address has no link. */
  #home: Entry;
  /** A link's program, until it is edited. */
  #visited: Entry | null = null;

  constructor(library: Library, editor: Editor) {
    this.#library = library;
    this.#editor = editor;
    this.#form = new Form(editor, {
      onEdit: (edit) => this.#edit(edit, "input" in edit ? "input" : "meaning"),
      onLanguage: (language) => this.#translate(language),
    });
    editor.addEventListener("breakpoints", () => this.#keepBreakpoints());

    const own = parseEntry(tabStore.read(TAB_KEY));
    const migrated = migrate(library, own);
    this.#home = own ?? migrated ?? library.entries[0] ?? exampleEntry("alphabeta");
    this.#settle(this.#home);
    this.#reconcile();
    this.#show();
    addEventListener("storage", () => this.#reconcile(true));
    // A page that the browser's Back brings out of its cache has heard no news.
    addEventListener("pageshow", () => this.#reconcile());
  }

  get entry(): Entry {
    return this.#visited ?? this.#home;
  }

  get draft(): Draft {
    return draftOf(this.entry);
  }

  open(entry: Entry): void {
    const left = this.#home;
    this.#leaveLink();
    this.#settle(entry);
    this.#show();
    this.#tell("", left.id === entry.id ? null : left);
  }

  /** Opens a program that is the user's from the start, as a file is. */
  create(draft: Draft, name: string): void {
    const entry = newEntry(draft, name);
    this.open(this.#stamp({ ...entry, name: this.#library.freeName(entry.name) }));
  }

  /** Shows a link's program, which joins the list only if it is edited. */
  visit(entry: Entry, message: string): void {
    this.#visited = entry;
    this.#show();
    this.#tell(message, this.#home);
  }

  /** Shows the tab's program again, now that the address has no link. */
  comeBack(): void {
    if (!this.#visited) return;
    this.#visited = null;
    this.#show();
    dismiss();
  }

  rename(entry: Entry, name: string): void {
    const renamed = this.#stamp({ ...entry, name: nameFor(entry.language, name) });
    if (entry.id === this.#home.id) this.#settle(renamed);
    this.onChange("name");
  }

  delete(entry: Entry): void {
    this.#library.delete(entry);
    dismiss();
    if (entry.id !== this.#home.id) return;
    this.#settle(this.#library.entries[0] ?? exampleEntry(entry.language));
    if (!this.#visited) this.#show();
  }

  /** An example's text gives way to one in the new language, but the user's own is taken along. */
  #translate(language: Language): void {
    if (exampleOf(this.entry)) this.open(exampleEntry(language));
    else this.#edit({ language }, "program");
  }

  #edit(edit: Partial<Draft>, change: Change): void {
    dismiss();
    this.#reconcile();
    const edited = { ...this.entry, ...edit, breakpoints: this.#editor.breakpoints };
    const name = nameFor(edited.language, edited.name);
    const isNewName = edited.time === null || name !== edited.name;
    this.#leaveLink();
    this.#settle(this.#stamp({ ...edited, name: isNewName ? this.#library.freeName(name) : name }));
    this.onChange(change);
  }

  /** Breakpoints alone do not make an example or a link the user's own. */
  #keepBreakpoints(): void {
    this.#reconcile();
    const entry = { ...this.entry, breakpoints: this.#editor.breakpoints };
    if (this.#visited) this.#visited = entry;
    else this.#settle(entry.time === null ? entry : this.#stamp(entry));
  }

  /** Puts `entry` in the list as its newest version, even if the clock has gone back. */
  #stamp(entry: Entry): Entry {
    const stamped = { ...entry, time: Math.max(Date.now(), (entry.time ?? 0) + 1) };
    this.#library.put(stamped);
    return stamped;
  }

  /**
   * Compares the tab's program with the stored one. If another tab has edited it, both are kept.
   * Only if the difference `isNews` is one that is missing known to be deleted, and not refused.
   */
  #reconcile(isNews = false): void {
    const home = this.#home;
    if (home.time === null) return;
    const stored = this.#library.stored(home.id);
    const isUnkept = this.#library.isUnkept(home);
    if (!stored && isNews && !isUnkept) {
      this.#settle({ ...home, time: null });
      inform(`Another tab has deleted ${home.name}. An edit here puts it back under Programs.`);
    } else if (!stored?.time || stored.time < home.time) {
      if (!isUnkept) this.#library.put(home);
    } else if (stored.time > home.time && isSameDraft(stored, home)) {
      this.#settle(stored);
      this.onChange("name");
    } else if (!isSameDraft(stored, home)) {
      this.#library.withdraw(home);
      const copy = newEntry(draftOf(home), this.#library.freeName(home.name));
      this.#settle({ ...copy, breakpoints: home.breakpoints, time: home.time });
      this.#library.put(this.#home);
      inform(`Another tab has changed ${stored.name}. This tab’s version is now ${copy.name}.`);
      this.onChange("name");
    }
  }

  #settle(entry: Entry): void {
    this.#home = entry;
    // An older copy would come back after a reload.
    if (!tabStore.write(TAB_KEY, formatEntry(entry))) tabStore.remove(TAB_KEY);
  }

  /** A link that stayed in the address would cover the program after a reload. */
  #leaveLink(): void {
    this.#visited = null;
    if (location.hash) history.replaceState(null, "", location.pathname + location.search);
  }

  #show(): void {
    this.#form.show(this.entry, this.entry.breakpoints);
    this.onChange("program");
  }

  /** Says where the program that was `left` has gone, if it is the user's own. */
  #tell(message: string, left: Entry | null): void {
    if (left?.time) {
      const reopen = button("Back to it", () => this.open(this.#library.find(left.id) ?? left));
      inform(`${message} ${left.name} is under Programs.`.trim(), reopen);
    } else if (message) {
      inform(message);
    } else {
      dismiss();
    }
  }
}
