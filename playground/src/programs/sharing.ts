// The Share button, and the opening of a link.

import { isLanguage } from "../catalogue.ts";
import { fromFragment, toFragment } from "../draft/link.ts";
import { ANSWERS_LEFT_OUT, hasAnswers } from "../run/answers.ts";
import { byId, element } from "../ui/dom.ts";
import { tooLarge } from "../ui/limit.ts";
import { complain, inform } from "../ui/notice.ts";
import { counted } from "../ui/wording.ts";
import { exampleEntry, newEntry } from "./entry.ts";
import type { Workspace } from "./workspace.ts";

/** Firefox opens no longer address. */
const LONGEST_LINK = 2 ** 20;

export async function connectSharing(workspace: Workspace): Promise<void> {
  byId("share", HTMLButtonElement).onclick = () => share(workspace);
  window.onhashchange = () => follow(workspace);
  await follow(workspace);
}

async function share(workspace: Workspace): Promise<void> {
  const link = toFragment(workspace.draft).then((fragment) => {
    const address = `${location.href.split("#")[0]}#${fragment}`;
    if (address.length <= LONGEST_LINK) return address;
    const size = counted(address.length, "character");
    throw new Error(`The link would have ${size}, which not every browser opens. Use Save.`);
  });
  const isCopied = await copy(link);

  const field = element("input", "link");
  field.ariaLabel = "Link";
  field.readOnly = true;
  try {
    field.value = await link;
  } catch (error) {
    return complain((error as Error).message);
  }
  const news = isCopied ? "The link is copied." : "Copy this link.";
  inform(hasAnswers() ? `${news} ${ANSWERS_LEFT_OUT}` : news, field);
  if (!isCopied) field.select();
}

/** WebKit allows a copy only during the click, so it begins before the text is there. */
async function copy(text: Promise<string>): Promise<boolean> {
  const blob = text.then((ready) => new Blob([ready], { type: "text/plain" }));
  try {
    // A page that is not served over HTTPS has no clipboard.
    const write = async () =>
      navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]);
    await Promise.all([blob, write()]);
    return true;
  } catch {
    return false;
  }
}

async function follow(workspace: Workspace): Promise<void> {
  const { hash } = location;
  if (hash === "") return workspace.comeBack();
  // A link in a sentence often takes the punctuation after it along.
  const fragment = hash.slice(1).replace(/(%[\dA-F]{2}|[^\w%-]){1,16}$/i, "");
  const name = fragment.toLowerCase();
  if (isLanguage(name)) return workspace.visit(exampleEntry(name), "");

  const linked = await fromFragment(fragment);
  // The user may have moved on while that was unpacked.
  if (hash !== location.hash) return;
  if (linked === "large") {
    complain(tooLarge("This link’s program or input"));
  } else if (linked === "damaged") {
    complain("This link is damaged, and may have been cut short. Your program is unchanged.");
  } else if (linked === "newer") {
    complain("This link needs a newer version of this page. Your program is unchanged.");
  } else {
    const news = "This program came from a link. It runs when you press Run.";
    workspace.visit(newEntry(linked, "shared"), news);
  }
}
