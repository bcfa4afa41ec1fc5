import { boxVolume } from "../../src/discretisation/discretisation.ts";
import type { PointGeometry } from "../../src/discretisation/point-geometry.ts";
import type { Layout } from "../layout.ts";
import { float, unroll } from "../template.ts";
import { patchSearch } from "./patches.ts";

/** The fields of the `points` buffer, in order. A box needs none. */
export function pointFields({
  weight,
  inverseWeight,
  position,
  parameterGradient,
  weightSlope,
}: PointGeometry): Float64Array[] {
  return [weight, ...(inverseWeight ? [inverseWeight] : []), ...position, ...parameterGradient.flat(), ...weightSlope];
}

/**
 * `fn layerAt(number) -> Layer`, with `first` the number of the layer's first point along each direction, and
 * `fn pointNumber(part, along) -> u32`. A dispatch covers the `job.y` layers from `job.x` on.
 */
export function layerAt(layout: Layout): string {
  const { dimension, innerDimension, orders } = layout;
  const points = (k: number): string => layout.perAxis(k, (rule) => rule.parameters.length);
  const inner = (k: number): string => `layer.element[${k}] = rest % ${layout.perAxis(k, ({ axis }) => axis.elements)};
  layer.first[${k}] = layer.element[${k}] * ${orders[k]}u;
  rest /= ${layout.perAxis(k, ({ axis }) => axis.elements)};`;
  return `${patchSearch(layout, "findLayer", layout.layerOffsets)}
struct Layer { part: u32, element: vec3u, first: vec3u }

fn layerAt(number: u32) -> Layer {
  let found = findLayer(number);
  let part = found.x;
  var layer = Layer(part, vec3u(), vec3u());
  var rest = found.y;
  ${unroll(innerDimension, inner)}
  ${!layout.wholeElements ? `layer.first[${dimension - 1}] = rest; layer.element[${dimension - 1}] = rest / ${orders[dimension - 1]}u;` : ""}
  return layer;
}

fn pointNumber(part: u32, along: vec3u) -> u32 {
  return ${layout.perPatch(({ pointOffset }) => pointOffset)} + along.x + ${points(0)} * (along.y + ${points(1)} * along.z);
}`;
}

/** WGSL for the geometry at the point `along`, which is number `within` of the chunk's layer `index`. */
export class PointReader {
  private readonly layout: Layout;
  private readonly geometry: PointGeometry;
  private readonly extents?: number[];

  constructor(layout: Layout) {
    const { space, scaling, pointGeometry } = layout.discretisation;
    const { box } = space.domain;
    this.layout = layout;
    this.geometry = pointGeometry;
    this.extents = box?.max.map((max, k) => (max - box.min[k]) / scaling.length);
  }

  private stored(field: Float64Array | undefined): string {
    if (!field) return "0";
    return `points[(${pointFields(this.geometry).indexOf(field) * this.layout.pointsPerLayer}u + within) * job.y + index]`;
  }

  private alongAxis(k: number, key: string, values: () => Float64Array): string {
    return `real(${this.layout.tables.reals(`${key} ${k}`, values)}u + along[${k}])`;
  }

  get weight(): string {
    const { space, scaling, patches } = this.layout.discretisation;
    if (!this.extents) return this.stored(this.geometry.weight);
    const scale = boxVolume(space, scaling) ** (1 / this.extents.length);
    const factor = (k: number): string =>
      this.alongAxis(k, "weights", () => patches[0].rules[k].weights.map((w) => w * scale));
    return unroll(this.extents.length, factor, " * ");
  }

  get inverseWeight(): string {
    return this.geometry.inverseWeight ? this.stored(this.geometry.inverseWeight) : "1.0";
  }

  get position(): string {
    const { space, scaling, patches } = this.layout.discretisation;
    const { extents, geometry } = this;
    const coordinate = (c: number): string => {
      if (!extents || !geometry.position[c]) return this.stored(geometry.position[c]);
      const corner = (space.domain.box!.min[c] - scaling.origin[c]) / scaling.length;
      return this.alongAxis(c, "positions", () => patches[0].rules[c].parameters.map((at) => corner + at * extents[c]));
    };
    return `vec3f(${unroll(3, coordinate, ", ")})`;
  }

  parameterGradient(k: number): string {
    const { extents, geometry } = this;
    const entry = (c: number): string =>
      extents ? float(c === k ? 1 / extents[k] : 0) : this.stored(geometry.parameterGradient[k][c]);
    return `vec3f(${unroll(3, entry, ", ")})`;
  }

  weightSlope(k: number): string {
    return this.stored(this.geometry.weightSlope[k]);
  }
}
