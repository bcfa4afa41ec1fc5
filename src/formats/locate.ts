import { InputError, type Place } from "../errors.ts";

/** Runs `read`, and adds what `place` knows to an InputError from it. The place is only worked out on failure. */
export function locate<T>(place: () => Place, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? error.within(place()) : error;
  }
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

export interface Line {
  text: string;
  /** From 1. */
  number: number;
}

/** One at a time, so that a file of nothing but line ends costs no memory. */
export function* nonBlankLines(text: string): Generator<Line, undefined> {
  for (let start = 0, number = 1; start < text.length; number++) {
    const next = text.indexOf("\n", start);
    const end = next < 0 ? text.length : next;
    const line = text.slice(start, end).trimEnd();
    if (line) yield { text: line, number };
    start = end + 1;
  }
}
