import type { Warning } from "../../host/index.ts";
import type { Bounds, DrawOptions } from "../../host/renderer.ts";

export interface BrushSettings {
  /** By default the one that is shown. */
  species?: string;
  value: number;
  /** A physical length. */
  radius: number;
}

export interface ViewSettings extends DrawOptions {
  /** With a brush a drag paints. Without one it moves the camera. */
  brush?: BrushSettings;
  /** The most simulated time to a second. By default a twelfth of `time.end`; `Infinity` for as fast as it goes. */
  speed?: number;
  /** Pauses on reaching `time.end`, where otherwise the run goes on. */
  stopAtEnd?: boolean;
}

export interface LoadOptions {
  /** Takes over the time and the fields of the run in hand, where the species and the patches allow it. */
  carryOn?: boolean;
  checkpoint?: Uint8Array;
}

/** A problem that has started. */
export interface Loaded {
  backend: "gpu" | "cpu";
  adapter: string;
  /** Why the CPU backend was chosen, if it was not asked for. */
  fallback?: string;
  species: string[];
  dofs: number;
  bounds: Bounds;
  /** Whether it is seen from above. */
  flat: boolean;
  carriedOn: boolean;
}

/** As of the frame that was last drawn. */
export interface Status {
  time: number;
  steps: number;
  stepsPerSecond: number;
  species: string;
  /** The values at the ends of the colour map. */
  range: [number, number];
  /** Where the physical points `bounds.min` and `bounds.max` fall, in fractions of the element's width and height. */
  corners: [x: number, y: number][];
}

/** The lists go by species. */
export interface Measurement {
  time: number;
  integrals: number[];
  /** At the problem's `output.probes`. */
  probes: number[][];
}

/** The `detail` of each event. */
export interface ViewEvents {
  ready: Loaded;
  frame: Status;
  measure: Measurement;
  play: null;
  pause: null;
  warning: Warning;
  error: Error;
}

export type Emit = <Type extends keyof ViewEvents>(type: Type, detail: ViewEvents[Type]) => void;

/** In fractions of the element's width and height. */
export type Spot = readonly [x: number, y: number];

/** The lengths are fractions of the element's width and height. */
export type Move = { orbit: Spot } | { pan: Spot } | { zoom: number; at: Spot };

export interface Reading {
  position: number[];
  /** By species. */
  values: number[];
}
