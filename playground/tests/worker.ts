// Talks to the page's own worker in the browser, for the tests that have too many cases to click.

import type { Page } from "playwright-core";
import type { ModuleName } from "../src/engine/loading.ts";
import type { Answer, Kind, Options, Request } from "../src/engine/protocol.ts";
import type { Reply } from "../src/engine/worker.ts";

export type Call = <K extends Kind>(kind: K, request: Request<K>) => Promise<Answer<K>>;

export async function startWorker(page: Page, name: ModuleName): Promise<Call> {
  const handle = await page.evaluateHandle(async (file) => {
    const script = await (await fetch("worker.js")).blob();
    const worker = new Worker(URL.createObjectURL(script));
    worker.postMessage(await WebAssembly.compile(await (await fetch(file)).arrayBuffer()));
    return worker;
  }, `${name}.wasm`);

  return async (kind, request) => {
    // As text, a long message passes far sooner.
    const exchange = (worker: Worker, question: string) =>
      new Promise<string>((resolve) => {
        worker.onmessage = ({ data }) => resolve(JSON.stringify(data));
        worker.postMessage(JSON.parse(question));
      });
    const text = await handle.evaluate(exchange, JSON.stringify({ kind, request }));
    const reply: Reply = JSON.parse(text);
    if ("failure" in reply) throw new Error(reply.failure);
    return reply.answer as Answer<typeof kind>;
  };
}

/** The options that alphac's `flags` stand for. */
export function optionsFrom(flags: string[]): Options {
  const options = { compat: false, extras: false, noDelay: false, fuel: "", seed: "" };
  const rest = [...flags];
  for (let flag = rest.shift(); flag; flag = rest.shift()) {
    if (flag === "--compat") options.compat = true;
    else if (flag === "--extras") options.extras = true;
    else if (flag === "--no-delay") options.noDelay = true;
    else if (flag === "--fuel") options.fuel = rest.shift() ?? "";
    else if (flag === "--seed") options.seed = rest.shift() ?? "";
    else throw new Error(`the page has no ${flag}`);
  }
  return options;
}
