import type { Snapshot } from "../../src/field/snapshot.ts";
import { evaluatePatch } from "../../src/geometry/evaluate.ts";
import { controlPoint, netShape, stridesOf } from "../../src/geometry/patch.ts";
import { range } from "../../src/geometry/vector.ts";
import { dot } from "../../src/picture/camera.ts";
import { type Colour, INK, type Point, WHITE } from "../../src/picture/canvas.ts";
import { velocityOf } from "../../src/picture/field.ts";
import { inSpace, tangentialPart } from "../../src/picture/overlays.ts";
import type { Hit } from "./api.ts";
import type { Viewport } from "./viewport.ts";

/** Round-ended segments of one look, in pixels, that are drawn over the domain. */
export interface Strokes {
  segments: [Point, Point][];
  width: number;
  colour: Colour;
  opacity: number;
}

const NET_COLOUR: Colour = [255, 170, 70];
const ARROWS_ACROSS = 17;

/** A dark rim shows the strokes on light and dark colours alike. */
function rimmed({ hairline }: Viewport, segments: Strokes["segments"], width: number, colour: Colour): Strokes[] {
  return [
    { segments, width: (width + 1.6) * hairline, colour: INK, opacity: 0.45 },
    { segments, width: width * hairline, colour, opacity: 1 },
  ];
}

export function controlNetStrokes(viewport: Viewport): Strokes[] {
  const lines: Strokes["segments"] = [];
  const dots: Strokes["segments"] = [];
  for (const patch of viewport.hull.domain.patches) {
    const shape = netShape(patch);
    const strides = stridesOf(shape);
    const pixels = range(patch.weights.length).map((i) => viewport.project(controlPoint(patch, i)));
    pixels.forEach((pixel, i) => {
      dots.push([pixel, pixel]);
      shape.forEach((size, k) => {
        if (Math.floor(i / strides[k]) % size > 0) lines.push([pixels[i - strides[k]], pixel]);
      });
    });
  }
  return [
    ...rimmed(viewport, lines, 1.2, NET_COLOUR),
    ...rimmed(viewport, dots, dots.length > 400 ? 3 : 7, NET_COLOUR),
  ];
}

const arrowPlaces = new WeakMap<Viewport, Hit[]>();

/** On a grid of pixels, so that the arrows are evenly spread and all in sight. */
function placesFor(viewport: Viewport, spacing: number): Hit[] {
  if (!arrowPlaces.has(viewport)) {
    const along = (size: number): number[] => {
      const half = Math.floor(size / spacing / 2);
      return range(2 * half + 1, -half).map((i) => size / 2 + i * spacing);
    };
    const rows = viewport.hull.isGraph ? [viewport.middle[1]] : along(viewport.height);
    arrowPlaces.set(
      viewport,
      rows.flatMap((y) => along(viewport.width).flatMap((x) => viewport.nearestAt(x, y) ?? [])),
    );
  }
  return arrowPlaces.get(viewport)!;
}

/** The longest arrow stands for the greatest speed in sight. */
export function velocityStrokes(viewport: Viewport, snapshot: Snapshot): Strokes[] {
  const { camera, hull, width, height } = viewport;
  const spacing = Math.max(Math.min(width, height) / ARROWS_ACROSS, Math.max(width, height) / (3 * ARROWS_ACROSS));
  const velocity = velocityOf(snapshot);
  const arrows = placesFor(viewport, spacing)
    .map((hit) => {
      const { tangents } = evaluatePatch(hull.domain.patches[hit.patch], hit.parameters);
      const vector = tangentialPart(inSpace(velocity(hit, hit.position)), tangents.map(inSpace));
      return { at: viewport.project(hit.position), vector, speed: Math.hypot(...vector) };
    })
    .filter(({ speed }) => speed < Infinity);
  const fastest = Math.max(...arrows.map(({ speed }) => speed));
  const segments = arrows
    .filter(({ speed }) => speed > 0.04 * fastest)
    .flatMap(({ at: [x, y], vector }): Strokes["segments"] => {
      const size = (0.42 * spacing) / fastest;
      const [dx, dy] = [size * dot(vector, camera.right), -size * dot(vector, camera.up)];
      const tip: Point = [x + dx, y + dy];
      const barb = (side: number): Point => [x + 0.45 * dx - side * dy, y + 0.45 * dy + side * dx];
      return [[x - dx, y - dy] as const, barb(0.32), barb(-0.32)].map((start) => [start, tip]);
    });
  return rimmed(viewport, segments, 1.4, WHITE);
}
