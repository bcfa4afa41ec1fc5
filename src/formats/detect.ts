import { LIMITS } from "../limits.ts";
import { nonBlankLines } from "./locate.ts";
import { decodeLeniently } from "./text.ts";

export type Format = "gzip" | "rhino" | "gismo" | "geomdl" | "iges" | "geopdes";

const RHINO_SIGNATURE = "3D Geometry File Format";

export function detectFormat(bytes: Uint8Array): Format | undefined {
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) return "gzip";
  if (String.fromCharCode(...bytes.subarray(0, RHINO_SIGNATURE.length)) === RHINO_SIGNATURE) return "rhino";
  const text = decodeLeniently(bytes.subarray(0, LIMITS.geometryBytes));
  // Before the rest, because an IGES file starts with free text. It may have no line ends.
  if (/^.{72}S[ 0]{6}1|G[ 0]{6}1[ \t]*\n/.test(text)) return "iges";
  if (/^\s*</.test(text)) return "gismo";
  if (/^\s*[{/]/.test(text))
    return /"shape"\s*:\s*\{/.test(text) && /"control_points"\s*:/.test(text) ? "geomdl" : undefined;
  for (const line of nonBlankLines(text)) {
    if (!/^\s*#/.test(line.text)) return /^\s*[123](?:\s+\d+){0,4}\s*(?:#|$)/.test(line.text) ? "geopdes" : undefined;
  }
  return undefined;
}

/** Whether the content is in a format that `readGeometry` reads. A problem file is not. */
export function isGeometryFile(bytes: Uint8Array): boolean {
  return detectFormat(bytes) !== undefined;
}
