import { InputError } from "../errors.ts";

/** A fault at a path below the problem's `geometry` key. */
export function geometryError(reason: string, ...path: (string | number)[]): InputError {
  return new InputError(reason, { path: ["geometry", ...path] });
}
