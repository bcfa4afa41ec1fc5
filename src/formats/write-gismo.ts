import { xmlAttribute } from "../export/vtk-xml.ts";
import { namedBoundaries } from "../geometry/boundaries.ts";
import { toPatchesInput } from "../geometry/describe.ts";
import { buildDomain } from "../geometry/domain.ts";
import { controlPoint, isRational } from "../geometry/patch.ts";
import { sideName, sidesOfKind } from "../geometry/sides.ts";
import type { Domain, Patch, PatchesInput, ShapeInput, SideReference } from "../geometry/types.ts";

/**
 * A G+Smo file with one MultiPatch, its interfaces and its boundaries. The patches are written as the solver sees
 * them: with clamped knots on [0, 1], and refined so that neighbours match. The format cannot say that a box is periodic.
 */
export function writeGismoXml(geometry: PatchesInput | ShapeInput): string {
  const input = "shape" in geometry ? toPatchesInput(buildDomain(geometry)) : geometry;
  const domain = buildDomain(input);
  // A flat geometry is solved in 2D, but keeps its height in the file.
  const height = input.patches[0].points[0].slice(domain.physicalDimension).filter((z) => z !== 0);
  const count = domain.patches.length;
  const multiPatch = element("MultiPatch", { parDim: domain.dimension, id: count, units: input.units }, [
    `<patches type="id_range">0 ${count - 1}</patches>`,
    ...element("interfaces", {}, interfaceRecords(domain)),
    ...boundaryElements(domain, input.boundaries),
  ]);
  const geometries = domain.patches.flatMap((patch, id) => geometryElement(patch, id, height));
  return ['<?xml version="1.0" encoding="UTF-8"?>', ...element("xml", {}, [...geometries, ...multiPatch]), ""].join(
    "\n",
  );
}

/** The lines of an element, or none if it has no content. */
function element(name: string, attributes: Record<string, string | number | undefined>, content: string[]): string[] {
  if (content.length === 0) return [];
  const pairs = Object.entries(attributes)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => ` ${key}="${xmlAttribute(String(value))}"`);
  return [`<${name}${pairs.join("")}>`, ...content.map((line) => ` ${line}`), `</${name}>`];
}

function geometryElement(patch: Patch, id: number, height: number[]): string[] {
  const dimension = patch.degrees.length;
  const typeName = (family: string): string => (dimension === 1 ? family : `Tensor${family}${dimension}`);
  const factors = patch.degrees.flatMap((degree, k) =>
    element("Basis", { type: "BSplineBasis", index: dimension === 1 ? undefined : k }, [
      `<KnotVector degree="${degree}">${patch.knots[k].join(" ")}</KnotVector>`,
    ]),
  );
  const splines = dimension === 1 ? factors : element("Basis", { type: typeName("BSplineBasis") }, factors);
  const rational = isRational(patch);
  const basis = rational
    ? element("Basis", { type: typeName("NurbsBasis") }, [...splines, `<weights>${patch.weights.join(" ")}</weights>`])
    : splines;
  const points = Array.from(patch.weights, (_, i) => [...controlPoint(patch, i), ...height].join(" "));
  return element("Geometry", { type: typeName(rational ? "Nurbs" : "BSpline"), id }, [
    ...basis,
    ...element("coefs", { geoDim: patch.physicalDimension + height.length }, points),
  ]);
}

function interfaceRecords({ sides }: Domain): string[] {
  return sides.flatMap((ofPatch, patch) =>
    ofPatch.flatMap((other, side) => {
      if (other.kind !== "interface" || (other.patch - patch || other.side - side) < 0) return [];
      // The normal direction carries on the same way when one patch ends where the other starts.
      const same = other.reversed.map((reversed, k) => (k === side >> 1 ? (side + other.side) % 2 : Number(!reversed)));
      return [patch, side + 1, other.patch, other.side + 1, ...other.directions, ...same].join(" ");
    }),
  );
}

/** G+Smo wants every side that is no interface in exactly one <boundary>, and skips elements it does not know. */
function boundaryElements({ sides }: Domain, names: PatchesInput["boundaries"]): string[] {
  const listed = new Set<string>();
  const isNew = (reference: SideReference): boolean => !listed.has(sideName(reference));
  const records = (references: SideReference[]): string[] =>
    references.map(({ patch, side }) => `${patch} ${side + 1}`);
  // Words go before bare numbers, as they say more in G+Smo.
  const isNumber = (name: string): number => Number(/^\d+$/.test(name));
  const groups = [...namedBoundaries(sides, names)].sort(([a], [b]) => isNumber(a) - isNumber(b));
  const named = groups.flatMap(([name, references]) => {
    const lines = [
      ...element("boundary", { name }, records(references.filter(isNew))),
      ...element("boundaryAlias", { name }, records(references.filter((reference) => !isNew(reference)))),
    ];
    for (const reference of references) listed.add(sideName(reference));
    return lines;
  });
  const rest = [...sidesOfKind(sides, "boundary"), ...sidesOfKind(sides, "collapsed")].filter(isNew);
  return [...named, ...element("boundary", {}, records(rest))];
}
