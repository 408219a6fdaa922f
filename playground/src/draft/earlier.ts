// The user's last few programs that something has replaced. All tabs share them.

import { type Draft, isWork, MOST_CHARACTERS, parseDraft } from "./draft.ts";

const KEY = "alphac-playground-earlier";
const MOST_PROGRAMS = 10;

/** A browser stores about five million characters, and the draft needs its share. */
const MOST_STORED = 2.5 * MOST_CHARACTERS;

/** The list, while storage is full or forbidden. */
let unstored: Draft[] | null = null;

/** The newest is first. */
export function earlierDrafts(): Draft[] {
  try {
    const lines = localStorage.getItem(KEY)?.split("\n") ?? [];
    return unstored ?? lines.map(parseDraft);
  } catch {
    return unstored ?? [];
  }
}

export function setAside(draft: Draft): void {
  if (!isWork(draft)) return;
  const others = earlierDrafts().filter(({ source }) => source !== draft.source);
  const drafts = [draft, ...others].slice(0, MOST_PROGRAMS);
  const lines = drafts.map((kept) => JSON.stringify(kept));
  while (lines.length > 1 && lines.join("\n").length > MOST_STORED) lines.pop();
  try {
    localStorage.setItem(KEY, lines.join("\n"));
    unstored = null;
  } catch {
    unstored = drafts;
  }
}
