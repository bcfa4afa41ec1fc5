import { cubedSphere, disk, fivePatchDisk, revolvedArc, revolvedSegment } from "./conics.ts";
import { geometryError } from "./refusal.ts";
import type { Domain, PatchesInput, PatchInput, ShapeInput } from "./types.ts";
import { range } from "./vector.ts";

export type BoxInput = Extract<ShapeInput, { shape: "interval" | "rectangle" | "box" }>;

const BOX_DIMENSIONS = { interval: 1, rectangle: 2, box: 3 };
const BOX_SIDES = ["left", "right", "bottom", "top", "front", "back"];
const AXES = ["x", "y", "z"] as const;

function checkedVector(key: string, vector: number[] | undefined, dimension: number, fallback: number): number[] {
  if (vector === undefined) return new Array<number>(dimension).fill(fallback);
  if (vector.length !== dimension) {
    throw geometryError(`needs ${dimension} ${dimension > 1 ? "numbers" : "number"}, but has ${vector.length}`, key);
  }
  const bad = vector.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) throw geometryError("must be a finite number", key, bad);
  return [...vector];
}

function checkedLength(key: string, value: number): number {
  if (!(Number.isFinite(value) && value > 0)) throw geometryError(`must be a positive number, but is ${value}`, key);
  return value;
}

function checkSmaller(key: string, value: number, largerKey: string, larger: number): void {
  if (checkedLength(key, value) >= checkedLength(largerKey, larger)) {
    throw geometryError(`must be less than ${largerKey} (${larger}), but is ${value}`, key);
  }
}

function centred(patches: PatchInput[], center: number[] | undefined): PatchInput[] {
  const shift = checkedVector("center", center, patches[0].points[0].length, 0);
  return patches.map((patch) => ({ ...patch, points: patch.points.map((p) => p.map((value, c) => value + shift[c])) }));
}

export function isBox(input: ShapeInput): input is BoxInput {
  return Object.hasOwn(BOX_DIMENSIONS, input.shape);
}

export function checkedBox(input: BoxInput): NonNullable<Domain["box"]> {
  const dimension = BOX_DIMENSIONS[input.shape];
  const min = checkedVector("min", input.min, dimension, 0);
  const max = checkedVector("max", input.max, dimension, 1);
  const empty = min.findIndex((value, k) => value >= max[k]);
  if (empty >= 0) {
    throw geometryError(`must be greater than min (${min[empty]}), but is ${max[empty]}`, "max", empty);
  }
  const axes = AXES.slice(0, dimension);
  input.periodic?.forEach((axis, i) => {
    if (axes.includes(axis)) return;
    throw geometryError(`"${axis}" is not a direction of this ${input.shape}; use ${axes.join(", ")}`, "periodic", i);
  });
  return { min, max, periodic: axes.map((axis) => input.periodic?.includes(axis) ?? false) };
}

export function boxPatches(min: number[], max: number[]): PatchesInput {
  const points = range(2 ** min.length).map((corner) => min.map((low, k) => ((corner >> k) & 1 ? max[k] : low)));
  return {
    patches: [{ degrees: min.map(() => 1), knots: min.map(() => [0, 0, 1, 1]), points }],
    boundaries: Object.fromEntries(range(2 * min.length).map((side) => [BOX_SIDES[side], [[0, side + 1]]])),
  };
}

// prettier-ignore
function lshape(size: number, width: number): PatchInput {
  return {
    degrees: [1, 1],
    knots: [[0, 0, 0.5, 1, 1], [0, 0, 1, 1]],
    points: [[0, size], [0, 0], [size, 0], [width, size], [width, width], [size, width]],
  };
}

/** The patches and boundary names of a built-in shape other than a box. */
export function shapePatches(input: Exclude<ShapeInput, BoxInput>): PatchesInput {
  const side = (number: number): [number, number][] => [[0, number]];
  switch (input.shape) {
    case "disk": {
      const radius = checkedLength("radius", input.radius ?? 1);
      const five = input.layout === "five";
      return {
        patches: centred(five ? fivePatchDisk(radius) : [disk(radius)], input.center),
        boundaries: { outer: range(4, 1).map((i) => (five ? [i, 4] : [0, i])) },
      };
    }
    case "annulus":
      checkSmaller("inner", input.inner, "outer", input.outer);
      return {
        patches: centred([revolvedSegment([input.inner], [input.outer])], input.center),
        boundaries: { inner: side(3), outer: side(4) },
      };
    case "lshape":
      checkSmaller("width", input.width, "size", input.size);
      return {
        patches: [lshape(input.size, input.width)],
        boundaries: { top: side(1), right: side(2), outer: side(3), inner: side(4) },
      };
    case "sphere": {
      const radius = checkedLength("radius", input.radius ?? 1);
      const patches = input.layout === "cubed" ? cubedSphere(radius) : [revolvedArc(0, radius, 2)];
      return { patches: centred(patches, input.center) };
    }
    case "torus":
      checkSmaller("tube", input.tube, "radius", input.radius);
      return { patches: centred([revolvedArc(input.radius, input.tube, 4)], input.center) };
    case "cylinder": {
      const radius = checkedLength("radius", input.radius ?? 1);
      const half = checkedLength("height", input.height) / 2;
      return {
        patches: centred([revolvedSegment([radius, -half], [radius, half])], input.center),
        boundaries: { bottom: side(3), top: side(4) },
      };
    }
  }
}
