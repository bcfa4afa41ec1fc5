import { InputError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { clampedAxis, periodicAxis } from "../spline/axis.ts";
import { functionCount, interiorBreaks, kRefinedKnots } from "../spline/knots.ts";
import { forEachCoincidence, linkedStrands, matchingIndices } from "./conform.ts";
import { DisjointSets } from "./disjoint-sets.ts";
import { isRational, netShape, refinePatch, tensorIndices } from "./patch.ts";
import { type Joint, jointsOf } from "./sides.ts";
import type { Axis, Domain, Patch, Space, SpacePatch } from "./types.ts";
import { product, range } from "./vector.ts";

export interface SpaceEstimate {
  degrees: number[];
  localSize: number;
  /** Over all patches. */
  elements: number;
}

/** How one direction of one patch will be refined. */
interface AxisPlan {
  /** Into how many elements each knot span of the geometry is split. */
  parts: number;
  elements: number;
  size: number;
  ends: "open" | "seam" | "periodic";
}

/** Whether a joint closes one direction of a patch so simply that its axis can wrap. */
function isPlainSeam(domain: Domain, joint: Joint): boolean {
  const { from, to } = joint;
  if (to.patch !== from.patch || to.side !== (from.side ^ 1)) return false;
  if (to.reversed.includes(true) || to.directions.some((direction, k) => direction !== k)) return false;
  const { weights } = domain.patches[from.patch];
  const [ours, theirs] = matchingIndices(domain.patches, joint);
  return ours.every((index, i) => Math.abs(weights[index] / weights[theirs[i]] - 1) < 1e-12);
}

function planSpace(domain: Domain, wantedDegrees: number[], wantedElements: number[]) {
  const { patches, dimension, box } = domain;
  const groups = linkedStrands(domain.sides);
  const linked = new DisjointSets(dimension);
  for (const group of groups) for (const { direction } of group) linked.join(direction, group[0].direction);
  const degrees = range(dimension);
  for (const directions of linked.groups()) {
    const degree = Math.max(...directions.flatMap((k) => [wantedDegrees[k], ...patches.map((p) => p.degrees[k])]));
    for (const k of directions) degrees[k] = degree;
  }

  const plans: AxisPlan[][] = patches.map(() => []);
  for (const group of groups) {
    const wanted = Math.max(...group.map(({ direction }) => wantedElements[direction]));
    for (const { patch, direction } of group) {
      const [knots, degree] = [patches[patch].knots[direction], patches[patch].degrees[direction]];
      const spans = interiorBreaks(knots, degree).length + 1;
      const parts = Math.ceil(wanted / spans);
      const size = functionCount(knots, degree) + spans * (degrees[direction] - degree + parts - 1);
      plans[patch][direction] = { parts, elements: spans * parts, size, ends: "open" };
    }
  }

  const joints: Joint[] = [];
  for (const joint of jointsOf(domain.sides)) {
    const plan = plans[joint.from.patch][joint.from.side >> 1];
    if (box) Object.assign(plan, { ends: "periodic", size: plan.elements });
    else if (isPlainSeam(domain, joint)) Object.assign(plan, { ends: "seam", size: plan.size - 1 });
    else joints.push(joint);
  }
  /** `joints` are those that no axis closes by wrapping. */
  return { degrees, plans, joints };
}

/** The size of the space that `buildSpace` would make, at a cost that does not depend on the mesh. */
export function estimateSpace(domain: Domain, degrees: number[], elements: number[]): SpaceEstimate {
  const planned = planSpace(domain, degrees, elements);
  const total = (key: "size" | "elements"): number =>
    planned.plans.reduce((sum, axes) => sum + product(axes.map((axis) => axis[key])), 0);
  return { degrees: planned.degrees, localSize: total("size"), elements: total("elements") };
}

function checkMesh(dimension: number, degrees: number[], elements: number[]): void {
  const check = (key: string, values: number[], limit: number): void => {
    const place = { path: ["mesh", key] };
    if (values.length !== dimension) {
      throw new InputError(`needs one number for each of the ${dimension} directions, but has ${values.length}`, place);
    }
    const bad = values.find((value) => !(Number.isInteger(value) && value >= 1 && value <= limit));
    if (bad !== undefined) throw new InputError(`must be a whole number from 1 to ${limit}, but is ${bad}`, place);
  };
  check("degree", degrees, LIMITS.degree);
  check("elements", elements, LIMITS.elements);
}

function checkSize(plans: AxisPlan[][]): void {
  const place = { path: ["mesh", "elements"] };
  let functions = 0;
  plans.forEach((axes, patch) => {
    const most = Math.max(...axes.map(({ elements }) => elements));
    if (most > LIMITS.elements) {
      const reason = `splitting the knot spans of patch ${patch} evenly gives ${most} elements along one direction`;
      throw new InputError(`${reason}, past the limit of ${LIMITS.elements}`, place);
    }
    functions += product(axes.map(({ size }) => size));
  });
  if (functions > LIMITS.unknowns) {
    throw new InputError(`this mesh has ${functions} functions, past the limit of ${LIMITS.unknowns}`, place);
  }
}

function buildAxis(patch: Patch, direction: number, degree: number, { parts, elements, ends }: AxisPlan): Axis {
  if (ends === "periodic") return periodicAxis(degree, elements);
  const knots = kRefinedKnots(patch.knots[direction], patch.degrees[direction], degree, parts);
  return clampedAxis(knots, degree, ends === "seam");
}

/** For each control point of a refined net, the local function of the space that it belongs to. */
function localFunctions(net: Patch, { axes, offset }: SpacePatch): Int32Array {
  const wrapped = netShape(net).map((count, k) => range(count).map((i) => i % axes[k].size));
  const sizes = axes.map(({ size }) => size);
  const locals = tensorIndices(sizes, wrapped);
  for (let i = 0; i < locals.length; i++) locals[i] += offset;
  return locals;
}

/** k-refinement of every patch, with one degree and one least number of elements per direction. */
export function buildSpace(domain: Domain, wantedDegrees: number[], wantedElements: number[]): Space {
  checkMesh(domain.dimension, wantedDegrees, wantedElements);
  const { degrees, plans, joints } = planSpace(domain, wantedDegrees, wantedElements);
  checkSize(plans);

  let localSize = 0;
  const patches = domain.patches.map((patch, p): SpacePatch => {
    const axes = plans[p].map((plan, k) => buildAxis(patch, k, degrees[k], plan));
    const size = product(axes.map((axis) => axis.size));
    return { axes, offset: (localSize += size) - size, size };
  });
  const knots = patches.map(({ axes }) => axes.map((axis) => axis.knots));
  const nets = domain.patches.map((patch, p) => refinePatch(patch, degrees, knots[p]));
  const locals = nets.map((net, p) => localFunctions(net, patches[p]));

  const { physicalDimension } = domain;
  const weights = new Float64Array(localSize);
  const points = new Float64Array(localSize * physicalDimension);
  nets.forEach((net, p) => {
    // Backwards, so that a function that wraps keeps the first of its control points.
    for (let i = net.weights.length - 1; i >= 0; i--) {
      const local = locals[p][i];
      weights[local] = net.weights[i];
      for (let c = 0; c < physicalDimension; c++) {
        points[local * physicalDimension + c] = net.points[i * physicalDimension + c];
      }
    }
  });

  const sets = new DisjointSets(localSize);
  // The control points of a collapse were made equal when the domain was built.
  const tolerances = domain.patches.map(() => 0);
  forEachCoincidence(domain.patches, nets, joints, tolerances, (p, i, q, j) => sets.join(locals[p][i], locals[q][j]));
  const numbering = new Int32Array(localSize);
  let dofs = 0;
  for (let local = 0; local < localSize; local++) {
    const root = sets.find(local);
    numbering[local] = root === local ? dofs++ : numbering[root];
  }
  const rational = domain.patches.some(isRational);
  return { domain, degrees, patches, localSize, dofs, numbering, weights, points, rational };
}
