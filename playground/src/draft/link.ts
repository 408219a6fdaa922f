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

export async function fromFragment(
  fragment: string,
): Promise<Draft | "damaged" | "large" | "newer"> {
  if (!fragment.startsWith(VERSION)) return /^v\d+\./.test(fragment) ? "newer" : "damaged";
  try {
    const base64 = fragment.slice(VERSION.length).replaceAll("-", "+").replaceAll("_", "/");
    const packed = Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0));
    return parseDraft(await unpack(new Blob([packed])));
  } catch (error) {
    return error instanceof RangeError ? "large" : "damaged";
  }
}

/** Gives up once there is too much, since a short link can unpack to a thousand times its size. */
async function unpack(packed: Blob): Promise<string> {
  const reader = packed.stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const chunks: BlobPart[] = [];
  let length = 0;
  while (length <= MOST_BYTES) {
    const { value } = await reader.read();
    if (!value) return new Blob(chunks).text();
    chunks.push(value);
    length += value.length;
  }
  throw new RangeError("too large");
}
