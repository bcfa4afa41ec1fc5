// Makes neighbours match exactly: the same degree, knots and control points, and proportional weights.
import {
  type Break,
  clampedKnots,
  elevateBreaks,
  functionCount,
  interiorBreaks,
  mirrorBreaks,
} from "../spline/knots.ts";
import { collapsedLines, findCollapses } from "./collapse.ts";
import { DisjointSets } from "./disjoint-sets.ts";
import { checkControlPointCount } from "./normalise.ts";
import { controlPoint, netShape, refinePatch } from "./patch.ts";
import { geometryError } from "./refusal.ts";
import { type Joint, jointsOf, neighbourIndices, sideIndices, sideName, tangentialDirections } from "./sides.ts";
import { KNOT_TOLERANCE, WEIGHT_TOLERANCE } from "./tolerance.ts";
import type { Patch, Side } from "./types.ts";
import { distance, formatPoint, product } from "./vector.ts";

/** One direction of one patch, read forwards or backwards. */
export interface Strand {
  patch: number;
  direction: number;
  reversed: boolean;
}

/**
 * Groups the directions that interfaces force to share their knots. A direction appears twice in its group, once each
 * way, if a chain of interfaces brings it back reversed, as on a Moebius strip.
 */
export function linkedStrands(sides: Side[][]): Strand[][] {
  const dimension = sides[0].length / 2;
  const sets = new DisjointSets(2 * dimension * sides.length);
  for (const { from, to } of jointsOf(sides)) {
    for (const k of tangentialDirections(dimension, from.side)) {
      const ours = 2 * (from.patch * dimension + k);
      const theirs = 2 * (to.patch * dimension + to.directions[k]) + Number(to.reversed[k]);
      sets.join(ours, theirs);
      sets.join(ours + 1, theirs ^ 1);
    }
  }
  const strand = (id: number): Strand => ({
    patch: Math.floor(id / (2 * dimension)),
    direction: (id >> 1) % dimension,
    reversed: id % 2 === 1,
  });
  return sets.groups().flatMap((group) => (group[0] % 2 === 0 ? [group.map(strand)] : []));
}

/**
 * The union of lists of breaks. Breaks that differ by rounding are moved onto one value, in their own lists too. If the
 * lists hold their own mirror images, the union is made exactly `symmetric`.
 */
function mergeBreaks(lists: Break[][], symmetric: boolean): Break[] {
  const all = lists.flatMap((list, owner) => list.map((knot) => ({ knot, owner })));
  const clusters: { at: number; members: Map<number, Break> }[] = [];
  for (const { knot, owner } of all.sort((a, b) => a.knot.at - b.knot.at)) {
    const last = clusters.at(-1);
    if (last && knot.at - last.at <= KNOT_TOLERANCE && !last.members.has(owner)) last.members.set(owner, knot);
    else clusters.push({ at: knot.at, members: new Map([[owner, knot]]) });
  }
  return clusters.map((cluster, i) => {
    const at = symmetric ? (cluster.at + 1 - clusters.at(-1 - i)!.at) / 2 : cluster.at;
    const members = [...cluster.members.values()];
    for (const knot of members) knot.at = at;
    return { at, multiplicity: Math.max(...members.map(({ multiplicity }) => multiplicity)) };
  });
}

/** Refines patches until linked directions have the same degree and knots. */
function matchKnots(patches: Patch[], sides: Side[][]): Patch[] {
  const snapped = patches.map((patch) => ({ ...patch, knots: [...patch.knots] }));
  const targets = patches.map(({ degrees, knots }) => ({ degrees: [...degrees], knots: [...knots] }));
  for (const strands of linkedStrands(sides).filter((group) => group.length > 1)) {
    const degrees = strands.map(({ patch, direction }) => patches[patch].degrees[direction]);
    const degree = Math.max(...degrees);
    const oriented = (breaks: Break[], i: number): Break[] => (strands[i].reversed ? mirrorBreaks(breaks) : breaks);
    const lists = strands.map(({ patch, direction }, i) =>
      elevateBreaks(oriented(interiorBreaks(patches[patch].knots[direction], degrees[i]), i), degree - degrees[i]),
    );
    const symmetric = strands[0].patch === strands[1].patch && strands[0].direction === strands[1].direction;
    const merged = mergeBreaks(lists, symmetric);
    strands.forEach(({ patch, direction }, i) => {
      const own = elevateBreaks(oriented(lists[i], i), degrees[i] - degree);
      snapped[patch].knots[direction] = clampedKnots(degrees[i], own);
      targets[patch].knots[direction] = clampedKnots(degree, oriented(merged, i));
      targets[patch].degrees[direction] = degree;
    });
  }
  const counts = targets.map(({ degrees, knots }) =>
    product(knots.map((vector, k) => functionCount(vector, degrees[k]))),
  );
  checkControlPointCount(counts.reduce((a, b) => a + b));
  return snapped.map((patch, i) =>
    counts[i] === patch.weights.length ? patch : refinePatch(patch, targets[i].degrees, targets[i].knots),
  );
}

