import { InputError } from "../errors.ts";

/** A fault at a path below the problem's `geometry` key. */
export function geometryError(reason: string, ...path: (string | number)[]): InputError {
  return new InputError(reason, { path: ["geometry", ...path] });
}

const MOST_WARNINGS = 5;

/** The first few of many like warnings, and a count of the rest. */
export function abridged(warnings: string[]): string[] {
  const rest = warnings.length - MOST_WARNINGS;
  return rest > 1 ? [...warnings.slice(0, MOST_WARNINGS), `There are ${rest} more places like the last.`] : warnings;
}
