import { zlibSync } from "fflate";

const BLOCK_BYTES = 3 * 2 ** 16;

/** Text for a quoted attribute. What XML cannot hold at all becomes U+FFFD. */
export function xmlAttribute(text: string): string {
  return text
    .replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd")
    .replace(/[&<>"'\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function concatenate(parts: readonly (Uint8Array | string)[]): Uint8Array<ArrayBuffer> {
  const encoder = new TextEncoder();
  const chunks = parts.map((part) => (typeof part === "string" ? encoder.encode(part) : part));
  const bytes = new Uint8Array(chunks.reduce((size, { length }) => size + length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

/** In pieces, since no string may be as long as a large array's. */
function base64(bytes: Uint8Array): string[] {
  const pieces = [];
  for (let from = 0; from < bytes.length; from += 12_288) {
    pieces.push(btoa(Reflect.apply(String.fromCharCode, undefined, bytes.subarray(from, from + 12_288))));
  }
  return pieces;
}

/** A `DataArray` element in VTK's compressed form: the sizes of the zlib blocks, and then the blocks. */
export function dataArray(name: string, values: Float64Array | Int32Array | Uint8Array, components = 1): Uint8Array {
  const type = values instanceof Float64Array ? "Float64" : values instanceof Int32Array ? "Int32" : "UInt8";
  const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  const blocks = [];
  for (let from = 0; from < bytes.length; from += BLOCK_BYTES) {
    blocks.push(zlibSync(bytes.subarray(from, from + BLOCK_BYTES), { level: 1 }));
  }
  const header = Uint32Array.from([
    blocks.length,
    BLOCK_BYTES,
    bytes.length % BLOCK_BYTES,
    ...blocks.map(({ length }) => length),
  ]);
  return concatenate([
    `<DataArray type="${type}" Name="${xmlAttribute(name)}" NumberOfComponents="${components}" format="binary">`,
    ...base64(new Uint8Array(header.buffer)),
    ...base64(concatenate(blocks)),
    "</DataArray>\n",
  ]);
}
