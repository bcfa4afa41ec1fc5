import * as v from "valibot";
import { InputError } from "../errors.ts";
import { isRecord, type Schema } from "./schema-parts.ts";
import { PROBLEM_VERSION, problemSchema } from "./schema.ts";
import type { Problem } from "./types.ts";

let schema: Schema | undefined;

/** Comes first, since a newer file's keys would otherwise be reported as misspelt. */
function checkVersion(input: unknown): void {
  const version = isRecord(input) ? input.version : undefined;
  if ((typeof version === "number" || typeof version === "string") && Number(version) > PROBLEM_VERSION) {
    const reason = `The problem has format version ${Number(version)}, and this Morphiga reads up to ${PROBLEM_VERSION}.`;
    throw new InputError(`${reason} Update to a newer Morphiga.`, { path: ["version"] });
  }
}

/** Checks keys, types and limits, and returns a deep copy in which quoted numbers are numbers. */
export function validateProblem(input: unknown): Problem {
  checkVersion(input);
  const result = v.safeParse((schema ??= problemSchema()), input, { abortEarly: true });
  if (result.success) return result.output as Problem;
  const [{ message, path }] = result.issues;
  throw new InputError(message, { path: path?.map(({ key }) => key as string | number) ?? [] });
}
