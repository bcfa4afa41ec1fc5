import type { Colour, Picture } from "../../src/picture/canvas.ts";
import type { ColourMapName } from "../../src/picture/colours.ts";
import { ROUNDING } from "../../src/picture/field.ts";
import { openInterval } from "../../src/picture/ticks.ts";
import type { Strokes } from "./strokes.ts";
import type { Viewport } from "./viewport.ts";

export type AnyCanvas = HTMLCanvasElement | OffscreenCanvas;

/** All that one drawing needs, besides the field. */
export interface Frame {
  viewport: Viewport;
  species: string;
  colourMap: ColourMapName;
  range?: readonly [number, number];
  mesh: boolean;
  strokes: Strokes[];
}

/** Colours a frame's pixels: on the GPU for the GPU backend, and in TypeScript for the CPU's. */
export interface Painter {
  draw(frame: Frame): Promise<[number, number]>;
  picture(frame: Frame, background: Colour): Promise<Picture>;
  destroy(): void;
}

/** The ends of the colour map for a field with these extremes. The surface shader does the same. */
export function colourRange({ range, colourMap }: Frame, least: number, most: number): [number, number] {
  if (range) return [...range];
  const [min, max] = openInterval(least, most, ROUNDING);
  return colourMap === "diverging" && min < 0 && max > 0 ? [Math.min(min, -max), Math.max(max, -min)] : [min, max];
}
