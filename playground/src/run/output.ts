// The program's output. All of it is kept, but only its end is laid out.

import type { ByteString } from "../engine/protocol.ts";
import { byId, download } from "../ui/dom.ts";
import { counted, visible } from "../ui/wording.ts";

const MOST_BYTES_SHOWN = 50_000;
const MOST_LINES_SHOWN = 2000;

const shown = byId("output", HTMLElement);
const cut = byId("output-cut", HTMLElement);
const cutText = byId("output-cut-text", HTMLElement);

export class Output {
  #bytes = new Uint8Array();
  #length = 0;
  #shownLength = 0;

  constructor() {
    byId("output-save", HTMLButtonElement).onclick = () => {
      download("output.txt", [this.#bytes.subarray(0, this.#shownLength)]);
    };
  }

  clear(): void {
    this.#bytes = new Uint8Array();
    this.#length = 0;
    this.showUpTo(0);
  }

  append(bytes: ByteString): void {
    const length = this.#length + bytes.length;
    if (length > this.#bytes.length) {
      const larger = new Uint8Array(2 * length);
      larger.set(this.#bytes);
      this.#bytes = larger;
    }
    for (let index = 0; index < bytes.length; index++) {
      this.#bytes[this.#length++] = bytes.charCodeAt(index);
    }
  }

  get isEmpty(): boolean {
    return this.#shownLength === 0;
  }

  /** Scrolls the page to the output, if there is any. On a narrow screen it is below the program. */
  reveal(): void {
    if (!this.isEmpty) shown.parentElement?.scrollIntoView({ block: "nearest" });
  }

  /** Shows the first `length` bytes, which after a step back are not all that were written. */
  showUpTo(length: number): void {
    if (length === this.#shownLength) return;
    this.#shownLength = length;

    const end = this.#bytes.subarray(Math.max(0, length - MOST_BYTES_SHOWN), length);
    const lines = new TextDecoder().decode(end).split("\n");
    cut.hidden = length <= MOST_BYTES_SHOWN && lines.length <= MOST_LINES_SHOWN;
    cutText.textContent = `${counted(length, "byte")} written. Only the latest are shown.`;

    // Follow the end, unless the user has scrolled away from it.
    const isAtEnd = shown.scrollTop + shown.clientHeight >= shown.scrollHeight - 4;
    shown.textContent = visible(lines.slice(-MOST_LINES_SHOWN).join("\n"));
    if (isAtEnd) shown.scrollTop = shown.scrollHeight;
  }
}
