// Takes over what the page's first release stored: a draft for the browser, one for each tab, and
// a line for each earlier program. They had no names, and only their order for a time.

import { type Draft, exampleOf, isSameDraft, parseDraft } from "../draft/draft.ts";
import { type Entry, exampleEntry, newEntry } from "./entry.ts";
import type { Library } from "./library.ts";
import { browserStore, tabStore } from "./storage.ts";

const DRAFT = "alphac-playground-draft";
const EARLIER = "alphac-playground-earlier";

/**
 * Returns the program that the first release would have shown in this tab, if it left one. The
 * tab's `own` program may come from an earlier attempt, for which storage had no room.
 */
export function migrate(library: Library, own: Entry | null): Entry | null {
  const old = [DRAFT, EARLIER].map((key) => ({ key, text: browserStore.read(key) }));
  const texts = [tabStore.read(DRAFT), ...old.map(({ text }) => text)];
  const drafts = texts.flatMap((text) => text?.split("\n") ?? []).flatMap(read);
  if (drafts.length === 0) return null;

  const now = Date.now();
  const known = library.entries;
  const added: Entry[] = [];
  const [shown = null] = drafts.map((draft, age) => {
    const example = exampleOf(draft);
    const supplied = example ? [exampleEntry(draft.language, example)] : [];
    const same = [...supplied, ...known, ...added].find((entry) => isSameDraft(entry, draft));
    if (same) return same;
    const name = example?.file ?? `program-${added.length + 1}`;
    const isOwn = own?.time && isSameDraft(own, draft);
    const entry = isOwn ? own : { ...newEntry(draft, name), time: now - age };
    added.push(entry);
    return entry;
  });

  // Storage may have no room for both forms at once.
  for (const { key } of old) browserStore.remove(key);
  if (library.putAllOrNone(added)) {
    tabStore.remove(DRAFT);
  } else {
    for (const { key, text } of old) if (text !== null) browserStore.write(key, text);
    for (const entry of added) library.put(entry);
  }
  return shown;
}

function read(json: string): Draft[] {
  try {
    return [parseDraft(json)];
  } catch {
    return [];
  }
}
