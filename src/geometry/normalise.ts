// From patches as users write them to checked ones with clamped knots on [0, 1].
import { LIMITS } from "../limits.ts";
import { clampedKnots, functionCount, interiorBreaks } from "../spline/knots.ts";
import { boundsOf, controlPoint, netShape, refinePatch, stridesOf, tensorIndices } from "./patch.ts";
import { geometryError } from "./refusal.ts";
import type { Patch, PatchInput } from "./types.ts";
import { distance, product, range } from "./vector.ts";

/** Knots closer than this fraction of their range differ by rounding alone. */
const SAME_KNOT = 1e-11;

function checkKnots(knots: number[], degree: number, path: (string | number)[]): void {
  if (knots.length < 2 * degree + 2) {
    throw geometryError(`degree ${degree} needs at least ${2 * degree + 2} knots, but has ${knots.length}`, ...path);
  }
  knots.forEach((knot, i) => {
    if (!Number.isFinite(knot)) throw geometryError("must be a finite number", ...path, i);
    if (knot < knots[i - 1]) {
      throw geometryError(`knots must not decrease, but ${knot} follows ${knots[i - 1]}`, ...path, i);
    }
  });
  const length = knots[functionCount(knots, degree)] - knots[degree];
  if (!(length > 0 && Number.isFinite(length))) throw geometryError("these knots span no usable range", ...path);
  if (interiorBreaks(knots, degree).length >= LIMITS.elements) {
    throw geometryError(`has more than the limit of ${LIMITS.elements} knot spans`, ...path);
  }
}

function checkPatch({ degrees, knots, points, weights }: PatchInput, index: number, first: PatchInput): void {
  const fault = (reason: string, ...path: (string | number)[]) => geometryError(reason, "patches", index, ...path);
  const dimension = degrees.length;
  if (dimension < 1 || dimension > 3) throw fault(`needs 1, 2 or 3 degrees, but has ${dimension}`, "degrees");
  if (dimension !== first.degrees.length) {
    throw fault(
      `has ${dimension} directions, but patch 0 has ${first.degrees.length}; curves, surfaces and volumes cannot be mixed`,
      "degrees",
    );
  }
  if (knots.length !== dimension) {
    throw fault(`needs one knot vector for each of its ${dimension} degrees, but has ${knots.length}`, "knots");
  }
  degrees.forEach((degree, k) => {
    if (!Number.isInteger(degree) || degree < 1 || degree > LIMITS.degree) {
      throw fault(`the degree must be a whole number from 1 to ${LIMITS.degree}, but is ${degree}`, "degrees", k);
    }
    checkKnots(knots[k], degree, ["patches", index, "knots", k]);
  });

  const shape = knots.map((vector, k) => functionCount(vector, degrees[k]));
  if (points.length !== product(shape)) {
    throw fault(
      `the knots and degrees call for ${shape.join(" x ")} control points, but there are ${points.length}; ` +
        "each direction has (control points + degree + 1) knots",
      "points",
    );
  }
  const coordinates = first.points[0].length;
  if (coordinates < dimension || coordinates > 3) {
    const allowed = dimension < 3 ? `${dimension} to 3` : "3";
    throw fault(`needs ${allowed} coordinates, but has ${coordinates}; weights go in "weights"`, "points", 0);
  }
  points.forEach((point, i) => {
    if (point.length !== coordinates) {
      throw fault(`has ${point.length} coordinates, but the first point of patch 0 has ${coordinates}`, "points", i);
    }
    if (!point.every(Number.isFinite)) throw fault("coordinates must be finite numbers", "points", i);
  });
  if (weights && weights.length !== points.length) {
    throw fault(`needs one weight for each of the ${points.length} points, but has ${weights.length}`, "weights");
  }
  weights?.forEach((weight, i) => {
    if (!(Number.isFinite(weight) && weight > 0)) throw fault(`must be positive, but is ${weight}`, "weights", i);
  });
}

function unitKnots(knots: number[], degree: number): Float64Array {
  const start = knots[degree];
  const length = knots[functionCount(knots, degree)] - start;
  const unit = Float64Array.from(knots, (knot) => (knot - start) / length);
  for (let i = 0; i < unit.length; i++) {
    if (Math.abs(unit[i]) < SAME_KNOT) unit[i] = 0;
    else if (Math.abs(unit[i] - 1) < SAME_KNOT) unit[i] = 1;
    else if (unit[i] - unit[i - 1] < SAME_KNOT) unit[i] = unit[i - 1];
  }
  return unit;
}

