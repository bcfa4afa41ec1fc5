/** A NURBS curve, surface or volume as files and problems write it. Knots may be unclamped and span any range. */
export interface PatchInput {
  degrees: number[];
  /** One vector per direction, each with (control points + degree + 1) entries. */
  knots: number[][];
  /** Cartesian coordinates, not weighted. The first direction runs fastest. */
  points: number[][];
  /** One per point; all 1 if absent. */
  weights?: number[];
}

export interface PatchesInput {
  patches: PatchInput[];
  /** Names for groups of `[patch, side]`. Patches count from 0; sides from 1: u min, u max, v min, and so on. */
  boundaries?: Record<string, [number, number][]>;
  /** The unit of length that the source states. Nothing is converted. */
  units?: string;
}

export type ShapeInput =
  | { shape: "interval" | "rectangle" | "box"; min?: number[]; max?: number[]; periodic?: ("x" | "y" | "z")[] }
  | { shape: "disk"; center?: number[]; radius?: number; layout?: "single" | "five" }
  | { shape: "annulus"; center?: number[]; inner: number; outer: number }
  | { shape: "lshape"; size: number; width: number }
  | { shape: "sphere"; center?: number[]; radius?: number; layout?: "polar" | "cubed" }
  | { shape: "torus"; center?: number[]; radius: number; tube: number }
  | { shape: "cylinder"; center?: number[]; radius?: number; height: number };

/** A checked NURBS patch. Its knots are clamped, span [0, 1] and repeat at most `degree` times inside. */
export interface Patch {
  degrees: number[];
  knots: Float64Array[];
  physicalDimension: number;
  /** Cartesian, `physicalDimension` numbers per point, the first direction fastest. */
  points: Float64Array;
  weights: Float64Array;
}

/** What lies beyond a side. Side `2 k` is where parameter `k` is 0, and side `2 k + 1` where it is 1. */
export type Side =
  | { kind: "boundary" }
  /** Of zero measure, such as a pole. */
  | { kind: "collapsed" }
  | {
      kind: "interface";
      patch: number;
      side: number;
      /** Our direction `k` is the neighbour's direction `directions[k]`; the normal direction is included. */
      directions: number[];
      /** Whether our tangential direction `k` runs against the neighbour's. False for the normal direction. */
      reversed: boolean[];
    };

export interface SideReference {
  patch: number;
  /** From 0. */
  side: number;
}

/** Patches and how they are joined. */
export interface Domain {
  dimension: number;
  physicalDimension: number;
  patches: Patch[];
  /** By patch, then side. The two ends of a periodic direction of a box are an interface. */
  sides: Side[][];
  /** Every side of kind `boundary` has at least one name. */
  boundaries: Map<string, SideReference[]>;
  /** Set for `interval`, `rectangle` and `box`: one patch with x = min + parameter (max - min). */
  box?: { min: number[]; max: number[]; periodic: boolean[] };
  /** Encloses the domain. */
  bounds: { min: number[]; max: number[] };
  /** Length, area or volume. */
  measure: number;
  units?: string;
  warnings: string[];
}

/** The B-splines along one direction of a patch. */
export interface Axis {
  degree: number;
  /** Clamped, except on a smoothly periodic axis, where they run on past [0, 1]. */
  knots: Float64Array;
  /** The `elements + 1` distinct knots from 0 to 1. */
  breaks: Float64Array;
  elements: number;
  /** Element `e` is knot span `first[e] + degree`, and carries functions `(first[e] + a) % size`, a = 0..degree. */
  first: Int32Array;
  /** The number of distinct functions. */
  size: number;
  /** Whether function numbers wrap: smoothly on a periodic box, with a shared end function across a plain seam. */
  periodic: boolean;
}

export interface SpacePatch {
  axes: Axis[];
  /** Its local functions are `offset + i0 + size0 (i1 + size1 i2)`, `size` of them. */
  offset: number;
  size: number;
}

/**
 * The isoparametric space: R_i = w_i N_i / W on each patch, glued through a global numbering. A refined patch keeps
 * the parametrisation and the weight function W of `domain.patches`, which is the cheaper place to evaluate them.
 * Across an interface the elements of the two patches match one to one.
 */
export interface Space {
  domain: Domain;
  /** Per direction, and shared by all patches so that one kernel serves them. */
  degrees: number[];
  patches: SpacePatch[];
  /** Local functions over all patches. */
  localSize: number;
  /** Global functions. */
  dofs: number;
  /** Local to global. It is the identity whenever `dofs === localSize`. */
  numbering: Int32Array;
  /** Per local function. */
  weights: Float64Array;
  /** Control points, `physicalDimension` numbers per local function. On a box they are the Greville points. */
  points: Float64Array;
  /** False when all weights are 1. */
  rational: boolean;
}

export interface Location {
  patch: number;
  /** Each in [0, 1]. */
  parameters: number[];
}
