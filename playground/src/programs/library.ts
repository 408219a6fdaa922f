// The user's programs. Each has a key of its own in the browser's storage, so a tab that writes
// one cannot harm another. What storage refuses is held here, and offered to it again.

import { type Entry, formatEntry, parseEntry, stemOf } from "./entry.ts";
import { browserStore } from "./storage.ts";

const PREFIX = "alphac-playground-program-";

export class Library extends EventTarget {
  readonly #refused = new Map<string, Entry>();

  /** The one that was changed last is first. */
  get entries(): Entry[] {
    const keys = browserStore.keys().filter((key) => key.startsWith(PREFIX));
    const ids = new Set([...keys.map((key) => key.slice(PREFIX.length)), ...this.#refused.keys()]);
    const entries = [...ids].flatMap((id) => this.find(id) ?? []);
    return entries.sort((a, b) => (b.time ?? 0) - (a.time ?? 0));
  }

  /** Those whose latest changes would go with the tab. */
  get unkept(): Entry[] {
    return [...this.#refused.values()];
  }

  isUnkept({ id }: Entry): boolean {
    return this.#refused.has(id);
  }

  find(id: string): Entry | null {
    return this.#refused.get(id) ?? this.stored(id);
  }

  /** What storage has under `id`, which another tab may have written. */
  stored(id: string): Entry | null {
    return parseEntry(browserStore.read(PREFIX + id));
  }

  /** `name`, with a number if a program has it already. */
  freeName(name: string): string {
    const taken = new Set(this.entries.map((entry) => entry.name));
    const stem = stemOf(name).replace(/-\d+$/, "");
    const extension = name.slice(stemOf(name).length);
    let free = name;
    for (let number = 2; taken.has(free); number++) free = `${stem}-${number}${extension}`;
    return free;
  }

  put(entry: Entry): void {
    this.#refused.set(entry.id, entry);
    this.#flush();
  }

  delete({ id }: Entry): void {
    this.#refused.delete(id);
    browserStore.remove(PREFIX + id);
    this.#flush();
  }

  /** Gives up a change that storage has refused, and leaves what is stored. */
  withdraw({ id }: Entry): void {
    this.#refused.delete(id);
  }

  /** Stores all of `entries`, or else none, and says which. */
  putAllOrNone(entries: Entry[]): boolean {
    if (entries.every((entry) => this.#write(entry))) return true;
    for (const { id } of entries) browserStore.remove(PREFIX + id);
    return false;
  }

  #write(entry: Entry): boolean {
    return browserStore.write(PREFIX + entry.id, formatEntry(entry));
  }

  #flush(): void {
    for (const entry of this.unkept) if (this.#write(entry)) this.#refused.delete(entry.id);
    this.dispatchEvent(new Event("change"));
  }
}
