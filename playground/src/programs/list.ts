// The list of the user's programs, in which each is opened, renamed and deleted.

import { catalogue } from "../catalogue.ts";
import { plainDraft } from "../draft/draft.ts";
import { button, byId, element } from "../ui/dom.ts";
import { counted, visible } from "../ui/wording.ts";
import { type Entry, LONGEST_NAME } from "./entry.ts";
import type { Library } from "./library.ts";
import type { Workspace } from "./workspace.ts";

const MOST_QUOTED = 80;

const dialog = byId("programs", HTMLDialogElement);
const list = byId("programs-list", HTMLElement);
const create = byId("programs-new", HTMLButtonElement);

export function connectList(library: Library, workspace: Workspace): void {
  const draw = () => list.replaceChildren(...library.entries.map(row));
  byId("programs-show", HTMLButtonElement).onclick = () => {
    draw();
    dialog.showModal();
  };
  byId("programs-close", HTMLButtonElement).onclick = () => dialog.close();
  create.onclick = () => {
    dialog.close();
    workspace.create(plainDraft(workspace.entry.language, ""), "program");
  };
  addEventListener("storage", () => dialog.open && draw());

  function row(listed: Entry): HTMLElement {
    const current = () => library.find(listed.id) ?? listed;
    const name = element("input", "");
    name.ariaLabel = "Name";
    name.maxLength = LONGEST_NAME;
    name.value = listed.name;
    name.onchange = () => {
      if (name.value.trim() !== "") workspace.rename(current(), name.value.trim());
      name.value = current().name;
    };

    const open = button("Open", () => {
      dialog.close();
      workspace.open(current());
    });
    const remove = button("Delete", () => {
      if (!confirm(`Delete ${current().name}, with its input? This cannot be undone.`)) return;
      workspace.delete(current());
      draw();
      create.focus();
    });

    const start = element("code", "", visible(listed.source.trim().slice(0, MOST_QUOTED)));
    const facts = element("small", "", describe(listed, library.isUnkept(listed)));
    const item = element("li", "", name, open, remove, start, facts);
    item.ariaCurrent = String(listed.id === workspace.entry.id);
    return item;
  }
}

function describe({ language, source, time }: Entry, isUnkept: boolean): string {
  const date = new Date(time ?? 0).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const facts = [catalogue[language].title, counted(source.length, "character"), date];
  return [...facts, ...(isUnkept ? ["not kept"] : [])].join(" · ");
}
