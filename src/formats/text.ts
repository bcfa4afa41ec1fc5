import { InputError } from "../errors.ts";

/** Bytes 0x80 to 0x9f of Windows-1252. The rest are Latin-1, which is all that Node 20 decodes under that label. */
const WINDOWS_1252_HIGH = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

const SNIFFED_BYTES = 4096;
const PIECE_LENGTH = 65_536;

/**
 * The text of a file in UTF-8, UTF-16 (either byte order, with or without a mark) or Windows-1252, with every
 * line end turned into "\n". Anything else is an InputError that names the file.
 */
export function decodeText(bytes: Uint8Array, fileName?: string): string {
  const text = decodeLeniently(bytes);
  if (text.includes("\0")) {
    throw new InputError("This is not a text file. Save it as UTF-8, UTF-16 or Windows-1252 text.", { file: fileName });
  }
  return text;
}

/** As `decodeText`, but never refuses: for telling formats apart. */
export function decodeLeniently(bytes: Uint8Array): string {
  const utf16 = utf16Encoding(bytes);
  const text = utf16 ? new TextDecoder(utf16).decode(bytes) : decodeEightBit(bytes);
  return text.includes("\r") ? normaliseLineEnds(text) : text;
}

/** In pieces, because one `replace` holds all its matches in memory. */
function normaliseLineEnds(text: string): string {
  const pieces: string[] = [];
  for (let start = 0, end; start < text.length; start = end) {
    end = start + PIECE_LENGTH;
    if (text[end] === "\n") end++;
    pieces.push(text.slice(start, end).split(/\r\n?/).join("\n"));
  }
  return pieces.join("");
}

function utf16Encoding(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a mark, the zero high bytes of ASCII characters give the order away: 8-bit text has no zero at all.
  let evenZeros = 0;
  let oddZeros = 0;
  for (let i = 0; i + 1 < Math.min(bytes.length, SNIFFED_BYTES); i += 2) {
    if (bytes[i] === 0) evenZeros++;
    if (bytes[i + 1] === 0) oddZeros++;
  }
  const significant = Math.min(bytes.length, SNIFFED_BYTES) / 32;
  if (Math.max(evenZeros, oddZeros) <= significant) return undefined;
  return oddZeros > evenZeros ? "utf-16le" : "utf-16be";
}

function decodeEightBit(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const hasUtf8Mark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    const units = new Uint16Array(bytes.subarray(hasUtf8Mark ? 3 : 0));
    units.forEach((byte, i) => {
      if (byte >= 0x80 && byte < 0xa0) units[i] = WINDOWS_1252_HIGH.charCodeAt(byte - 0x80);
    });
    return new TextDecoder("utf-16le").decode(units);
  }
}
