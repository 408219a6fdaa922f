// Fetches what the page needs after its start, each file once, and says how that goes.
//
// A download that fails is not given up. It waits for Retry, and whatever needs it waits too.

import { button, byId, element } from "../ui/dom.ts";
import { type Parts, prepare } from "./engine.ts";

export type ModuleName = "interpreter" | "compiler";

/** A download has stalled if nothing arrives for this long. */
const PATIENCE_MS = 20_000;

const list = byId("loading", HTMLElement);
const files = new Map<string, Promise<Blob>>();
const engines = new Map<ModuleName, Promise<Parts>>();

/** How each kind of file starts. A network's log-in page can come in the place of any. */
const SIGNATURES: Record<string, string> = {
  wasm: "\0asm",
  a: "!<arch>",
  js: '"use strict"',
  html: "<!doctype html>\n<!-- alphac",
};

/** `what` is the file's name in a sentence, such as "the compiler". */
export function loadFile(file: string, what: string): Promise<Blob> {
  const loaded = files.get(file) ?? persist(file, what);
  files.set(file, loaded);
  return loaded;
}

export function loadEngine(name: ModuleName): Promise<Parts> {
  const gather = async (): Promise<Parts> => {
    const [script, wasm] = await Promise.all([loadWorker(), loadModule(name)]);
    return prepare(script, await wasm.arrayBuffer());
  };
  const parts = engines.get(name) ?? gather();
  engines.set(name, parts);
  return parts;
}

export function loadWorker(): Promise<Blob> {
  return loadFile("worker.js", "the engine’s worker");
}

export function loadModule(name: ModuleName): Promise<Blob> {
  return loadFile(`${name}.wasm`, `the ${name}`);
}

async function persist(file: string, what: string): Promise<Blob> {
  const line = element("p", "");
  list.append(line);
  for (let cache: RequestCache = "default"; ; cache = "reload") {
    const arrived = element("span", "");
    // A screen reader would speak each figure.
    arrived.ariaHidden = "true";
    line.className = "";
    line.replaceChildren(`Loading ${what}… `, arrived);
    try {
      const blob = await download(file, cache, (bytes) => {
        arrived.textContent = `${Math.round(bytes / 1000).toLocaleString("en")} kB`;
      });
      line.remove();
      return blob;
    } catch (error) {
      const { promise, resolve } = Promise.withResolvers<void>();
      const reason = error instanceof Unusable ? error.message : "the network failed";
      line.className = "trouble";
      line.replaceChildren(`Could not load ${what}: ${reason}. `, button("Retry", resolve));
      await promise;
    }
  }
}

class Unusable extends Error {}

async function download(
  file: string,
  cache: RequestCache,
  onProgress: (bytes: number) => void,
): Promise<Blob> {
  const stall = new AbortController();
  const wait = () => setTimeout(() => stall.abort(), PATIENCE_MS);
  let timer = wait();
  try {
    const { ok, status, body } = await fetch(file, { cache, signal: stall.signal });
    if (!ok || !body) throw new Unusable(`the server answered ${status}`);

    const reader = body.getReader();
    const chunks: BlobPart[] = [];
    let bytes = 0;
    for (let read = await reader.read(); !read.done; read = await reader.read()) {
      clearTimeout(timer);
      timer = wait();
      chunks.push(read.value);
      bytes += read.value.length;
      onProgress(bytes);
    }

    const blob = new Blob(chunks);
    const signature = SIGNATURES[file.split(".").at(-1) ?? ""] ?? "";
    if ((await blob.slice(0, signature.length).text()) === signature) return blob;
    throw new Unusable("the server sent something else");
  } catch (error) {
    throw stall.signal.aborted ? new Unusable("the download has stalled") : error;
  } finally {
    clearTimeout(timer);
  }
}
