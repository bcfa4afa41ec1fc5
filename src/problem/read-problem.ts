import { findNodeAtLocation, parseTree } from "jsonc-parser";
import { InputError, type Place } from "../errors.ts";
import { plainJson } from "../formats/json.ts";
import { decodeText } from "../formats/text.ts";
import { LIMITS } from "../limits.ts";
import { parseProblemJson } from "./problem-json.ts";
import type { Problem } from "./types.ts";
import { validateProblem } from "./validate.ts";

export interface ProblemFile {
  problem: Problem;
  /** Adds the file, line and column to a later error that has a path. */
  locate(error: InputError): InputError;
}

/** Of the place itself if the file has it, and else of the nearest thing that contains it. */
function offsetOf(json: string, path: NonNullable<Place["path"]>, within: number | undefined): number {
  let node = parseTree(json, [], { allowTrailingComma: true })!;
  for (const key of path) {
    const child = findNodeAtLocation(node, [key]);
    if (!child) break;
    node = child;
  }
  if (within === undefined || node.type !== "string") {
    return node.parent?.type === "property" ? node.parent.offset : node.offset;
  }
  let offset = node.offset + 1;
  for (let i = 0; i < Math.min(within, node.value.length); i++) {
    offset += json[offset] !== "\\" ? 1 : json[offset + 1] === "u" ? 6 : 2;
  }
  return offset;
}

function lineAndColumn(text: string, offset: number): Place {
  const lines = text.slice(0, offset).split("\n");
  return { line: lines.length, column: lines[lines.length - 1].length + 1 };
}

/** Reads and validates JSON with comments and trailing commas. */
export function readProblem(source: Uint8Array | string, fileName?: string): ProblemFile {
  if (source.length > LIMITS.problemBytes) {
    const reason = `The problem is larger than the limit of ${LIMITS.problemBytes / 2 ** 20} MiB.`;
    throw new InputError(`${reason} Move a large geometry to a file of its own.`, { file: fileName });
  }
  const json = plainJson(typeof source === "string" ? source.replace(/\r\n?/g, "\n") : decodeText(source, fileName));
  const locate = (error: InputError): InputError => {
    const { file, line, path, offset } = error.place;
    if (!path || file !== undefined || line !== undefined) return error;
    const place = { ...error.place, file: fileName, ...lineAndColumn(json, offsetOf(json, path, offset)) };
    return new InputError(error.reason, place);
  };
  try {
    if (json.trim() === "") throw new InputError("The problem is empty.");
    return { problem: validateProblem(parseProblemJson(json)), locate };
  } catch (error) {
    throw error instanceof InputError ? locate(error).within({ file: fileName }) : error;
  }
}
