import type { Domain } from "../../src/geometry/types.ts";
import type { Vector } from "../../src/picture/camera.ts";
import type { Frame } from "./painter.ts";

export const FRAME_BYTES = 128;
/** The domain's radius, in pixels, up to which its triangles need no cutting. */
const SMOOTH_RADIUS = 600;

/** A rectangle of a viewport's pixels. */
export interface Tile {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** The `Frame` of the surface shader. Each of the three `rows` has four entries. */
export function packFrame(rows: Vector[], pieces: number, frame?: Frame): ArrayBuffer {
  const floats = new Float32Array(FRAME_BYTES / 4);
  const words = new Uint32Array(floats.buffer);
  floats.set(rows.flat());
  words[15] = pieces;
  if (!frame) return floats.buffer;
  const { viewport, range, colourMap, mesh } = frame;
  const { right, up, toward, flat } = viewport.camera;
  [right, up, toward].forEach((axis, i) => floats.set(axis, 12 + 4 * i));
  words[19] = flat ? 0 : 1;
  floats[23] = viewport.hairline;
  if (mesh) floats.set(colourMap === "diverging" ? [0, 0, 0, 1] : [1, 1, 1, 1], 24);
  floats.set(range ?? [], 28);
  words[30] = range ? 0 : colourMap === "diverging" ? 2 : 1;
  return floats.buffer;
}

/** A chord's distance from its arc falls with the square of its length. Boxes and tubes are drawn as they are. */
export function piecesPerEdge({ dimension, box }: Domain, radiusInPixels: number): number {
  return box || dimension === 1 ? 1 : Math.min(8, Math.ceil(Math.sqrt(radiusInPixels / SMOOTH_RADIUS)));
}

export function clipRows({ viewport: { camera, scale, middle } }: Frame, tile: Tile): Vector[] {
  return [
    [...camera.right.map((entry) => (2 * scale * entry) / tile.width), (2 * (middle[0] - tile.left)) / tile.width - 1],
    [...camera.up.map((entry) => (2 * scale * entry) / tile.height), 1 - (2 * (middle[1] - tile.top)) / tile.height],
    [...camera.toward.map((entry) => -0.4 * entry), 0.5],
  ];
}
