import { clampedAxis } from "../spline/axis.ts";
import { findSpan } from "../spline/basis.ts";
import { clampedKnots, interiorBreaks, splitBreaks } from "../spline/knots.ts";
import { BoxTree } from "./box-tree.ts";
import { netShape, refinePatch, tensorIndices } from "./patch.ts";
import { type Cell, Projector } from "./projection.ts";
import { parameterGrid } from "./sides.ts";
import type { Location, Patch } from "./types.ts";
import { product, range } from "./vector.ts";

/** A point of a patch and how far it is from the point that was asked for. */
export interface Hit extends Location {
  distance: number;
}

/** About this many cells cover a domain, by its dimension, unless it has more knot spans than that. */
const CELLS = [64, 1024, 1728];
/** Bezier pieces have the tightest boxes, but (degree)^dimension times the control points. */
const BEZIER_POINTS = 2 ** 20;

/** Cuts a patch into nearly flat cells, and adds them and the boxes round their control points to the lists. */
function addCells(patches: Patch[], index: number, cells: Cell[], boxes: number[]): void {
  const patch = patches[index];
  const { degrees, physicalDimension } = patch;
  const wanted = (CELLS[degrees.length - 1] / patches.length) ** (1 / degrees.length);
  const breaks = degrees.map((degree, k) => {
    const own = interiorBreaks(patch.knots[k], degree);
    // However many patches there are, a span that can bend is cut, so that Newton's method starts near its goal.
    return splitBreaks(own, Math.max(Math.round(wanted / (own.length + 1)), own.length < 16 ? Math.min(degree, 4) : 1));
  });
  const bezier = product(breaks.map((list, k) => (list.length + 1) * degrees[k])) * patches.length <= BEZIER_POINTS;
  const knots = degrees.map((degree, k) =>
    clampedKnots(degree, bezier ? breaks[k].map(({ at }) => ({ at, multiplicity: degree })) : breaks[k]),
  );
  const net = refinePatch(patch, degrees, knots);
  const shape = netShape(net);
  const axes = degrees.map((degree, k) => clampedAxis(knots[k], degree));
  const support = tensorIndices(
    shape,
    degrees.map((degree) => range(degree + 1)),
  );
  const corners = tensorIndices(
    shape,
    axes.map(({ first }) => first),
  );

  parameterGrid(axes.map(({ elements }) => range(elements))).forEach((element, e) => {
    const low = element.map((i, k) => axes[k].breaks[i]);
    const high = element.map((i, k) => axes[k].breaks[i + 1]);
    cells.push({ patch: index, spans: low.map((t, k) => findSpan(patch.knots[k], degrees[k], t)), low, high });
    const start = boxes.push(0, 0, 0, 0, 0, 0) - 6;
    for (let c = 0; c < physicalDimension; c++) {
      let [min, max] = [Infinity, -Infinity];
      for (const offset of support) {
        const value = net.points[(corners[e] + offset) * physicalDimension + c];
        min = Math.min(min, value);
        max = Math.max(max, value);
      }
      boxes[start + c] = min;
      boxes[start + c + 3] = max;
    }
  });
}

/** Finds the points of a set of patches that lie near a point in space. */
export class CellIndex {
  private readonly patches: Patch[];
  private readonly cells: Cell[] = [];
  private readonly boxes: Float64Array;
  private readonly tree: BoxTree;
  private readonly projector = new Projector();
  private readonly target = new Float64Array(3);
  private readonly found: number[] = [];

  constructor(patches: Patch[]) {
    const boxes: number[] = [];
    patches.forEach((_, index) => addCells(patches, index, this.cells, boxes));
    this.patches = patches;
    this.boxes = Float64Array.from(boxes);
    this.tree = new BoxTree(this.boxes);
  }

  /**
   * The nearest point within `reach`, or the first that is within `closeEnough`. Cells that `consider` rejects are left
   * out.
   */
  nearest(
    point: ArrayLike<number>,
    reach: number,
    closeEnough: number,
    consider?: (cell: Cell) => boolean,
  ): Hit | undefined {
    const { target, projector } = this;
    for (let c = 0; c < 3; c++) target[c] = c < point.length ? point[c] : 0;
    const found = this.tree.near(target, reach, this.found);
    let best: Hit | undefined;
    for (let tried = 0; tried < found.length; tried++) {
      const cell = this.cells[this.takeLikeliest(tried)];
      if (consider && !consider(cell)) continue;
      const distance = projector.project(this.patches[cell.patch], cell, target, closeEnough);
      if (distance > (best?.distance ?? reach)) continue;
      best = { patch: cell.patch, parameters: cell.low.map((_, k) => projector.parameters[k]), distance };
      if (distance <= closeEnough) break;
    }
    return best;
  }

  /** One step of a selection sort of the found cells, by the distance from their centres to the target. */
  private takeLikeliest(tried: number): number {
    const { found, boxes, target } = this;
    let least = Infinity;
    for (let i = tried; i < found.length; i++) {
      const cell = found[i];
      let squared = 0;
      for (let c = 0; c < 3; c++) squared += (boxes[6 * cell + c] + boxes[6 * cell + c + 3] - 2 * target[c]) ** 2;
      if (squared >= least) continue;
      least = squared;
      found[i] = found[tried];
      found[tried] = cell;
    }
    return found[tried];
  }
}
