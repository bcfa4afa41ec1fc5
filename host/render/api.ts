import type { View } from "../../src/picture/camera.ts";
import type { Picture } from "../../src/picture/canvas.ts";
import type { ColourMapName } from "../../src/picture/colours.ts";

export interface Bounds {
  min: number[];
  max: number[];
}

export interface RendererView extends View {
  /** 1 fits the domain to the canvas. */
  zoom?: number;
  /** Rightwards and upwards, in radii of the domain. */
  pan?: readonly [number, number];
}

export interface DrawOptions {
  /** By default the first. */
  species?: string;
  /** `viridis` by default. */
  colourMap?: ColourMapName;
  /** The values at the ends of the colour map. By default they follow the field. */
  range?: readonly [number, number];
  /** Draws the edges of the elements. */
  mesh?: boolean;
  /** Draws the geometry's own control net, and makes room for it. */
  controlNet?: boolean;
  /** Draws arrows for the problem's velocity. This reads the fields back in each frame. */
  velocity?: boolean;
  view?: RendererView;
}

/** A point of the domain that is in sight. */
export interface Hit {
  position: number[];
  patch: number;
  parameters: number[];
}

/** Pixels are the canvas's own, counted from its top left corner. What is not domain is left transparent. */
export interface Renderer {
  readonly options: Readonly<DrawOptions>;
  /** Of the domain itself, which may be smaller than its control net. */
  readonly bounds: Bounds;
  /** Whether the domain is seen from above, so that `orbit` pans. */
  readonly flat: boolean;

  /** Changes the options that are given, from the next drawing on. `undefined` brings back a default. */
  configure(options: DrawOptions): void;
  /** Draws the present state at the canvas's present size, and resolves to the ends of the colour map. */
  draw(): Promise<[min: number, max: number]>;
  /** The same view at any size, on an opaque background that is white by default. */
  picture(width: number, height: number, background?: readonly [r: number, g: number, b: number]): Promise<Picture>;
  pick(x: number, y: number): Hit | undefined;
  project(position: readonly number[]): [x: number, y: number];
  /** These three follow a drag of so many pixels, or a wheel at a pixel. */
  orbit(dx: number, dy: number): void;
  pan(dx: number, dy: number): void;
  zoom(factor: number, x?: number, y?: number): void;
  /** Leaves the simulation as it is. */
  destroy(): void;
}
