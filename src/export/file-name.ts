const LONGEST = 100;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)$/;

/** 64-bit FNV-1a. */
function hash(text: string): bigint {
  let state = 0xcbf29ce484222325n;
  for (let i = 0; i < text.length; i++)
    state = BigInt.asUintN(64, (state ^ BigInt(text.charCodeAt(i))) * 0x100000001b3n);
  return state;
}

/**
 * A user's name as part of a file name. Different names stay different, also on disks that ignore case or normalise
 * Unicode: `u` is kept, `U` becomes `U@1` (the number marks the capitals) and `α` becomes `+3b1+`.
 */
export function safeFileName(name: string): string {
  const escaped = name.replace(/^-|[^\w-]/gu, (character) => `+${character.codePointAt(0)!.toString(16)}+`);
  if (escaped.length > LONGEST) return `${escaped.slice(0, LONGEST)}@@${hash(name).toString(36)}`;
  const capitals = [...escaped].reduceRight((bits, letter) => 2n * bits + (/[A-Z]/.test(letter) ? 1n : 0n), 0n);
  return capitals || !escaped || WINDOWS_DEVICE.test(escaped) ? `${escaped}@${capitals.toString(36)}` : escaped;
}
