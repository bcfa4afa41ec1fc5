export type Vector = readonly number[];

export interface View {
  /** Degrees round the z axis, from looking along y. */
  azimuth?: number;
  /** Degrees above the x-y plane. */
  elevation?: number;
  /**
   * Where to cut a volume open: what lies on the viewer's side of all the given planes is taken away. One plane gives a
   * plain slice, and `{}` leaves the volume whole. By default the corner nearest the viewer goes.
   */
  cut?: { x?: number; y?: number; z?: number };
}

/** An orthographic view: the unit vectors that point rightwards, upwards and at the viewer. */
export interface Camera {
  right: Vector;
  up: Vector;
  toward: Vector;
  /** Whether the domain lies in the x-y plane and is seen from above, to be drawn without shading. */
  flat: boolean;
}

export const DEFAULT_AZIMUTH = 35;

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vector, b: Vector): number[] {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** The zero vector stays as it is. */
export function unit(a: Vector): number[] {
  const length = Math.hypot(a[0], a[1], a[2]) || 1;
  return [a[0] / length, a[1] / length, a[2] / length];
}

export function makeCamera(bounds: { min: number[]; max: number[] }, view: View): Camera {
  const [width, depth = 0, height = 0] = bounds.max.map((max, k) => max - bounds.min[k]);
  if (height <= 1e-9 * Math.max(width, depth) && view.azimuth === undefined && view.elevation === undefined) {
    return { right: [1, 0, 0], up: [0, 1, 0], toward: [0, 0, 1], flat: true };
  }
  const low = height < 0.45 * Math.min(width, depth);
  const [azimuth, elevation] = [view.azimuth ?? DEFAULT_AZIMUTH, view.elevation ?? (low ? 42 : 25)].map(
    (angle) => (angle * Math.PI) / 180,
  );
  const right = [Math.cos(azimuth), Math.sin(azimuth), 0];
  const toward = [right[1] * Math.cos(elevation), -right[0] * Math.cos(elevation), Math.sin(elevation)];
  return { right, up: cross(toward, right), toward, flat: false };
}
