// The plainest of file servers: `dist/` under a sub-path, with no special header and no type for
// WebAssembly. Each has a port of its own, and so a browser's storage for it starts empty.

import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { DIST } from "../tools/paths.ts";

const FOLDER = "/some/sub-path/";
const ELSEWHERE = `${FOLDER}elsewhere`;

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".css": "text/css",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
};

export interface Server {
  url: string;
  /** An empty page, from which the playground's storage can be reached. */
  elsewhere: string;
  /** Each file that has been asked for. */
  served: Set<string>;
  /** What to do for a file, in place of sending it. */
  faults: Map<string, (response: ServerResponse, file: Buffer) => void>;
  close(): void;
}

export async function serve(): Promise<Server> {
  const served = new Set<string>();
  const faults: Server["faults"] = new Map();
  const server = createServer((request, response) => {
    if (request.url === ELSEWHERE) {
      response.setHeader("Content-Type", "text/html");
      return response.end('<!doctype html><link rel="icon" href="icon.svg">');
    }
    const path = request.url === FOLDER ? `${FOLDER}index.html` : request.url;
    const file = readdirSync(DIST).find((name) => FOLDER + name === path);
    if (!file) return response.writeHead(404).end();
    served.add(file);
    response.setHeader("Content-Type", TYPES[extname(file)] ?? "application/octet-stream");
    const bytes = readFileSync(join(DIST, file));
    const fault = faults.get(file);
    return fault ? fault(response, bytes) : response.end(bytes);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  return { url: origin + FOLDER, elsewhere: origin + ELSEWHERE, served, faults, close };
}
