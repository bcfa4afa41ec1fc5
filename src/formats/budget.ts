import { InputError } from "../errors.ts";
import { LIMITS } from "../limits.ts";

/** The longest knot vector within the limits: every knot repeated as often as it can be. */
export const MOST_KNOTS = (LIMITS.elements + 1) * (LIMITS.degree + 1);

export function checkFileSize(bytes: number): void {
  if (bytes > LIMITS.geometryBytes) {
    throw new InputError(`The file holds more than ${LIMITS.geometryBytes / 2 ** 20} MiB, the limit for geometry.`);
  }
}

export function checkPatchCount(count: number): void {
  if (count > LIMITS.patches) throw new InputError(`${count} patches are past the limit of ${LIMITS.patches}.`);
}

/** Refuses text with more than `limit` of the characters that make a parser allocate a node. */
export function checkNodeCount(text: string, openers: string, limit: number): void {
  let count = 0;
  for (const opener of openers) {
    for (let at = text.indexOf(opener); at >= 0; at = text.indexOf(opener, at + 1)) {
      if (++count > limit) throw new InputError(`The file has more than ${limit} items, which is the limit.`);
    }
  }
}

/** Checks the sizes that one file declares against the limits, before anything is allocated for them. */
export class Budget {
  #patches = 0;
  #points = 0;

  /** Returns the patch's number of control points. */
  addPatch(degrees: number[], counts: number[]): number {
    checkPatchCount(++this.#patches);
    degrees.forEach((degree, k) => {
      if (!Number.isInteger(degree) || degree < 1 || degree > LIMITS.degree) {
        throw new InputError(
          `The degree must be a whole number from 1 to the limit of ${LIMITS.degree}, not ${degree}.`,
        );
      }
      if (!Number.isInteger(counts[k]) || counts[k] <= degree) {
        throw new InputError(
          `Degree ${degree} needs at least ${degree + 1} control points and ${2 * degree + 2} knots in its direction, ` +
            `but the file gives ${counts[k]} control points.`,
        );
      }
      if (counts[k] + degree >= MOST_KNOTS) {
        throw new InputError(`${counts[k]} control points in one direction are past the limit of ${MOST_KNOTS} knots.`);
      }
    });
    const size = counts.reduce((product, count) => product * count, 1);
    this.#points += size;
    if (this.#points > LIMITS.controlPoints) {
      throw new InputError(`${this.#points} control points are past the limit of ${LIMITS.controlPoints}.`);
    }
    return size;
  }
}
