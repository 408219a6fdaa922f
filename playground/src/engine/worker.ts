// The worker. Its first message is a module, and it answers each later one in order.

import type { Kind, Request } from "./protocol.ts";
import { type Call, instantiate } from "./wasm.ts";

export interface Question {
  kind: Kind;
  request: Request<Kind>;
}

export type Reply = { answer: unknown } | { failure: string };

let instance: Promise<Call>;

self.onmessage = async ({ data }: MessageEvent<WebAssembly.Module | Question>) => {
  if (data instanceof WebAssembly.Module) {
    instance = instantiate(data);
    return;
  }
  let reply: Reply;
  try {
    const call = await instance;
    reply = { answer: call(data.kind, data.request) };
  } catch (error) {
    reply = { failure: String(error) };
  }
  self.postMessage(reply);
};
