/* global DecompressionStream, WritableStream */
import { InputError } from "../errors.ts";
import { checkFileSize } from "./budget.ts";

/** Deflate expands at most about 1000 times, so a piece of this size cannot overshoot the limit by much. */
const PIECE_BYTES = 4096;

/** Uses the platform's decompressor because it verifies the checksum. */
export async function gunzip(bytes: Uint8Array): Promise<Uint8Array> {
  const stream = new DecompressionStream("gzip");
  const pieces: Uint8Array[] = [];
  let size = 0;
  const collect = new WritableStream<Uint8Array>({
    write(piece) {
      checkFileSize((size += piece.length));
      pieces.push(piece);
    },
  });
  const feed = async (): Promise<void> => {
    const writer = stream.writable.getWriter();
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) await writer.write(bytes.slice(at, at + PIECE_BYTES));
    await writer.close();
  };
  try {
    await Promise.all([stream.readable.pipeTo(collect), feed()]);
  } catch {
    checkFileSize(size);
    throw new InputError("The gzip file is damaged or cut short.");
  }
  const unpacked = new Uint8Array(size);
  pieces.reduce((at, piece) => (unpacked.set(piece, at), at + piece.length), 0);
  return unpacked;
}
