// Where things are. The scripts run from `compiled/`, which is where tsc puts them.

import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const PLAYGROUND = fileURLToPath(new URL("../..", import.meta.url));
export const PROJECT = join(PLAYGROUND, "..");
export const DIST = join(PLAYGROUND, "dist");

export const source = (path: string) => join(PLAYGROUND, "src", path);
