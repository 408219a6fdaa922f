// What every browser's driver can do with a tab. A test that needs no more runs in all three.

export interface Tab {
  goto(url: string): Promise<void>;
  reload(): Promise<void>;
  back(): Promise<void>;
  forward(): Promise<void>;
  /** Runs `script` in the page. Its argument and its result must have a form in JSON. */
  evaluate<A, R>(script: (argument: A) => R | Promise<R>, argument?: A): Promise<R>;
  click(selector: string): Promise<void>;
  /** Clicks the visible button with this text. */
  press(name: string): Promise<void>;
  /** Chooses by value in the menu with this label. */
  choose(label: string, option: string): Promise<void>;
  fill(selector: string, text: string): Promise<void>;
  type(text: string): Promise<void>;
  /** Presses keys together, such as `Control+z`. */
  chord(keys: string): Promise<void>;
  /** Opens another tab of the same browser. */
  another(): Promise<Tab>;
  close(): Promise<void>;
}
