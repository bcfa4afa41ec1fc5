import type { Layout } from "../../shaders/layout.ts";
import { pointFields } from "../../shaders/parts/layers.ts";
import { departureFields } from "../../shaders/parts/places.ts";
import type { Buffers } from "./buffers.ts";

/** A run of layers. Data per quadrature point would outgrow a binding on a large mesh, so each run has its own buffers. */
export interface Chunk {
  first: number;
  count: number;
  points?: GPUBuffer;
  /** By slot, made when first needed. */
  departures: GPUBuffer[];
}

const CHUNK_BYTES = 48 * 2 ** 20;

/** Per layer. */
export function layerBytes(layout: Layout): { sums: number; points: number; departures: number } {
  const { physics, pointGeometry, space } = layout.discretisation;
  const kinds = !layout.wholeElements && physics.diffusions.some(({ uniform }) => !uniform) ? 2 : 1;
  return {
    sums: 4 * layout.width * layout.slabs * kinds * layout.functionsPerLayer,
    points: space.domain.box ? 0 : 4 * pointFields(pointGeometry).length * layout.pointsPerLayer,
    departures: physics.advects
      ? 4 * layout.options.members * departureFields(layout).count * layout.pointsPerLayer
      : 0,
  };
}

export function createChunks(layout: Layout, buffers: Buffers, chunkBytes = CHUNK_BYTES): Chunk[] {
  const layers = layout.layerOffsets.at(-1)!;
  const bytes = layerBytes(layout);
  const size = Math.ceil(layers / Math.ceil((layers * Math.max(...Object.values(bytes))) / chunkBytes));
  return Array.from({ length: Math.ceil(layers / size) }, (_, i) => {
    const [first, count] = [i * size, Math.min(size, layers - i * size)];
    const points = bytes.points > 0 ? buffers.upload("point geometry", packPoints(layout, first, count)) : undefined;
    return { first, count, points, departures: [] };
  });
}

function packPoints(layout: Layout, first: number, count: number): Float32Array {
  const { pointsPerLayer, layerOffsets, innerDimension, orders } = layout;
  const { patches, pointGeometry } = layout.discretisation;
  const fields = pointFields(pointGeometry);
  const packed = new Float32Array(fields.length * pointsPerLayer * count);
  const rowsPerLayer = innerDimension > 1 ? orders[1] : 1;
  patches.forEach(({ rules: [x], pointOffset }, patch) => {
    const end = Math.min(first + count, layerOffsets[patch + 1]);
    for (let layer = Math.max(first, layerOffsets[patch]); layer < end; layer++) {
      const own = layer - layerOffsets[patch];
      const firstRow = Math.floor(own / x.axis.elements) * rowsPerLayer;
      for (let row = 0, within = 0; row < rowsPerLayer; row++) {
        const start = pointOffset + (firstRow + row) * x.parameters.length + (own % x.axis.elements) * x.order;
        for (let q = 0; q < x.order; q++, within++) {
          for (let f = 0; f < fields.length; f++) {
            packed[(f * pointsPerLayer + within) * count + layer - first] = fields[f][start + q];
          }
        }
      }
    }
  });
  return packed;
}
