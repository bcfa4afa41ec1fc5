import { InputError } from "../errors.ts";
import type { PatchInput } from "../geometry/types.ts";
import { LIMITS } from "../limits.ts";
import type { Budget } from "./budget.ts";
import { entityError, type Entity, type IgesFile } from "./iges-file.ts";
import { locate } from "./locate.ts";
import { parameterRanges, restrictPatch, type Interval } from "./sub-range.ts";

/** Knots and ranges are often rounded to six digits, and not always alike. */
const RANGE_TOLERANCE = 1e-5;

/** A B-spline curve (126) or surface (128): the part within its parameter range, placed by its matrices. */
export function readSpline(file: IgesFile, entity: Entity, budget: Budget): PatchInput {
  const dimension = entity.type === 126 ? 1 : 2;
  const headerLength = dimension === 1 ? 6 : 9;
  const values = file.parameters(entity, headerLength);
  const counts = values.slice(0, dimension).map((lastIndex) => lastIndex + 1);
  const degrees = values.slice(dimension, 2 * dimension);
  const place = (): { line: number } => ({ line: entity.line });
  const size = locate(place, () => budget.addPatch(degrees, counts));

  const knotCounts = counts.map((count, k) => count + degrees[k] + 1);
  const needed = knotCounts.reduce((sum, count) => sum + count, headerLength + 4 * size + 2 * dimension);
  if (values.length < needed || (dimension === 2 && !isPointerLists(values.slice(needed)))) {
    throw entityError(
      entity,
      `has ${values.length} parameters, but its counts call for ${needed}. ` +
        "If it was written with decimal commas, export it again with decimal points.",
    );
  }
  let next = headerLength;
  const take = (count: number): number[] => values.slice(next, (next += count));
  const knots = knotCounts.map(take);
  const weights = take(size);
  const points = Array.from({ length: size }, () => take(3));

  const patch = { degrees, knots, points: transformPoints(file, entity, points), weights };
  const whole = parameterRanges(patch);
  const ranges = whole.map(([low, high], k): Interval => {
    const tolerance = RANGE_TOLERANCE * (high - low);
    const [start, end] = take(2).map(
      (limit) => [low, high, ...knots[k]].find((knot) => Math.abs(knot - limit) <= tolerance) ?? limit,
    );
    if (!(low <= start && start < end && end <= high)) {
      throw entityError(entity, `has the range ${start} to ${end}, which is no part of its knots, ${low} to ${high}.`);
    }
    return [start, end];
  });
  if (ranges.every(([start, end], k) => start === whole[k][0] && end === whole[k][1])) return patch;
  try {
    return restrictPatch(patch, ranges);
  } catch (error) {
    throw error instanceof InputError ? entityError(entity, `is not a valid spline: ${error.message}`) : error;
  }
}

/** Any entity may end in two counted lists of pointers, to notes and to properties. */
function isPointerLists(values: number[]): boolean {
  const second = 1 + (values[0] ?? 0);
  const end = second + 1 + (values[second] ?? 0);
  const complete = values.length === 0 || values.length === second || values.length >= end;
  return complete && values.every((value, i) => Number.isInteger(value) && value >= 0 && (i < end || value === 0));
}

/** Applies the entity's matrix (124), then that matrix's own, and so on. */
export function transformPoints(file: IgesFile, entity: Entity, points: number[][]): number[][] {
  for (let owner = entity, depth = 0; owner.transform !== 0; depth++) {
    if (depth === LIMITS.nesting) throw entityError(entity, "has matrices that refer to each other without end.");
    const matrix = file.follow(owner, owner.transform);
    if (matrix.type !== 124) throw entityError(owner, `has an entity ${matrix.type} where a matrix (124) belongs.`);
    const m = file.parameters(matrix, 12);
    points = points.map(([x, y, z]) => [0, 4, 8].map((r) => m[r] * x + m[r + 1] * y + m[r + 2] * z + m[r + 3]));
    owner = matrix;
  }
  return points;
}
