// The browser's two stores. Either can be full, and a browser that forbids them throws at a glance.

class Store {
  readonly #name: "localStorage" | "sessionStorage";

  constructor(name: "localStorage" | "sessionStorage") {
    this.#name = name;
  }

  keys(): string[] {
    return this.#attempt((storage) => Object.keys(storage)) ?? [];
  }

  read(key: string): string | null {
    return this.#attempt((storage) => storage.getItem(key));
  }

  /** Says whether that worked. */
  write(key: string, value: string): boolean {
    return this.#attempt((storage) => storage.setItem(key, value)) !== null;
  }

  remove(key: string): void {
    this.#attempt((storage) => storage.removeItem(key));
  }

  #attempt<T>(use: (storage: Storage) => T): T | null {
    try {
      return use(window[this.#name]);
    } catch {
      return null;
    }
  }
}

export const browserStore = new Store("localStorage");
export const tabStore = new Store("sessionStorage");
