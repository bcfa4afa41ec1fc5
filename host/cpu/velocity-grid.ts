import type { VelocityGrid } from "../api.ts";

/** Interpolates the host's velocity multilinearly, and continues it as a constant outside its grid. */
export function sampleVelocityGrid(grid: VelocityGrid, position: Float64Array, scale: number, out: Float64Array): void {
  const { size, min, max } = grid;
  const values = grid.source as Float32Array;
  out.fill(0);
  for (let corner = 0; corner < 1 << size.length; corner++) {
    let weight = scale;
    let node = 0;
    for (let c = size.length - 1; c >= 0; c--) {
      const along = Math.min(Math.max((position[c] - min[c]) / (max[c] - min[c]), 0), 1) * (size[c] - 1);
      const cell = Math.min(Math.floor(along), size[c] - 2);
      const upper = (corner >> c) & 1;
      weight *= upper ? along - cell : 1 - (along - cell);
      node = node * size[c] + cell + upper;
    }
    for (let c = 0; c < size.length; c++) out[c] += weight * values[node * size.length + c];
  }
}
