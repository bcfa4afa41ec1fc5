// Finds which sides coincide, point by point, from the geometry alone.
import { BoxTree } from "./box-tree.ts";
import { checkCollapsedFace, stillDirections } from "./collapse.ts";
import { evaluatePatch } from "./evaluate.ts";
import { geometryError } from "./refusal.ts";
import {
  type InterfaceSide,
  neighbourParameters,
  sideGrid,
  sideName,
  sidesOfKind,
  tangentialDirections,
} from "./sides.ts";
import type { Patch, Side, SideReference } from "./types.ts";
import { distance, formatPoint, range } from "./vector.ts";

/** The ways to lay one side on another: one for the ends of curves, two for edges and eight for faces. */
function orientations(dimension: number, side: number, neighbour: SideReference): InterfaceSide[] {
  const ours = tangentialDirections(dimension, side);
  const theirs = tangentialDirections(dimension, neighbour.side);
  return (dimension === 3 ? [theirs, theirs.toReversed()] : [theirs]).flatMap((order) =>
    range(2 ** ours.length).map((flips) => ({
      kind: "interface" as const,
      ...neighbour,
      directions: range(dimension).map((k) => order[ours.indexOf(k)] ?? neighbour.side >> 1),
      reversed: range(dimension).map((k) => ours.includes(k) && ((flips >> ours.indexOf(k)) & 1) === 1),
    })),
  );
}

function inverse({ directions, reversed }: InterfaceSide, from: SideReference): InterfaceSide {
  const back = directions.map((_, k) => directions.indexOf(k));
  return { kind: "interface", ...from, directions: back, reversed: back.map((k) => reversed[k]) };
}

/** A first sieve only: `conform` compares the control nets, which proves that two sides are equal. */
function agree(patches: Patch[], from: SideReference, to: InterfaceSide, tolerance: number): boolean {
  const patch = patches[from.patch];
  const meets = (parameters: number[]): boolean =>
    distance(
      evaluatePatch(patch, parameters).position,
      evaluatePatch(patches[to.patch], neighbourParameters(to, parameters)).position,
    ) <= tolerance;
  const dimension = patch.degrees.length;
  return sideGrid(dimension, from.side, () => [0, 0.13, 0.37, 0.71, 1]).every(meets);
}

function unjoinedSides(patch: Patch, index: number, tolerance: number): Side[] {
  return range(2 * patch.degrees.length).map((side) => {
    const still = stillDirections(patch, side, tolerance).length;
    if (still === 1 && patch.degrees.length === 3) checkCollapsedFace(patch, index, side);
    return { kind: still > 0 ? "collapsed" : "boundary" };
  });
}

/** Says what lies beyond every side. Only sides whose middles coincide are compared, so the cost is near linear. */
export function findSides(patches: Patch[], tolerances: number[]): Side[][] {
  const dimension = patches[0].degrees.length;
  const sides = patches.map((patch, index) => unjoinedSides(patch, index, tolerances[index]));
  const open = sidesOfKind(sides, "boundary");
  const middles = open.map(
    ({ patch, side }) => evaluatePatch(patches[patch], sideGrid(dimension, side, () => [0.5])[0]).position,
  );
  const padded = middles.map(([x, y = 0, z = 0]) => [x, y, z]);
  const tree = new BoxTree(Float64Array.from(padded.flatMap((middle) => [...middle, ...middle])));

  open.forEach((from, i) => {
    for (const j of tree.near(padded[i], tolerances[from.patch]).sort((a, b) => a - b)) {
      if (j <= i) continue;
      const tolerance = Math.min(tolerances[from.patch], tolerances[open[j].patch]);
      const to = orientations(dimension, from.side, open[j]).find((way) => agree(patches, from, way, tolerance));
      if (!to) continue;
      const third = [from, to].map(({ patch, side }) => sides[patch][side]).find((side) => side.kind === "interface");
      if (third) {
        throw geometryError(
          `sides ${sideName(from)}, ${sideName(third)} and ${sideName(to)} all meet at ${formatPoint(middles[i])}, ` +
            "but only two sides can be joined; remove a duplicate patch or a branch",
        );
      }
      sides[from.patch][from.side] = to;
      sides[to.patch][to.side] = inverse(to, from);
    }
  });
  return sides;
}
