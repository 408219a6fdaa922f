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
  /** Whether the end is kept in view, which it is until the user scrolls away from it. */
  #follows = true;
  #scrollTop = 0;

  constructor() {
    shown.onscroll = () => this.#noticeScroll();
    new ResizeObserver(() => this.#follow()).observe(shown);
    byId("output-save", HTMLButtonElement).onclick = () => {
      download("output.txt", [this.#bytes.subarray(0, this.#shownLength)]);
    };
  }

  clear(): void {
    this.#bytes = new Uint8Array();
    this.#length = 0;
    this.showUpTo(0);
    this.#follows = true;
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

    const start = Math.max(0, length - MOST_BYTES_SHOWN);
    const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(
      this.#bytes.subarray(start, length),
    );
    const lines = text.split("\n");
    const isCut = start > 0 || lines.length > MOST_LINES_SHOWN;
    // Copying from the screen would not give these bytes.
    const isAltered = text.includes("\ufffd") || visible(text) !== text;
    const why = isCut ? "Only the latest are shown." : "Some are not text.";
    this.#noticeScroll();
    cut.hidden = !isCut && !isAltered;
    cutText.textContent = `${counted(length, "byte")} written. ${why}`;
    shown.textContent = visible(lines.slice(-MOST_LINES_SHOWN).join("\n"));
    this.#follow();
  }

  /** A pane that shrinks also leaves the end, but only the user scrolls up. */
  #noticeScroll(): void {
    const { scrollTop, clientHeight, scrollHeight } = shown;
    if (scrollTop + clientHeight >= scrollHeight - 4) this.#follows = true;
    else if (scrollTop < this.#scrollTop) this.#follows = false;
    this.#scrollTop = scrollTop;
  }

  #follow(): void {
    if (this.#follows) shown.scrollTop = shown.scrollHeight;
    this.#scrollTop = shown.scrollTop;
  }
}
