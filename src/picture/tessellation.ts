import { gridPoint } from "../field/grid.ts";
import { sampleGeometry } from "../geometry/evaluate.ts";
import { stridesOf, tensorIndices } from "../geometry/patch.ts";
import { tangentialDirections } from "../geometry/sides.ts";
import type { Domain, Patch } from "../geometry/types.ts";
import { range } from "../geometry/vector.ts";
import { interiorBreaks } from "../spline/knots.ts";
import { cross, unit } from "./camera.ts";

/** Three numbers each for the position, the normal and the parameters. */
export type Vertex = number[];

/** One smooth piece of what can be seen: a patch, a face of one, or a cut through one. */
export interface Sheet {
  patch: number;
  /** For a face of a volume. */
  side?: number;
  /** Convex and nearly flat; on a curve, single segments. */
  polygons: Vertex[][];
}

/** A patch on a grid that is fine enough to pass for its true shape. Fields are not evaluated on it. */
export class PatchGrid {
  readonly shape: number[];
  readonly position: Float64Array[];
  readonly #tangents: Float64Array[][];
  readonly #grid: Float64Array[];

  constructor(patch: Patch, pieces: number) {
    this.#grid = patch.degrees.map((_, k) => shapeParameters(patch, k, pieces));
    this.shape = this.#grid.map(({ length }) => length);
    ({ position: this.position, tangents: this.#tangents } = sampleGeometry(patch, this.#grid));
  }

  /** `along` are the two directions that give the normal. */
  vertex(index: number, along: readonly number[] = []): Vertex {
    const read = (arrays: Float64Array[]) => [arrays[0][index], arrays[1]?.[index] ?? 0, arrays[2]?.[index] ?? 0];
    const normal =
      along.length === 2 ? unit(cross(read(this.#tangents[along[0]]), read(this.#tangents[along[1]]))) : [0, 0, 0];
    const [u, v = 0, w = 0] = gridPoint(this.#grid, index);
    return [...read(this.position), ...normal, u, v, w];
  }

  /** The cells of a curve or a surface, or of one side of a volume. */
  polygons(side?: number): Vertex[][] {
    const { shape } = this;
    const along = side === undefined ? range(shape.length) : tangentialDirections(3, side);
    const layers = shape.map((size, k) => (along.includes(k) ? range(size) : [(side! & 1) * (size - 1)]));
    const vertices = Array.from(tensorIndices(shape, layers), (index) => this.vertex(index, along));
    const sizes = along.map((k) => shape[k]);
    const [, row] = stridesOf(sizes);
    const corners = row ? [0, 1, row + 1, row] : [0, 1];
    return Array.from(
      tensorIndices(
        sizes,
        sizes.map((size) => range(size - 1)),
      ),
      (origin) => corners.map((step) => vertices[origin + step]),
    );
  }
}

/**
 * At least `pieces` steps along a direction. They stop just short of the ends and of each crease, where the normal is
 * not defined.
 */
export function shapeParameters(patch: Patch, direction: number, pieces: number): Float64Array {
  const degree = patch.degrees[direction];
  const inner = interiorBreaks(patch.knots[direction], degree);
  const stride = Math.ceil((inner.length + 1) / (4 * pieces));
  const breaks = [...inner.filter((_, i) => (i + 1) % stride === 0), { at: 1, multiplicity: degree }];
  const least = Math.min(pieces / 2, (2 * pieces) / breaks.length);
  const margin = 1e-7;
  const parameters = [margin];
  breaks.forEach(({ at, multiplicity }, span) => {
    const start = breaks[span - 1]?.at ?? 0;
    const steps = Math.ceil(Math.max(least, pieces * (at - start)) - 1e-6);
    for (let i = 1; i < steps; i++) parameters.push(start + ((at - start) * i) / steps);
    parameters.push(...(multiplicity < degree ? [at] : at < 1 ? [at - margin, at + margin] : [1 - margin]));
  });
  return Float64Array.from(parameters);
}

/** Steps along each direction of a patch, for a picture of this many pixels across. */
export function piecesFor({ dimension, patches }: Domain, pixels: number): number {
  const whole = [128, 56, 24][dimension - 1] * Math.min(2, Math.sqrt(Math.max(pixels, 320) / 640));
  // With a few patches, each may still be as curved as a whole domain.
  const share = Math.min(1, ([8, 3, 1.5][dimension - 1] / patches.length) ** (1 / dimension));
  return 2 * Math.ceil((whole * share) / 2);
}
