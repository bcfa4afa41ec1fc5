import { InputError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import type { Problem } from "./types.ts";

/** An output nearer to the end than this share of `every` merges with the end. */
const SLIVER = 1e-3;
const ROUNDING = 1e-12;

function tooMany(count: number, key: string): InputError {
  const reason = `This asks for ${count} outputs, and the limit is ${LIMITS.frames}. Space them more widely.`;
  return new InputError(reason, { path: ["output", key] });
}

/** Increasing, from 0 to `end`. Listed times past the end are left out, so that a run can be cut short. */
export function outputTimes({ every, times }: NonNullable<Problem["output"]>, end: number): number[] {
  if (every !== undefined) {
    if (times) throw new InputError('Give either "every" or "times", not both.', { path: ["output", "times"] });
    const count = Math.max(1, Math.ceil(end / every - SLIVER));
    if (count + 1 > LIMITS.frames) throw tooMany(count + 1, "every");
    // Fifteen digits turn 3 * 0.1 into the 0.3 that the user means.
    return [...Array.from({ length: count }, (_, i) => Number((i * every).toPrecision(15))), end];
  }
  const negative = times?.findIndex((time) => time < 0) ?? -1;
  if (negative >= 0) {
    throw new InputError("An output time cannot be negative: runs start at 0.", {
      path: ["output", "times", negative],
    });
  }
  const inside = (times ?? []).filter((time) => time > 0 && time < end * (1 - ROUNDING)).sort((a, b) => a - b);
  const distinct = inside.filter((time, i) => i === 0 || inside[i - 1] < time * (1 - ROUNDING));
  if (distinct.length + 2 > LIMITS.frames) throw tooMany(distinct.length + 2, "times");
  return [0, ...distinct, end];
}
