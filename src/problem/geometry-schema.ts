import { InputError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { either, isRecord, list, named, object, oneOf, optional, real, refusal, required } from "./schema-parts.ts";
import { prepared, type Schema, text, unknownKey } from "./schema-parts.ts";

function shapeEntries(): [string[], Record<string, Schema>][] {
  const point = list(real(), 3);
  const center = optional(point, "The centre. The default is the origin.");
  const radius = optional(real(), "The radius. The default is 1.");
  const layout = (...options: string[]) => optional(oneOf(options), "How the shape is cut into patches.");
  const box = {
    min: optional(point, "The lower corner. The default is the origin."),
    max: optional(point, "The upper corner."),
    periodic: optional(list(oneOf(["x", "y", "z"]), 3), "The directions whose two ends are joined."),
  };
  const annulus = { inner: required(real(), "The inner radius."), outer: required(real(), "The outer radius.") };
  const lshape = {
    size: required(real(), "The side of the enclosing square."),
    width: required(real(), "The width of the two arms."),
  };
  const torus = {
    radius: required(real(), "From the z axis to the middle of the tube."),
    tube: required(real(), "The radius of the tube."),
  };
  return [
    [["interval", "rectangle", "box"], box],
    [["disk"], { center, radius, layout: layout("single", "five") }],
    [["annulus"], { center, ...annulus }],
    [["lshape"], lshape],
    [["sphere"], { center, radius, layout: layout("polar", "cubed") }],
    [["torus"], { center, ...torus }],
    [["cylinder"], { center, radius, height: required(real(), "The length along z.") }],
  ];
}

function patchEntries(): Record<string, Schema> {
  const patch = object({
    degrees: required(list(real(), 3), "One per parametric direction."),
    knots: required(list(list(real(), LIMITS.controlPoints), 3), "One knot vector per direction."),
    points: required(
      list(list(real()), LIMITS.controlPoints),
      "Control points, Cartesian and not weighted. The first direction runs fastest.",
    ),
    weights: optional(list(real(), LIMITS.controlPoints), "One per control point. The default is 1."),
  });
  return {
    patches: required(list(patch, LIMITS.patches), "NURBS curves, surfaces or volumes."),
    boundaries: optional(
      named(list(list(real(), 2, 2))),
      "Names for lists of [patch, side]. Patches count from 0, and sides from 1: u min, u max, v min and so on.",
    ),
    units: optional(text(), "The unit of length. Nothing is converted."),
  };
}

/** Checks keys and types. The values are for `buildDomain` to check. */
export function geometrySchema(): Schema {
  const file = { file: required(text(), "A geometry file, relative to the problem file.") };
  const patches = patchEntries();
  const [fileSchema, patchesSchema] = [object(file), object(patches)];
  const shapes = shapeEntries().map(([names, entries]) => ({
    names,
    keys: Object.keys(entries),
    schema: object({ shape: required(oneOf(names), "A built-in shape."), ...entries }),
  }));
  const keys = [...new Set(["shape", "file", ...Object.keys(patches), ...shapes.flatMap((shape) => shape.keys)])];
  const unknownShape = object({ shape: oneOf(shapes.flatMap(({ names }) => names)) });
  const undecided = refusal((input) => {
    const unknown = Object.keys(input).find((key) => !keys.includes(key));
    return unknown ? unknownKey(unknown, keys) : new InputError('The geometry needs "shape", "file" or "patches".');
  });
  return either([...shapes.map(({ schema }) => schema), fileSchema, patchesSchema], (input) => {
    if (!isRecord(input)) return undecided;
    const { shape } = input;
    if (shape !== undefined) {
      const known = shapes.find(({ names }) => names.includes(shape as string));
      return known?.schema ?? prepared(() => ({ shape }), unknownShape);
    }
    return input.file !== undefined ? fileSchema : input.patches !== undefined ? patchesSchema : undecided;
  });
}
