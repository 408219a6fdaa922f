// Calls an instance of the engine, with JSON in and JSON out. See engine/src/lib.rs.

import type { Answer, Kind, Request } from "./protocol.ts";

interface Exports {
  memory: WebAssembly.Memory;
  reserve(length: number): number;
  answer(): number;
  length(): number;
}

export type Call = <K extends Kind>(kind: K, request: Request<K>) => Answer<K>;

export async function instantiate(module: WebAssembly.Module): Promise<Call> {
  const page = { milliseconds: () => performance.now(), random: () => Math.random() };
  const instance = await WebAssembly.instantiate(module, { page });
  const engine = instance.exports as unknown as Exports;

  // Any call may grow the memory, which spoils older views of it. Addresses are unsigned.
  const bytesAt = (address: number, length: number) =>
    new Uint8Array(engine.memory.buffer, address >>> 0, length);

  return (kind, request) => {
    const question = new TextEncoder().encode(JSON.stringify({ [kind]: request }, wellFormed));
    bytesAt(engine.reserve(question.length), question.length).set(question);
    const answer = bytesAt(engine.answer(), engine.length());
    return JSON.parse(new TextDecoder().decode(answer));
  };
}

/** Half of a surrogate pair can be pasted into an editor, but no Rust string can hold it. */
function wellFormed(_key: string, value: unknown): unknown {
  return typeof value === "string" ? value.toWellFormed() : value;
}
