import { InputError } from "../errors.ts";
import { readJson } from "../formats/json.ts";

/** Characters either side of a syntax error that are searched for its cause. */
const REACH = 24;

function syntaxCure(before: string, after: string): string {
  if (/\d,\d*$/.test(before) && /^\d/.test(after)) return " This looks like a decimal comma: write 0.5, not 0,5.";
  if (/^['“”„‘’]/.test(after)) return ' Use straight double quotes (").';
  if (/^-?\.\d|^-?\d+\.(?!\d)/.test(after)) return " Put a digit on each side of a decimal point.";
  if (/^[\p{L}*/^(+-]/u.test(after)) return " Keys, text and expressions go in double quotes.";
  return "";
}

/** Reads what `plainJson` returned. */
export function parseProblemJson(json: string): unknown {
  try {
    return readJson(json);
  } catch (error) {
    if (!(error instanceof InputError) || !error.reason.includes("valid JSON")) throw error;
    const { line = 1, column = 1 } = error.place;
    const text = json.split("\n", line)[line - 1] ?? "";
    const at = column - 1;
    const cure = syntaxCure(text.slice(Math.max(0, at - REACH), at), text.slice(at, at + REACH));
    throw new InputError(error.reason + cure, error.place);
  }
}
