// Keeps the draft in the browser. A tab has its own copy, so that a reload does not bring the
// draft of another; a new tab starts from the one that was written last.

import { type Draft, parseDraft } from "./draft.ts";

const KEY = "alphac-playground-draft";

export function recall(): Draft | null {
  try {
    const json = sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY);
    return json === null ? null : parseDraft(json);
  } catch {
    return null;
  }
}

/** Says whether that worked: storage can be full, or forbidden. */
export function remember(draft: Draft): boolean {
  try {
    const json = JSON.stringify(draft);
    sessionStorage.setItem(KEY, json);
    localStorage.setItem(KEY, json);
    return true;
  } catch {
    return false;
  }
}
