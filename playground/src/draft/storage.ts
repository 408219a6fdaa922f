// Keeps the draft in the browser. A tab has its own copy, so that a reload does not bring the
// draft of another; a new tab starts from the one that was written last.

import { type Draft, parseDraft } from "./draft.ts";
import { setAside } from "./earlier.ts";

const KEY = "alphac-playground-draft";

/** What this tab last read or wrote. */
let known: string | null = null;

export function recall(): Draft | null {
  try {
    known = sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY);
  } catch {
    return null;
  }
  return read(known);
}

/** Says whether that worked: storage can be full, or forbidden. */
export function remember(draft: Draft): boolean {
  try {
    // Another tab's draft may have no other copy, if that tab is closed.
    const stored = localStorage.getItem(KEY);
    const foreign = stored === known ? null : read(stored);
    if (foreign) setAside(foreign);

    const json = JSON.stringify(draft);
    sessionStorage.setItem(KEY, json);
    localStorage.setItem(KEY, json);
    known = json;
    return true;
  } catch {
    return false;
  }
}

function read(json: string | null): Draft | null {
  try {
    return json === null ? null : parseDraft(json);
  } catch {
    return null;
  }
}
