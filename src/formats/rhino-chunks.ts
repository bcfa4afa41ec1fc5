// A .3dm file is a tree of chunks, each a type, a length and content. rhino3dm trusts it: a damaged length sends it
// seeking for many seconds, and at a damaged object it stops and returns those before.

const HEADER_BYTES = 32;
const VERSION_OFFSET = 24;
/** Set in the type of a chunk that holds a value in place of a length, and has no content. */
const SHORT = 0x80000000;
const END_OF_FILE = 0x7fff;
const LIGHT_TABLE = 0x10000012;
const OBJECT_TABLE = 0x10000013;
const USER_TABLE = 0x10000017;
const OBJECT_RECORD = 0x20008070;
const CLASS = 0x00027ffa;

/** Whether the content of a chunk at this depth is a plain list of chunks. */
function holdsChunks(type: number, depth: number): boolean {
  if (depth === 0) return type >>> 16 === 0x1000 && type !== USER_TABLE;
  return type === [OBJECT_RECORD, CLASS][depth - 1];
}

/** The number of objects and lights that the file stores, or NaN if a chunk overruns what holds it. */
export function countObjects(bytes: Uint8Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const wide = Number(String.fromCharCode(...bytes.subarray(VERSION_OFFSET, HEADER_BYTES))) >= 50;
  const chunkHeader = wide ? 12 : 8;
  const walk = (at: number, end: number, depth: number, parent?: number): number => {
    let count = 0;
    while (at + chunkHeader <= end) {
      const type = view.getUint32(at, true);
      const length = wide ? Number(view.getBigUint64(at + 4, true)) : view.getUint32(at + 4, true);
      at += chunkHeader;
      if (type & SHORT) continue;
      if (at + length > end) return NaN;
      if (type === END_OF_FILE) break;
      if (parent === OBJECT_TABLE || parent === LIGHT_TABLE) count++;
      if (holdsChunks(type, depth)) count += walk(at, at + length, depth + 1, type);
      at += length;
    }
    return count;
  };
  return walk(HEADER_BYTES, bytes.length, 0);
}
