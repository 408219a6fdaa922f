// What a downloaded page holds, as JSON in an element of its own.

import type { Draft } from "../draft/draft.ts";

export interface Cargo {
  name: string;
  draft: Draft;
  /** The worker's script. */
  worker: string;
  /** The interpreter's module, in base64. */
  module: string;
}
