import { encode } from "fast-png";
import type { Picture } from "./canvas.ts";

/** Lossless, with no alpha channel. */
export function encodePng({ width, height, data }: Picture): Uint8Array {
  const rgb = new Uint8Array(3 * width * height);
  for (let pixel = 0; pixel < width * height; pixel++) {
    for (let c = 0; c < 3; c++) rgb[3 * pixel + c] = data[4 * pixel + c];
  }
  return encode({ width, height, data: rgb, channels: 3 }, { zlib: { level: 6 } });
}
