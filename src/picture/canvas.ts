import { InputError } from "../errors.ts";
import { LIMITS } from "../limits.ts";

/** Opaque sRGB pixels, four bytes each and the top row first, as in `ImageData`. */
export interface Picture {
  width: number;
  height: number;
  data: Uint8ClampedArray<ArrayBuffer>;
}

/** Red, green and blue, from 0 to 255. */
export type Colour = readonly [number, number, number];

/** Pixel (i, j) covers [i, i + 1] x [j, j + 1]. */
export type Point = readonly [x: number, y: number];

export const WHITE: Colour = [255, 255, 255];
export const INK: Colour = [34, 38, 46];
export const MUTED: Colour = [104, 110, 122];

export function checkPictureSize(width: number, height: number): void {
  if (![width, height].every((side) => Number.isInteger(side) && side >= 16)) {
    throw new InputError(`a picture's width and height must be whole numbers from 16 up, not ${width} x ${height}`);
  }
  if (width * height > LIMITS.pixels) {
    throw new InputError(`a picture of ${width} x ${height} is too large: the limit is ${LIMITS.pixels} pixels`);
  }
}

/** Anti-aliased drawing on a white ground. */
export class Canvas {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8ClampedArray<ArrayBuffer>;
  /** How much of each pixel the stroke in hand covers; zero between strokes. */
  #coverage: Uint8Array | undefined;

  constructor(width: number, height: number) {
    checkPictureSize(width, height);
    this.width = width;
    this.height = height;
    this.data = new Uint8ClampedArray(4 * width * height).fill(255);
  }

  picture(): Picture {
    return { width: this.width, height: this.height, data: this.data };
  }

  #blend(pixel: number, colour: Colour, opacity: number): void {
    const { data } = this;
    for (let c = 0; c < 3; c++) data[4 * pixel + c] += (colour[c] - data[4 * pixel + c]) * opacity;
  }

  /** Snapped to whole pixels, so that rules and frames stay crisp. */
  rectangle(x: number, y: number, width: number, height: number, colour: Colour, opacity = 1): void {
    const [left, top] = [Math.round(x), Math.round(y)];
    const right = Math.min(this.width, left + Math.max(1, Math.round(width)));
    const bottom = Math.min(this.height, top + Math.max(1, Math.round(height)));
    for (let j = Math.max(0, top); j < bottom; j++) {
      for (let i = Math.max(0, left); i < right; i++) this.#blend(j * this.width + i, colour, opacity);
    }
  }

  /** Fills by the non-zero rule: exactly along x, and with 8 scan lines to a pixel. Meant for small shapes. */
  fill(contours: readonly (readonly Point[])[], colour: Colour, opacity = 1): void {
    const scans = 8;
    const rows = new Map<number, [x: number, winding: number][]>();
    for (const contour of contours) {
      contour.forEach(([x0, y0], i) => {
        const [x1, y1] = contour[(i + 1) % contour.length];
        const end = Math.min(this.height * scans, Math.ceil(Math.max(y0, y1) * scans - 0.5));
        for (let scan = Math.max(0, Math.ceil(Math.min(y0, y1) * scans - 0.5)); scan < end; scan++) {
          if (!rows.has(scan)) rows.set(scan, []);
          rows.get(scan)!.push([x0 + ((x1 - x0) * ((scan + 0.5) / scans - y0)) / (y1 - y0), Math.sign(y1 - y0)]);
        }
      });
    }
    const covered = new Map<number, number>();
    for (const [scan, crossings] of rows) {
      crossings.sort((a, b) => a[0] - b[0]);
      const row = Math.floor(scan / scans) * this.width;
      for (let k = 0, winding = 0; k + 1 < crossings.length; k++) {
        winding += crossings[k][1];
        if (winding === 0) continue;
        const [from, to] = [Math.max(0, crossings[k][0]), Math.min(this.width, crossings[k + 1][0])];
        for (let i = Math.floor(from); i < to; i++) {
          covered.set(row + i, (covered.get(row + i) ?? 0) + Math.min(to, i + 1) - Math.max(from, i));
        }
      }
    }
    for (const [pixel, sum] of covered) this.#blend(pixel, colour, (opacity * sum) / scans);
  }

  /** With round ends and joins. Where the lines overlap, the ink is laid only once. */
  stroke(lines: readonly (readonly Point[])[], thickness: number, colour: Colour, opacity = 1): void {
    const coverage = (this.#coverage ??= new Uint8Array(this.width * this.height));
    const touched: number[] = [];
    const reach = Math.max(1, thickness) / 2 + 0.5;
    for (const line of lines) {
      for (let k = Math.min(1, line.length - 1); k >= 0 && k < line.length; k++) {
        const [x0, y0] = line[Math.max(0, k - 1)];
        const [dx, dy] = [line[k][0] - x0, line[k][1] - y0];
        const inverse = 1 / (dx * dx + dy * dy || 1);
        const [left, right] = [Math.min(x0, x0 + dx) - reach, Math.max(x0, x0 + dx) + reach];
        const bottom = Math.min(this.height, Math.max(y0, y0 + dy) + reach);
        for (let j = Math.max(0, Math.floor(Math.min(y0, y0 + dy) - reach)); j < bottom; j++) {
          const end = Math.min(this.width, right);
          for (let i = Math.max(0, Math.floor(left)); i < end; i++) {
            const x = i + 0.5 - x0;
            const y = j + 0.5 - y0;
            const along = Math.max(0, Math.min(1, (x * dx + y * dy) * inverse));
            const ink = Math.min(255, 255 * (reach - Math.sqrt((x - along * dx) ** 2 + (y - along * dy) ** 2))) | 0;
            const pixel = j * this.width + i;
            if (ink <= coverage[pixel]) continue;
            if (coverage[pixel] === 0) touched.push(pixel);
            coverage[pixel] = ink;
          }
        }
      }
    }
    const strength = (opacity * Math.min(1, thickness)) / 255;
    for (const pixel of touched) {
      this.#blend(pixel, colour, strength * coverage[pixel]);
      coverage[pixel] = 0;
    }
  }

  dot(centre: Point, diameter: number, colour: Colour): void {
    this.stroke([[centre]], diameter, colour);
  }

  arrow([x0, y0]: Point, [x1, y1]: Point, thickness: number, colour: Colour): void {
    const length = Math.hypot(x1 - x0, y1 - y0);
    if (!(length > 0)) return;
    const head = Math.min(0.6, (3 + 2.5 * thickness) / length);
    const [dx, dy] = [(x1 - x0) * head, (y1 - y0) * head];
    const back = (along: number, across: number): Point => [
      x1 - along * dx - across * dy,
      y1 - along * dy + across * dx,
    ];
    this.stroke([[[x0, y0], back(0.8, 0)]], thickness, colour);
    this.fill([[back(0, 0), back(1, 0.4), back(1, -0.4)]], colour);
  }

  paste({ width, height, data }: Picture, x: number, y: number): void {
    for (let j = 0; j < height; j++) {
      this.data.set(data.subarray(4 * j * width, 4 * (j + 1) * width), 4 * ((y + j) * this.width + x));
    }
  }
}
