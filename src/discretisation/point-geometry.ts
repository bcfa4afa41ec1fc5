import type { Space } from "../geometry/types.ts";
import type { Metric } from "./metric.ts";
import type { Slab } from "./quadrature.ts";
import type { Scaling } from "./scaling.ts";

/** What kernels need of the geometry at each quadrature point, in scaled coordinates. Lists not needed are empty. */
export interface PointGeometry {
  /** The quadrature weight times the volume element, over W. */
  weight: Float64Array;
  /** 1 / W, in a rational space. */
  inverseWeight?: Float64Array;
  /** By coordinate. */
  position: Float64Array[];
  /** The physical gradient of each parameter, by direction and coordinate. */
  parameterGradient: Float64Array[][];
  /** The derivatives of W over W, by direction, in a rational space. */
  weightSlope: Float64Array[];
}

export interface PointNeeds {
  position: boolean;
  gradient: boolean;
}

export function allocatePointGeometry(space: Space, count: number, needs: PointNeeds): PointGeometry {
  const { dimension, physicalDimension } = space.domain;
  const fields = (wanted: number): Float64Array[] => Array.from({ length: wanted }, () => new Float64Array(count));
  return {
    weight: new Float64Array(count),
    inverseWeight: space.rational ? new Float64Array(count) : undefined,
    position: fields(needs.position ? physicalDimension : 0),
    parameterGradient: Array.from({ length: needs.gradient ? dimension : 0 }, () => fields(physicalDimension)),
    weightSlope: fields(needs.gradient && space.rational ? dimension : 0),
  };
}

/** `measure` holds the quadrature weights times the volume element. */
export function fillPointGeometry(
  geometry: PointGeometry,
  { pointOffset, points }: Slab,
  { samples, inverse }: Metric,
  measure: Float64Array,
  { origin, length }: Scaling,
): void {
  const { weight, inverseWeight } = geometry;
  for (let i = 0; i < points; i++) weight[pointOffset + i] = measure[i] / samples.weight[i];
  if (inverseWeight) for (let i = 0; i < points; i++) inverseWeight[pointOffset + i] = 1 / samples.weight[i];
  geometry.position.forEach((out, c) => {
    const coordinate = samples.position[c];
    for (let i = 0; i < points; i++) out[pointOffset + i] = (coordinate[i] - origin[c]) / length;
  });
  geometry.parameterGradient.forEach((gradient, k) => {
    gradient.forEach((out, c) => {
      inverse[k].forEach((entry, l) => {
        const tangent = samples.tangents[l][c];
        for (let i = 0; i < points; i++) out[pointOffset + i] += (entry[i] * tangent[i]) / length;
      });
    });
  });
  geometry.weightSlope.forEach((out, k) => {
    const slope = samples.weightGradient[k];
    for (let i = 0; i < points; i++) out[pointOffset + i] = slope[i] / samples.weight[i];
  });
}
