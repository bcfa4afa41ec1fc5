import type { PatchInput } from "../geometry/types.ts";
import { LIMITS } from "../limits.ts";
import { Budget } from "./budget.ts";
import { entityError, type Entity, type IgesFile } from "./iges-file.ts";
import { readSpline, transformPoints } from "./iges-spline.ts";
import { parameterRanges } from "./sub-range.ts";

/** As a fraction of the parameter range. */
const TOLERANCE = 1e-5;

/** The control polygon of a curve in parameter space. A line or a polyline has degree 1. */
interface Polygon {
  degree: number;
  points: number[][];
}

/** Whether a closed curve in parameter space runs once round the edge of the whole surface. */
export function isNaturalBoundary(file: IgesFile, curve: Entity, surface: PatchInput): boolean {
  const ranges = parameterRanges(surface);
  const toUnitSquare = (point: number[]): number[] => ranges.map(([low, high], k) => (point[k] - low) / (high - low));
  const pieces = polygons(file, curve, new Budget(), 0)?.map(({ degree, points }) => ({
    degree,
    points: points.map(toUnitSquare),
  }));
  if (!pieces) return false;
  // Each span of a spline lies in the hull of degree + 1 control points.
  const staysOnEdges = ({ degree, points }: Polygon): boolean =>
    points.slice(degree).every((_, i) => onOneEdge(points.slice(i, i + degree + 1)));
  // Writers leave out sides that collapse to a pole, so the gaps between pieces are bridged.
  const loop = pieces.flatMap(({ points }) => points);
  const steps = loop.map((point, i) => [point, loop[(i + 1) % loop.length]]);
  const area = steps.reduce((sum, [a, b]) => sum + (a[0] * b[1] - a[1] * b[0]) / 2, 0);
  return pieces.every(staysOnEdges) && steps.every(onOneEdge) && Math.abs(Math.abs(area) - 1) < 0.5;
}

function onOneEdge(points: number[][]): boolean {
  return [0, 1].some((k) => [0, 1].some((end) => points.every((point) => Math.abs(point[k] - end) <= TOLERANCE)));
}

/** Undefined for a kind of curve that cannot be straight. */
function polygons(file: IgesFile, curve: Entity, budget: Budget, depth: number): Polygon[] | undefined {
  const placed = ({ degree, points }: Polygon): Polygon => ({ degree, points: transformPoints(file, curve, points) });
  switch (curve.type) {
    case 102: {
      if (depth === LIMITS.nesting) throw entityError(curve, "is a composite curve that contains itself.");
      const [count, ...pointers] = file.parameters(curve, 2);
      const parts = pointers.slice(0, count).map((to) => polygons(file, file.follow(curve, to), budget, depth + 1));
      return parts.every((part) => part !== undefined) ? parts.flat().map(placed) : undefined;
    }
    case 106: {
      // Points are (x, y) pairs after one z, or triples, or triples each followed by a vector.
      const [layout, count, ...values] = file.parameters(curve, 3);
      const [skip, stride] = layout === 1 ? [1, 2] : [0, 3 * (layout - 1)];
      if (![1, 2, 3].includes(layout) || count < 2 || skip + stride * count > values.length) return undefined;
      const point = (at: number): number[] => [values[at], values[at + 1], layout === 1 ? values[0] : values[at + 2]];
      return [placed({ degree: 1, points: Array.from({ length: count }, (_, i) => point(skip + stride * i)) })];
    }
    case 110: {
      const values = file.parameters(curve, 6);
      return [placed({ degree: 1, points: [values.slice(0, 3), values.slice(3, 6)] })];
    }
    case 126: {
      const { degrees, points } = readSpline(file, curve, budget);
      return [{ degree: degrees[0], points }];
    }
    default:
      return undefined;
  }
}
