// A draft as the fragment of a link. People keep these, so a version's meaning never changes.
// docs/playground.md defines it: `v1.`, then base64url of zlib of JSON. The checksum that ends
// zlib's format is what tells a damaged link from another program.

import { type Draft, MOST_CHARACTERS, parseDraft } from "./draft.ts";

const VERSION = "v1.";

/** Room for a source and an input of six bytes a character, which is the most that JSON takes. */
const MOST_BYTES = 13 * MOST_CHARACTERS;

export async function toFragment(draft: Draft): Promise<string> {
  const json = new Blob([JSON.stringify(draft)]).stream();
  const zlib = new Response(json.pipeThrough(new CompressionStream("deflate")));
  const packed = new Uint8Array(await zlib.arrayBuffer());
  const base64 = btoa(Array.from(packed, (byte) => String.fromCharCode(byte)).join(""));
  return VERSION + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export async function fromFragment(fragment: string): Promise<Draft | "damaged" | "newer"> {
  if (!fragment.startsWith(VERSION)) return /^v\d+\./.test(fragment) ? "newer" : "damaged";
  try {
    const base64 = fragment.slice(VERSION.length).replaceAll("-", "+").replaceAll("_", "/");
    const packed = Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0));
    const json = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
    return parseDraft(await new Response(json.pipeThrough(limited())).text());
  } catch {
    return "damaged";
  }
}

/** Fails once too much has passed, since a short link can unpack to a thousand times its size. */
function limited(): TransformStream<Uint8Array, Uint8Array> {
  let length = 0;
  return new TransformStream({
    transform(chunk, controller) {
      length += chunk.length;
      if (length > MOST_BYTES) throw new Error("too large");
      controller.enqueue(chunk);
    },
  });
}
