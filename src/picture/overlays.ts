import { evaluatePatch, sampleGeometry } from "../geometry/evaluate.ts";
import { parameterGrid, tangentialDirections } from "../geometry/sides.ts";
import type { Domain, Location, Patch, SideReference, Space } from "../geometry/types.ts";
import { range } from "../geometry/vector.ts";
import { cross, dot, unit, type Vector } from "./camera.ts";
import { type Canvas, type Colour, INK, type Point, WHITE } from "./canvas.ts";
import { textSize } from "./layout.ts";
import type { Scene } from "./scene.ts";
import { piecesFor, shapeParameters } from "./tessellation.ts";

/** The closest that mesh lines are drawn, in pixels. */
const LINE_SPACING = 3;

export function inSpace(point: ArrayLike<number>): number[] {
  return [point[0], point[1] ?? 0, point[2] ?? 0];
}

/** The lines along one direction through every combination of the parameters given for the others. */
function isolines(domain: Domain, patch: Patch, scene: Scene, direction: number, others: number[][]): Vector[][] {
  const along = shapeParameters(patch, direction, piecesFor(domain, scene.width));
  return parameterGrid(others.with(direction, [0])).map((through) => {
    const { position } = sampleGeometry(
      patch,
      through.map((parameter, k) => (k === direction ? along : [parameter])),
    );
    return Array.from(along, (_, i) => inSpace(position.map((values) => values[i])));
  });
}

/** The side itself on a surface, and its four edges on a volume. */
export function sideOutline(domain: Domain, scene: Scene, { patch, side }: SideReference): Vector[][] {
  const fixed = range(domain.dimension).map((k) => (k === side >> 1 ? [side & 1] : [0, 1]));
  return tangentialDirections(domain.dimension, side).flatMap((k) =>
    isolines(domain, domain.patches[patch], scene, k, fixed),
  );
}

/** Draws the elements' edges. Where they would merge it draws every n-th, and returns the largest such n. */
export function drawElements(canvas: Canvas, scene: Scene, space: Space, colour: Colour, opacity: number): number {
  const { domain } = space;
  const lines: Point[][] = [];
  let largestStride = 1;
  domain.patches.forEach((patch, p) => {
    const breaks = space.patches[p].axes.map((axis, k) => {
      const [middle] = isolines(
        domain,
        patch,
        scene,
        k,
        patch.degrees.map(() => [0.5]),
      );
      const length = middle.slice(1).reduce((sum, to, i) => sum + Math.hypot(...to.map((x, c) => x - middle[i][c])), 0);
      const stride = Math.ceil((LINE_SPACING * axis.elements) / Math.max(scene.scale * length, 24));
      largestStride = Math.max(largestStride, stride);
      return [...axis.breaks].filter((_, i) => i % stride === 0 || i === axis.elements);
    });
    if (domain.dimension === 1) lines.push(...breaks[0].map((parameter) => crossbar(scene, patch, parameter)));
    const faces =
      domain.dimension === 2
        ? [breaks]
        : scene.sheets.flatMap(({ patch, side }) =>
            patch === p && side !== undefined ? [breaks.with(side >> 1, [side & 1])] : [],
          );
    for (const face of faces) {
      for (const k of range(face.length).filter((k) => face[k].length > 1)) {
        for (const line of isolines(domain, patch, scene, k, face)) lines.push(...scene.trace(line));
      }
    }
  });
  canvas.stroke(lines, textSize(canvas) / (domain.dimension === 1 ? 10 : 16), colour, opacity);
  return largestStride;
}

function crossbar(scene: Scene, patch: Patch, parameter: number): Point[] {
  const { position, tangents } = evaluatePatch(patch, [parameter]);
  if (!scene.shows(inSpace(position))) return [];
  const [x, y] = scene.project(position);
  const tangent = inSpace(tangents[0]);
  const [dx, dy] = unit([dot(tangent, scene.camera.up), dot(tangent, scene.camera.right), 0]);
  return [-1, 1].map((end) => [x + end * scene.radius * dx, y + end * scene.radius * dy]);
}

/** The part of a vector that lies along the curve or surface with these tangents. */
export function tangentialPart(vector: Vector, tangents: Vector[]): Vector {
  if (tangents.length === 3) return vector;
  const axis = unit(tangents.length === 1 ? tangents[0] : cross(tangents[0], tangents[1]));
  const part = axis.map((component) => component * dot(vector, axis));
  return tangents.length === 1 ? part : vector.map((component, c) => component - part[c]);
}

export type VelocityField = (location: Location, position: number[]) => number[];

/** Arrows spread evenly over what is in sight, the longest for the greatest speed, which is returned. */
export function drawVelocity(
  canvas: Canvas,
  scene: Scene,
  domain: Domain,
  velocity: VelocityField,
  halo: boolean,
): number {
  const em = textSize(canvas);
  const spacing = 2.3 * em;
  const { count, pixels, sheets, parameters } = scene.fragments;
  const nearest = new Map<number, { fragment: number; distance: number }>();
  const { left, top, width, height } = scene.box;
  // Cells are laid out from the middle, so that a symmetric flow gets symmetric arrows.
  const inCells = (offset: number, size: number) =>
    (offset + 0.5 - size / 2) / spacing + (Math.floor(size / spacing) % 2 ? 0 : 0.5);
  for (let fragment = 0; fragment < count; fragment++) {
    const x = inCells((pixels[fragment] % scene.width) - left, width);
    const y = inCells(Math.floor(pixels[fragment] / scene.width) - top, height);
    const distance = Math.sqrt((x - Math.round(x)) ** 2 + (y - Math.round(y)) ** 2);
    const cell = Math.round(x) + 4096 * Math.round(y);
    if (distance < (nearest.get(cell)?.distance ?? (scene.radius ? 0.5 : 0.1)))
      nearest.set(cell, { fragment, distance });
  }
  const arrows = Array.from(nearest.values(), ({ fragment }) => {
    const location = {
      patch: scene.sheets[sheets[fragment]].patch,
      parameters: [...parameters.subarray(3 * fragment, 3 * fragment + domain.dimension)],
    };
    const { position, tangents } = evaluatePatch(domain.patches[location.patch], location.parameters);
    const vector = tangentialPart(inSpace(velocity(location, position)), tangents.map(inSpace));
    return { at: scene.project(position), vector, speed: Math.hypot(...vector) };
  }).filter(({ speed }) => speed > 0 && speed < Infinity);
  const fastest = arrows.reduce((most, { speed }) => Math.max(most, speed), 0);
  for (const { at, vector } of arrows.filter(({ speed }) => speed > 0.04 * fastest)) {
    const [dx, dy] = [scene.camera.right, scene.camera.up].map(
      (axis) => (0.48 * spacing * dot(vector, axis)) / fastest,
    );
    const ends: [Point, Point] = [
      [at[0] - dx, at[1] + dy],
      [at[0] + dx, at[1] - dy],
    ];
    if (halo) canvas.arrow([ends[0][0] + 0.7, ends[0][1] + 0.7], [ends[1][0] + 0.7, ends[1][1] + 0.7], em / 9, INK);
    canvas.arrow(...ends, em / 10, halo ? WHITE : INK);
  }
  return fastest;
}
