// The Share button, and the opening of a link.

import { isLanguage } from "../catalogue.ts";
import { byId, element } from "../ui/dom.ts";
import { complain, inform } from "../ui/notice.ts";
import { exampleDraft, tooLarge } from "./draft.ts";
import { fromFragment, toFragment } from "./link.ts";
import type { Workspace } from "./workspace.ts";

export async function connectSharing(workspace: Workspace): Promise<void> {
  byId("share", HTMLButtonElement).onclick = () => share(workspace);
  window.onhashchange = () => follow(workspace);
  await follow(workspace);
}

async function share(workspace: Workspace): Promise<void> {
  history.replaceState(null, "", `#${await toFragment(workspace.draft)}`);
  const field = element("input", "link");
  field.ariaLabel = "Link";
  field.readOnly = true;
  field.value = location.href;
  try {
    await navigator.clipboard.writeText(field.value);
    inform("The link is copied.", field);
  } catch {
    // A page that is not served over HTTPS has no clipboard.
    inform("Copy this link.", field);
    field.select();
  }
}

async function follow(workspace: Workspace): Promise<void> {
  const fragment = location.hash.slice(1);
  const name = fragment.toLowerCase();
  if (fragment === "") return workspace.comeBack();
  if (isLanguage(name)) return workspace.visit(exampleDraft(name), "");

  const linked = await fromFragment(fragment);
  // The user may have moved on while that was unpacked.
  if (fragment !== location.hash.slice(1)) return;
  if (linked === "large") {
    complain(tooLarge("This link’s program or input"));
  } else if (linked === "damaged") {
    complain("This link is damaged, and may have been cut short. Your program is unchanged.");
  } else if (linked === "newer") {
    complain("This link needs a newer version of this page. Your program is unchanged.");
  } else {
    workspace.visit(linked, "This program came from a link. It runs when you press Run.");
  }
}
