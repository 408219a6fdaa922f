// The page's handle on one worker, which holds one instance of the engine.

import type { Answer, Kind, Request } from "./protocol.ts";
import type { Question, Reply } from "./worker.ts";

export type ModuleName = "interpreter" | "compiler";

/** The failure of a call whose engine was closed, since nobody wants the answer any more. */
export class Closed extends Error {}

const modules = new Map<ModuleName, Promise<WebAssembly.Module>>();

/** Fetches a module once. This is not streamed, since that needs the server to know its type. */
function load(name: ModuleName): Promise<WebAssembly.Module> {
  const download = async () => {
    const response = await fetch(`${name}.wasm`);
    if (!response.ok) throw new Error(`${name}.wasm could not be loaded (${response.status})`);
    return WebAssembly.compile(await response.arrayBuffer());
  };
  const module = modules.get(name) ?? download();
  modules.set(name, module);
  module.catch(() => modules.delete(name));
  return module;
}

export class Engine {
  readonly #worker = new Worker("worker.js");
  readonly #loaded: Promise<void>;
  readonly #waiting: PromiseWithResolvers<unknown>[] = [];
  #failure: Error | null = null;

  constructor(name: ModuleName) {
    this.#worker.onerror = () => this.#end(new Error("its worker could not be started"));
    this.#worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ("answer" in data) this.#waiting.shift()?.resolve(data.answer);
      else this.#end(new Error(data.failure));
    };
    this.#loaded = load(name).then(
      (module) => this.#worker.postMessage(module),
      (error) => this.#end(error),
    );
  }

  /** Whether a new call would be answered at once. */
  get isFree(): boolean {
    return this.#failure === null && this.#waiting.length === 0;
  }

  async call<K extends Kind>(kind: K, request: Request<K>): Promise<Answer<K>> {
    if (this.#failure) throw this.#failure;
    const reply = Promise.withResolvers<unknown>();
    this.#waiting.push(reply);
    void this.#loaded.then(() => this.#worker.postMessage({ kind, request } satisfies Question));
    return (await reply.promise) as Answer<K>;
  }

  /** Ends the worker, even in the middle of a call. */
  close(): void {
    this.#end(new Closed());
  }

  #end(failure: Error): void {
    this.#failure ??= failure;
    this.#worker.terminate();
    for (const reply of this.#waiting.splice(0)) reply.reject(failure);
  }
}

/** An engine for questions of which only the newest matters: it gives up on any before. */
export class Newest {
  readonly #name: ModuleName;
  #engine: Engine | null = null;

  constructor(name: ModuleName) {
    this.#name = name;
  }

  call<K extends Kind>(kind: K, request: Request<K>): Promise<Answer<K>> {
    this.giveUp();
    this.#engine ??= new Engine(this.#name);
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