/** The control points of the two sides of an interface, pair by pair. */
export function matchingIndices(patches: Patch[], { from, to }: Joint): [ours: Int32Array, theirs: Int32Array] {
  return [sideIndices(netShape(patches[from.patch]), from.side), neighbourIndices(netShape(patches[to.patch]), to)];
}

function checkNetsMatch(patches: Patch[], joint: Joint, tolerances: number[]): void {
  const { from, to } = joint;
  const [a, b] = [patches[from.patch], patches[to.patch]];
  const [ours, theirs] = matchingIndices(patches, joint);
  // Control points stray further than the curves that they define.
  const tolerance = 10 * Math.min(tolerances[from.patch], tolerances[to.patch]);
  const ratio = (i: number): number => b.weights[theirs[i]] / a.weights[ours[i]];
  ours.forEach((index, i) => {
    const apart = distance(controlPoint(a, index), controlPoint(b, theirs[i])) > tolerance;
    if (!apart && Math.abs(ratio(i) / ratio(0) - 1) <= WEIGHT_TOLERANCE) return;
    throw geometryError(
      `sides ${sideName(from)} and ${sideName(to)} meet but cannot be joined: their ` +
        `${apart ? "control points differ" : "weights are not proportional"} near ` +
        `${formatPoint(controlPoint(a, index))}; give both the same control points and weights`,
    );
  });
}

/** Removes the rounding from weights along interfaces. A change at a corner affects other interfaces, hence the sweeps. */
function snapWeights(patches: Patch[], joints: Joint[]): void {
  const pairs = joints.map((joint) => matchingIndices(patches, joint));
  for (let sweep = 0, changed = true; changed && sweep < 16; sweep++) {
    changed = false;
    for (const [j, { from, to }] of joints.entries()) {
      const [ours, theirs] = pairs[j];
      const [source, target] = [patches[from.patch].weights, patches[to.patch].weights];
      const ratio = target[theirs[0]] / source[ours[0]];
      const scale = Math.abs(ratio - 1) <= WEIGHT_TOLERANCE ? 1 : ratio;
      for (let i = 0; i < ours.length; i++) {
        changed ||= Math.abs(target[theirs[i]] / (scale * source[ours[i]]) - 1) > 1e-14;
        target[theirs[i]] = scale * source[ours[i]];
      }
    }
  }
}

/**
 * Calls `join` on each pair of control points that are one point, across `joints` or within a collapse. The nets may be
 * any matching refinement of `patches`.
 */
export function forEachCoincidence(
  patches: Patch[],
  nets: Patch[],
  joints: Joint[],
  tolerances: number[],
  join: (patch: number, index: number, otherPatch: number, otherIndex: number) => void,
): void {
  for (const joint of joints) {
    const [ours, theirs] = matchingIndices(nets, joint);
    ours.forEach((index, i) => join(joint.from.patch, index, joint.to.patch, theirs[i]));
  }
  patches.forEach((patch, p) => {
    for (const collapse of findCollapses(patch, tolerances[p])) {
      for (const line of collapsedLines(nets[p], collapse)) line.forEach((index) => join(p, line[0], p, index));
    }
  });
}

function snapPoints(patches: Patch[], joints: Joint[], tolerances: number[]): void {
  const offsets = [0];
  for (const { weights } of patches) offsets.push(offsets.at(-1)! + weights.length);
  const sets = new DisjointSets(offsets.at(-1)!);
  forEachCoincidence(patches, patches, joints, tolerances, (p, i, q, j) => sets.join(offsets[p] + i, offsets[q] + j));

  const { physicalDimension } = patches[0];
  const all = new Float64Array(offsets.at(-1)! * physicalDimension);
  patches.forEach(({ points, weights }, p) => {
    all.set(points, offsets[p] * physicalDimension);
    for (let i = 0; i < weights.length; i++) {
      const root = sets.find(offsets[p] + i);
      for (let c = 0; c < physicalDimension; c++) points[i * physicalDimension + c] = all[root * physicalDimension + c];
    }
  });
}

/** Takes over the arrays of `patches`. */
export function conform(patches: Patch[], sides: Side[][], tolerances: number[]): Patch[] {
  const matched = matchKnots(patches, sides);
  const joints = jointsOf(sides);
  for (const joint of joints) checkNetsMatch(matched, joint, tolerances);
  snapWeights(matched, joints);
  snapPoints(matched, joints, tolerances);
  return matched;
}
