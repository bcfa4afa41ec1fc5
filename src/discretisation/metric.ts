import { sampleGeometry } from "../geometry/evaluate.ts";
import type { Patch } from "../geometry/types.ts";

export type GeometrySamples = ReturnType<typeof sampleGeometry>;

/** The geometry on a tensor grid, with lengths divided by `length`. */
export interface Metric {
  samples: GeometrySamples;
  /** sqrt(det G), where G is the Gram matrix of the tangents: |det J| also for curves and surfaces in space. */
  volume: Float64Array;
  /** The entries of G^-1, by row and column. */
  inverse: Float64Array[][];
}

function dotProducts(left: Float64Array[], right: Float64Array[], scale: number): Float64Array {
  const out = new Float64Array(left[0].length);
  left.forEach((a, c) => {
    const b = right[c];
    for (let i = 0; i < out.length; i++) out[i] += scale * a[i] * b[i];
  });
  return out;
}

export function sampleMetric(patch: Patch, parameters: ArrayLike<number>[], length: number): Metric {
  const samples = sampleGeometry(patch, parameters);
  const { tangents } = samples;
  const gram: Float64Array[][] = tangents.map(() => []);
  for (let k = 0; k < tangents.length; k++) {
    for (let l = 0; l <= k; l++) gram[k][l] = gram[l][k] = dotProducts(tangents[k], tangents[l], length ** -2);
  }
  const volume = new Float64Array(gram[0][0].length);
  [invertScalars, invertPlanar, invertSolid][tangents.length - 1](gram, volume);
  return { samples, volume, inverse: gram };
}

/** A point where the map is singular carries no weight, so any finite inverse will do there. */
function reciprocal(determinant: number): number {
  return determinant > 0 ? 1 / determinant : 0;
}

function invertScalars([[g]]: Float64Array[][], volume: Float64Array): void {
  for (let i = 0; i < volume.length; i++) {
    volume[i] = Math.sqrt(g[i]);
    g[i] = reciprocal(g[i]);
  }
}

function invertPlanar([[g00, g01], [, g11]]: Float64Array[][], volume: Float64Array): void {
  for (let i = 0; i < volume.length; i++) {
    const a = g00[i];
    const determinant = Math.max(a * g11[i] - g01[i] * g01[i], 0);
    const scale = reciprocal(determinant);
    volume[i] = Math.sqrt(determinant);
    g00[i] = scale * g11[i];
    g01[i] *= -scale;
    g11[i] = scale * a;
  }
}

function invertSolid([[g00, g01, g02], [, g11, g12], [, , g22]]: Float64Array[][], volume: Float64Array): void {
  for (let i = 0; i < volume.length; i++) {
    const c00 = g11[i] * g22[i] - g12[i] * g12[i];
    const c01 = g02[i] * g12[i] - g01[i] * g22[i];
    const c02 = g01[i] * g12[i] - g02[i] * g11[i];
    const c11 = g00[i] * g22[i] - g02[i] * g02[i];
    const c12 = g01[i] * g02[i] - g00[i] * g12[i];
    const c22 = g00[i] * g11[i] - g01[i] * g01[i];
    const determinant = Math.max(g00[i] * c00 + g01[i] * c01 + g02[i] * c02, 0);
    const scale = reciprocal(determinant);
    volume[i] = Math.sqrt(determinant);
    g00[i] = scale * c00;
    g01[i] = scale * c01;
    g02[i] = scale * c02;
    g11[i] = scale * c11;
    g12[i] = scale * c12;
    g22[i] = scale * c22;
  }
}
