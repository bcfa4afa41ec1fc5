import { InputError } from "../errors.ts";

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const LONGEST_QUOTE = 40;

/** A user's text for a message: short, and with control characters made visible. */
export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

function decimalValue(token: string): number {
  if (DECIMAL.test(token)) return Number(token);
  const plain = token.replaceAll("−", "-").replace(/d/i, "e");
  return DECIMAL.test(plain) ? Number(plain) : NaN;
}

/** A decimal, perhaps with a Fortran exponent or a Unicode minus, or a fraction of two. Otherwise NaN. */
export function numberValue(token: string): number {
  const slash = token.indexOf("/");
  return slash < 0 ? decimalValue(token) : decimalValue(token.slice(0, slash)) / decimalValue(token.slice(slash + 1));
}

function notANumber(token: string): string {
  if (/\d,\d/.test(token)) {
    return `${quote(token)} has a decimal comma. Write decimals with a point (0.5), and put no commas between digits.`;
  }
  return `${quote(token)} is not a finite number.`;
}

export function parseNumber(token: string): number {
  const value = numberValue(token.trim());
  if (!Number.isFinite(value)) throw new InputError(notANumber(token.trim()));
  return value;
}

export function parseInteger(token: string, what: string): number {
  const value = numberValue(token.trim());
  if (!Number.isSafeInteger(value)) throw new InputError(`${what} must be a whole number, not ${quote(token)}.`);
  return value;
}

/** At most `limit` numbers, separated by white space. `lineAt` turns an offset in `text` into a line of the file. */
export function parseNumbers(text: string, limit: number, lineAt: (offset: number) => number): number[] {
  const values: number[] = [];
  for (const { 0: token, index } of text.matchAll(/\S+/g)) {
    const value = numberValue(token);
    if (!Number.isFinite(value)) throw new InputError(notANumber(token), { line: lineAt(index) });
    if (values.push(value) > limit) {
      throw new InputError(`There are too many numbers here: at most ${limit} fit.`, { line: lineAt(index) });
    }
  }
  return values;
}

export function checkLength(values: ArrayLike<unknown>, expected: number, what: string): void {
  if (values.length !== expected) throw new InputError(`Expected ${expected} ${what}, but found ${values.length}.`);
}
