// The plainest of file servers: `dist/` under a sub-path, with no special header and no type for
// WebAssembly.

import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { DIST } from "../tools/paths.ts";

const FOLDER = "/some/sub-path/";

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".css": "text/css",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
};

export interface Server {
  url: string;
  /** Each file that has been asked for. */
  served: Set<string>;
  close(): void;
}

export async function serve(): Promise<Server> {
  const served = new Set<string>();
  const server = createServer((request, response) => {
    const path = request.url === FOLDER ? `${FOLDER}index.html` : request.url;
    const file = readdirSync(DIST).find((name) => FOLDER + name === path);
    if (!file) return response.writeHead(404).end();
    served.add(file);
    response.setHeader("Content-Type", TYPES[extname(file)] ?? "application/octet-stream");
    return response.end(readFileSync(join(DIST, file)));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  return { url: `http://127.0.0.1:${port}${FOLDER}`, served, close: () => server.close() };
}
