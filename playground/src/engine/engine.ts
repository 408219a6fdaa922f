// The page's handle on one worker, which holds one instance of the engine.

import type { Answer, Kind, Request } from "./protocol.ts";
import type { Question, Reply } from "./worker.ts";

/** What an engine is made of. Neither needs the network again. */
export interface Parts {
  workerUrl: string;
  module: WebAssembly.Module;
}

export async function prepare(worker: BlobPart, wasm: BufferSource): Promise<Parts> {
  const workerUrl = URL.createObjectURL(new Blob([worker], { type: "text/javascript" }));
  return { workerUrl, module: await WebAssembly.compile(wasm) };
}

/** The failure of a call whose engine was closed, since nobody wants the answer any more. */
export class Closed extends Error {}

export class Engine {
  #worker: Worker | null = null;
  readonly #started: Promise<void>;
  readonly #waiting: PromiseWithResolvers<unknown>[] = [];
  #failure: Error | null = null;

  constructor(parts: Promise<Parts>) {
    this.#started = parts.then((loaded) => this.#start(loaded)).catch((error) => this.#end(error));
  }

  /** Whether a new call would be answered at once. */
  get isFree(): boolean {
    return this.#failure === null && this.#waiting.length === 0;
  }

  async call<K extends Kind>(kind: K, request: Request<K>): Promise<Answer<K>> {
    if (this.#failure) throw this.#failure;
    const reply = Promise.withResolvers<unknown>();
    this.#waiting.push(reply);
    void this.#started.then(() => this.#worker?.postMessage({ kind, request } satisfies Question));
    return (await reply.promise) as Answer<K>;
  }

  /** Ends the worker, even in the middle of a call. */
  close(): void {
    this.#end(new Closed());
  }

  #start({ workerUrl, module }: Parts): void {
    if (this.#failure) return;
    this.#worker = new Worker(workerUrl);
    this.#worker.onerror = () => this.#end(new Error("its worker could not be started"));
    this.#worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ("answer" in data) this.#waiting.shift()?.resolve(data.answer);
      else this.#end(new Error(data.failure));
    };
    this.#worker.postMessage(module);
  }

  #end(failure: Error): void {
    this.#failure ??= failure;
    this.#worker?.terminate();
    for (const reply of this.#waiting.splice(0)) reply.reject(failure);
  }
}

/** Asks one question of an engine of its own. */
export function callOnce<K extends Kind>(
  parts: Promise<Parts>,
  kind: K,
  request: Request<K>,
): Promise<Answer<K>> {
  const engine = new Engine(parts);
  return engine.call(kind, request).finally(() => engine.close());
}

/** An engine for questions of which only the newest matters: it gives up on any before. */
export class Newest {
  readonly #load: () => Promise<Parts>;
  #engine: Engine | null = null;

  constructor(load: () => Promise<Parts>) {
    this.#load = load;
  }

  call<K extends Kind>(kind: K, request: Request<K>): Promise<Answer<K>> {
    this.giveUp();
    this.#engine ??= new Engine(this.#load());
    return this.#engine.call(kind, request);
  }

  giveUp(): void {
    if (this.#engine?.isFree) return;
    this.#engine?.close();
    this.#engine = null;
  }
}

export function describeFailure(error: unknown): string {
  return `The engine failed: ${error instanceof Error ? error.message : error}.`;
}
