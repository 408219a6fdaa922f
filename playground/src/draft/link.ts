// A draft as the fragment of a link. People keep these, so a version's meaning never changes.
// docs/playground.md defines it: `v1.`, then base64url of zlib of JSON. The checksum that ends
// zlib's format is what tells a damaged link from another program.

import { fromBase64, toBase64 } from "../ui/base64.ts";
import { MOST_CHARACTERS } from "../ui/limit.ts";
import { type Draft, parseDraft } from "./draft.ts";

const VERSION = "v1.";

/** Room for a source and an input of six bytes a character, which is the most that JSON takes. */
const MOST_BYTES = 13 * MOST_CHARACTERS;

export async function toFragment(draft: Draft): Promise<string> {
  const json = new Blob([JSON.stringify(draft)]).stream();
  const zlib = new Response(json.pipeThrough(new CompressionStream("deflate")));
  const base64 = toBase64(await zlib.arrayBuffer());
  return VERSION + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export async function fromFragment(
  fragment: string,
): Promise<Draft | "damaged" | "large" | "newer"> {
  if (!fragment.startsWith(VERSION)) return /^v\d+\./.test(fragment) ? "newer" : "damaged";
  try {
    const base64 = fragment.slice(VERSION.length).replaceAll("-", "+").replaceAll("_", "/");
    return parseDraft(await unpack(new Blob([fromBase64(base64)])));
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
