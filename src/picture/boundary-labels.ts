import { least } from "d3-array";
import { evaluatePatch } from "../geometry/evaluate.ts";
import { sideGrid, sideName, sidesOfKind } from "../geometry/sides.ts";
import type { Domain, SideReference } from "../geometry/types.ts";
import { cross, dot, unit } from "./camera.ts";
import { type Canvas, type Colour, type Point, WHITE } from "./canvas.ts";
import { categoryColour } from "./colours.ts";
import type { Font } from "./font.ts";
import { type Box, textSize } from "./layout.ts";
import { inSpace } from "./overlays.ts";
import type { Scene } from "./scene.ts";

/** The sides that go by the same names. */
export interface BoundaryGroup {
  /** All of them, for the legend. */
  label: string;
  /** The shortest, for the sides themselves. */
  name: string;
  colour: Colour;
  sides: SideReference[];
}

const LEGEND_ROWS = 4;
/** Places to try along a side, the middle first. */
const ANCHORS = [0.5, 0.35, 0.65, 0.2, 0.8, 0.08, 0.92];

/** A side is labelled "patch:side" only if it has no better name. */
export function boundaryGroups(domain: Domain): BoundaryGroup[] {
  const names = new Map(sidesOfKind(domain.sides, "boundary").map((side) => [sideName(side), [] as string[]]));
  const sides = new Map<string, SideReference>();
  for (const [name, references] of domain.boundaries) {
    for (const side of references) {
      sides.set(sideName(side), side);
      if (name !== sideName(side)) names.get(sideName(side))!.push(name);
    }
  }
  const groups = new Map<string, BoundaryGroup>();
  for (const [key, side] of sides) {
    const label = names.get(key)!.join(", ") || key;
    const name = least(names.get(key)!, ({ length }) => length) ?? key;
    if (!groups.has(label)) groups.set(label, { label, name, colour: categoryColour(groups.size), sides: [] });
    groups.get(label)!.sides.push(side);
  }
  return [...groups.values()];
}

function overlap(a: Box, b: Box): boolean {
  return a.left < b.left + b.width && b.left < a.left + a.width && a.top < b.top + b.height && b.top < a.top + a.height;
}

/** Where a side's label may go, best first. The end of a curve is labelled above itself, so that it stays in sight. */
function anchors(domain: Domain, scene: Scene, { patch, side }: SideReference, em: number): Point[] {
  const offCentre = (parameters: number[]) => Math.hypot(...parameters.map((t) => t - 0.5));
  return sideGrid(domain.dimension, side, () => ANCHORS)
    .sort((a, b) => offCentre(a) - offCentre(b))
    .map((parameters) => evaluatePatch(domain.patches[patch], parameters))
    .filter(({ tangents }) => {
      // On a face that is seen edge on, a label would seem to be its neighbour's.
      const [a, b] = tangents.toSpliced(side >> 1, 1);
      return !b || Math.abs(dot(unit(cross(a, b)), scene.camera.toward)) > 0.3;
    })
    .map(({ position }) => inSpace(position))
    .filter((point) => scene.shows(point))
    .map((point) => scene.project(point))
    .map(([x, y]) => [x, domain.dimension === 1 ? y - 1.8 * em : y]);
}

/** Labels each group once and then, if the groups are few, their other sides. No label hides another. */
export function drawBoundaryLabels(
  canvas: Canvas,
  font: Font,
  scene: Scene,
  domain: Domain,
  groups: BoundaryGroup[],
): void {
  const em = textSize(canvas);
  const size = 0.88 * em;
  // Clear of the numbers on the ruler.
  const leftmost = scene.camera.flat && domain.dimension === 2 ? scene.box.left - 0.75 * em : 0;
  const taken: Box[] = [];
  const place = ({ name, colour }: BoundaryGroup, side: SideReference): boolean => {
    const room = Math.min(12 * em, font.measure(name, size));
    const [width, height] = [room + 1.1 * em, 1.45 * em];
    const box = anchors(domain, scene, side, em)
      .map(([x, y]) => ({
        left: Math.max(leftmost, Math.min(canvas.width - width, x - width / 2)),
        top: y - height / 2,
        width,
        height,
      }))
      .find((box) => !taken.some((other) => overlap(box, other)));
    if (!box) return false;
    taken.push(box);
    const y = Math.round(box.top + height / 2);
    const spine: Point[] = [
      [box.left + Math.min(width, height) / 2, y],
      [box.left + width - Math.min(width, height) / 2, y],
    ];
    canvas.stroke([spine], height, colour);
    canvas.stroke([spine], height - em / 4.5, WHITE);
    font.draw(canvas, name, [box.left + width / 2, y], { size, align: 0.5, room });
    return true;
  };
  const rest = groups.map((group) => group.sides.slice(group.sides.findIndex((side) => place(group, side)) + 1));
  if (rest.flat().length + groups.length > 8) return;
  groups.forEach((group, i) => rest[i].forEach((side) => place(group, side)));
}

/** The legend's entries by row, each with its offset from the middle of the picture. */
export function legendRows(font: Font, groups: BoundaryGroup[], width: number) {
  const em = textSize({ width });
  const rows: { label: string; colour?: Colour; offset: number }[][] = [];
  const lengths: number[] = [];
  for (const [i, { label, colour }] of groups.entries()) {
    const length = Math.min(12 * em, font.measure(label, 0.88 * em)) + 2.2 * em;
    if (rows.length === 0 || lengths[rows.length - 1] + length > width - 2 * em) lengths[rows.push([]) - 1] = 0;
    const isFull = rows.length > LEGEND_ROWS;
    rows
      .at(-1)!
      .push({ ...(isFull ? { label: `and ${groups.length - i} more` } : { label, colour }), offset: lengths.at(-1)! });
    lengths[rows.length - 1] += isFull ? 8 * em : length;
    if (isFull) break;
  }
  return rows.map((row, r) => row.map((entry) => ({ ...entry, offset: entry.offset - (lengths[r] - em) / 2 })));
}
