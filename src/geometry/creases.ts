import { evaluatePatch } from "./evaluate.ts";
import { jointsOf, neighbourParameters, sideGrid } from "./sides.ts";
import type { Domain, Patch } from "./types.ts";
import { dot } from "./vector.ts";

/** The sine of the smallest bend that counts, about three degrees. */
const SLIGHT = 0.05;
const INSET = 1e-7;
const ALONG = [0.11, 0.47, 0.83];

/** A curve's unit tangent, or a surface's unit normal. */
function attitude(patch: Patch, parameters: number[]): number[] {
  const inside = parameters.map((parameter) => Math.min(Math.max(parameter, INSET), 1 - INSET));
  const [a, b] = evaluatePatch(patch, inside).tangents;
  const vector = b ? [1, 2, 0].map((c) => a[c] * b[(c + 1) % 3] - a[(c + 1) % 3] * b[c]) : a;
  return vector.map((value) => value / Math.hypot(...vector));
}

/** A point where a curve or surface in space has a sharp bend, at an interface or a repeated knot, if there is one. */
export function findCrease({ dimension, physicalDimension, patches, sides }: Domain): number[] | undefined {
  if (dimension === physicalDimension) return undefined;
  const pairs: [Patch, number[], Patch, number[]][] = [];
  for (const { from, to } of jointsOf(sides)) {
    for (const at of sideGrid(dimension, from.side, () => ALONG)) {
      pairs.push([patches[from.patch], at, patches[to.patch], neighbourParameters(to, at)]);
    }
  }
  for (const patch of patches) {
    patch.knots.forEach((knots, k) => {
      const degree = patch.degrees[k];
      for (let i = degree + 1; i + 2 * degree < knots.length; i++) {
        if (knots[i] !== knots[i + degree - 1]) continue;
        for (const at of sideGrid(dimension, 2 * k, () => ALONG)) {
          pairs.push([patch, at.with(k, knots[i] - INSET), patch, at.with(k, knots[i] + INSET)]);
        }
      }
    });
  }
  const bent = pairs.find(([a, atA, b, atB]) => 1 - dot(attitude(a, atA), attitude(b, atB)) ** 2 > SLIGHT ** 2);
  return bent && evaluatePatch(bent[0], bent[1]).position;
}
