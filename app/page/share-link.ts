import { LIMITS, readProblem, toPatches } from "../../host/formats.ts";
import { InputError, type Problem } from "../../host/index.ts";

/** The fragment is `v1=DATA&species=NAME`, where DATA is the problem file's UTF-8, zlib-compressed, in base64url. */
const VERSION = 1;

export const LINK_LIMITS = {
  characters: 1_000_000,
  bytes: 4 * 2 ** 20,
  unknowns: 1_000_000,
  quadraturePoints: 20_000_000,
};

export interface Shared {
  /** A problem file, with its comments. */
  text: string;
  species?: string;
}

function tooLarge(): InputError {
  return new InputError("the problem is too large for a link. Send the problem file instead");
}

/** Stops at the limit, so that a small link cannot unpack into a large allocation. */
async function pipe(bytes: Uint8Array<ArrayBuffer>, through: GenericTransformStream): Promise<Uint8Array> {
  const reader = new Blob([bytes]).stream().pipeThrough<Uint8Array<ArrayBuffer>>(through).getReader();
  const chunks = [];
  for (let size = 0, next = await reader.read(); !next.done; next = await reader.read()) {
    chunks.push(next.value);
    if ((size += next.value.length) <= LINK_LIMITS.bytes) continue;
    await reader.cancel();
    throw tooLarge();
  }
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}

export async function encodeLink({ text, species }: Shared): Promise<string> {
  const bytes = new TextEncoder().encode(text);
  if (bytes.length > LINK_LIMITS.bytes) throw tooLarge();
  const packed = await pipe(bytes, new CompressionStream("deflate"));
  const base64 = btoa(Array.from(packed, (byte) => String.fromCharCode(byte)).join(""));
  const data = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  const fragment = `#${new URLSearchParams({ [`v${VERSION}`]: data, ...(species && { species }) })}`;
  if (fragment.length > LINK_LIMITS.characters) throw tooLarge();
  return fragment;
}

/** Undefined if the fragment holds no problem. */
export async function decodeLink(fragment: string): Promise<Shared | undefined> {
  if (fragment.length > LINK_LIMITS.characters) throw tooLarge();
  const fields = new URLSearchParams(fragment.slice(1));
  const version = [...fields.keys()].find((key) => /^v\d{1,4}$/.test(key));
  if (!version) return undefined;
  if (version !== `v${VERSION}`) {
    throw new InputError(
      `the link has version ${version.slice(1)}, and this page reads version ${VERSION}; use a newer Morphiga`,
    );
  }
  try {
    const binary = atob(fields.get(version)!.replaceAll("-", "+").replaceAll("_", "/"));
    const bytes = await pipe(
      Uint8Array.from(binary, (character) => character.charCodeAt(0)),
      new DecompressionStream("deflate"),
    );
    return { text: new TextDecoder().decode(bytes), species: fields.get("species") ?? undefined };
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError("the link is damaged or was cut short. Ask for it again");
  }
}

/** From the geometry's own patches alone, so nothing is allocated for the mesh. */
function estimateSize({ geometry, mesh, species }: Problem): { unknowns: number; quadraturePoints: number } {
  if ("file" in geometry) throw new InputError("a link must hold its geometry, and this one names a file");
  const size = { unknowns: 0, quadraturePoints: 0 };
  for (const { degrees, knots } of toPatches(geometry).patches) {
    let [functions, points] = [Object.keys(species).length, 1];
    degrees.forEach((own, k) => {
      const along = (given: number | number[] | undefined) => (Array.isArray(given) ? given[k] : given);
      const degree = Math.max(own, along(mesh?.degree) ?? 3);
      const spans = new Set(knots[k]).size - 1;
      const elements = spans * Math.ceil((along(mesh?.elements) ?? (degrees.length === 3 ? 8 : 32)) / spans);
      functions *= elements + spans * degree;
      points *= elements * Math.min(LIMITS.quadrature, Math.max(degree + 1, mesh?.quadrature ?? 0));
    });
    size.unknowns += functions;
    size.quadraturePoints += points;
  }
  return size;
}

/** Throws if a link's problem cannot be read, and says why if it is too large to start unasked. */
export function excessOf({ text }: Shared): string | undefined {
  const size = estimateSize(readProblem(text).problem);
  const excess = (["unknowns", "quadraturePoints"] as const).find((key) => size[key] > LINK_LIMITS[key]);
  if (!excess) return undefined;
  const [needed, allowed] = [size, LINK_LIMITS].map((counts) => counts[excess].toLocaleString("en"));
  return `its mesh is too large: it has about ${needed} ${excess === "unknowns" ? excess : "quadrature points"}, and a link may start ${allowed}`;
}
