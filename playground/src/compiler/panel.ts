// The compiler's view. Its module is large, so nothing asks for it before the view is open.

import { flags } from "../draft/form.ts";
import type { Editor } from "../editor/editor.ts";
import { Closed, describeFailure, Newest } from "../engine/engine.ts";
import { loadEngine } from "../engine/loading.ts";
import type { Form } from "../engine/protocol.ts";
import type { Workspace } from "../programs/workspace.ts";
import { byId } from "../ui/dom.ts";
import { asPath, counted, placed, shellWord, visible } from "../ui/wording.ts";
import { ListingView } from "./listing.ts";

const TYPING_PAUSE_MS = 250;

const EMIT: Record<Form, string> = {
  plainIr: "--emit clif -Z ir=plain",
  optimisedIr: "--emit clif",
  assembly: "--emit asm",
};

const panel = byId("compiler", HTMLElement);
const forms = byId("forms", HTMLFormElement);
const target = byId("target", HTMLSelectElement);
const note = byId("compiler-note", HTMLElement);
const command = byId("compiler-command", HTMLElement);

export class CompilerPanel {
  readonly #workspace: Workspace;
  readonly #editor: Editor;
  readonly #engine = new Newest(() => loadEngine("compiler"));
  readonly #listing = new ListingView(byId("listing", HTMLElement));
  /** Whether the listing is that of the present program. */
  #isCurrent = false;
  #isLoaded = false;
  #timer = 0;

  constructor(workspace: Workspace, editor: Editor) {
    this.#workspace = workspace;
    this.#editor = editor;
    forms.onchange = () => this.refresh();
    editor.addEventListener("cursor", () => this.#mark(true));
    this.#listing.onChoose = (origin) => {
      if (!this.#isCurrent) return;
      editor.showOrigin(origin);
      if (origin) this.#mark(false, origin.from);
    };
  }

  /** Compiles the draft, if the view is open. */
  refresh(delay = 0): void {
    this.#isCurrent = false;
    this.#engine.giveUp();
    clearTimeout(this.#timer);
    if (panel.hidden) return;
    panel.ariaBusy = "true";
    note.textContent = this.#isLoaded ? "Compiling…" : "Waiting for the compiler to load.";
    if (!this.#isLoaded) void this.#load();
    this.#timer = window.setTimeout(() => this.#compile(), delay);
  }

  refreshSoon(): void {
    this.refresh(TYPING_PAUSE_MS);
  }

  async #load(): Promise<void> {
    // A compile reports any failure.
    await loadEngine("compiler").catch(() => {});
    if (!this.#isLoaded) note.textContent = "Compiling…";
    this.#isLoaded = true;
  }

  async #compile(): Promise<void> {
    const program = this.#workspace.draft;
    const form = new FormData(forms).get("form") as Form;
    const words = ["alphac build", EMIT[form], "--target", target.value, ...flags(program.options)];
    command.textContent = [...words, shellWord(asPath(this.#workspace.entry.name))].join(" ");

    try {
      const listed = await this.#engine.call("list", { program, form, target: target.value });
      if ("Ok" in listed) {
        this.#listing.show(listed.Ok);
        this.#isCurrent = true;
        // The cursor starts at the top, where many programs have a comment.
        const { cursor } = this.#editor;
        this.#mark(true, cursor === 0 ? this.#listing.firstOrigin : cursor);
      } else {
        this.#showNothing(visible(placed("Refused", listed.Err)));
      }
    } catch (error) {
      if (error instanceof Closed) return;
      this.#showNothing(describeFailure(error));
    }
    panel.ariaBusy = "false";
  }

  #showNothing(reason: string): void {
    this.#listing.show({ text: "", origins: [] });
    note.textContent = reason;
  }

  #mark(scrolls: boolean, offset = this.#editor.cursor): void {
    if (!this.#isCurrent) return;
    const line = this.#editor.lineAt(offset);
    const count = this.#listing.markFrom(line, offset, scrolls);
    note.textContent =
      count > 0
        ? `Line ${line.number} gave the ${counted(count, "marked line")}.`
        : `No code here is from line ${line.number}. Choose another line of the program.`;
  }
}