/** A knot repeated more than `degree` times lets the patch tear. Exporters of Bezier pieces write such knots untorn. */
function checkUntorn(patch: Patch, index: number, direction: number): void {
  const knots = patch.knots[direction];
  const degree = patch.degrees[direction];
  const repeated = interiorBreaks(knots, degree).filter(({ multiplicity }) => multiplicity > degree);
  if (repeated.length === 0) return;
  const shape = netShape(patch);
  const { min, max } = boundsOf([patch]);
  const tolerance = 1e-7 * distance(min, max);
  const layer = tensorIndices(
    shape,
    shape.map((size, k) => range(k === direction ? 1 : size)),
  );
  const stride = stridesOf(shape)[direction];
  for (const { at, multiplicity } of repeated) {
    const start = knots.indexOf(at);
    const torn = layer.some((offset) => {
      const before = offset + (start - 1) * stride;
      const after = before + (multiplicity - degree) * stride;
      const gap = distance(controlPoint(patch, before), controlPoint(patch, after));
      return gap > tolerance || Math.abs(patch.weights[before] / patch.weights[after] - 1) > 1e-7;
    });
    if (!torn) continue;
    throw geometryError(
      `this knot is repeated ${multiplicity} times, more than the degree (${degree}), and the points or weights on ` +
        "its two sides differ; write the pieces as separate patches",
      ...["patches", index, "knots", direction, start],
    );
  }
}

function normalisePatch(input: PatchInput, index: number): Patch {
  const degrees = [...input.degrees];
  const physicalDimension = input.points[0].length;
  const points = new Float64Array(input.points.length * physicalDimension);
  input.points.forEach((point, i) => points.set(point, i * physicalDimension));
  const weights = new Float64Array(input.points.length).fill(1);
  if (input.weights) {
    // Only ratios of weights matter, and single precision has no room for a wild common factor.
    const largest = input.weights.reduce((a, b) => Math.max(a, b));
    const rescale = largest > 1e3 || largest < 1e-3 || input.weights.every((weight) => weight === largest);
    input.weights.forEach((weight, i) => (weights[i] = rescale ? weight / largest : weight));
  }
  const knots = input.knots.map((vector, k) => unitKnots(vector, degrees[k]));
  const patch = { degrees, knots, physicalDimension, points, weights };

  const clamped = degrees.map((degree, k) => {
    checkUntorn(patch, index, k);
    const breaks = interiorBreaks(knots[k], degree);
    for (const knot of breaks) knot.multiplicity = Math.min(knot.multiplicity, degree);
    return clampedKnots(degree, breaks);
  });
  const unchanged = clamped.every(
    (vector, k) => vector.length === knots[k].length && vector.every((knot, i) => knot === knots[k][i]),
  );
  return unchanged ? patch : refinePatch(patch, degrees, clamped);
}

export function checkControlPointCount(count: number): void {
  if (count <= LIMITS.controlPoints) return;
  throw geometryError(`needs ${count} control points, past the limit of ${LIMITS.controlPoints}`, "patches");
}

export function normalisePatches(inputs: PatchInput[]): Patch[] {
  if (inputs.length === 0) throw geometryError("needs at least one patch", "patches");
  if (inputs.length > LIMITS.patches) {
    throw geometryError(`has ${inputs.length} patches, past the limit of ${LIMITS.patches}`, "patches");
  }
  checkControlPointCount(inputs.reduce((sum, { points }) => sum + points.length, 0));
  inputs.forEach((input, index) => checkPatch(input, index, inputs[0]));
  return inputs.map(normalisePatch);
}

/** Makes curves and surfaces of constant z planar. */
export function dropConstantZ(patches: Patch[], warnings: string[]): Patch[] {
  if (patches[0].physicalDimension < 3 || patches[0].degrees.length === 3) return patches;
  const { min, max } = boundsOf(patches);
  const tolerance = 1e-10 * distance(min, max);
  if (max[2] - min[2] > tolerance) return patches;
  if (Math.abs(min[2]) > tolerance) {
    warnings.push(`The geometry lies in the plane z = ${min[2]} and is treated as planar, with coordinates x and y.`);
  }
  return patches.map((patch) => ({ ...patch, physicalDimension: 2, points: patch.points.filter((_, i) => i % 3 < 2) }));
}
