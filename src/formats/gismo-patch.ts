import type { PatchInput } from "../geometry/types.ts";
import { MOST_KNOTS, type Budget } from "./budget.ts";
import { checkLength, parseInteger, quote } from "./numbers.ts";
import type { XmlNode } from "./xml.ts";

/** One <Geometry> element. */
export function readGismoPatch(geometry: XmlNode, budget: Budget): PatchInput {
  // The element's own type decides: a hierarchical basis holds a tensor-product one.
  const type = geometry.attribute("type")?.trim() ?? "";
  if (/HBSpline|THBNurbs/.test(type)) {
    throw geometry.error(
      `${quote(type)} is hierarchical geometry, which is not supported. Use tensor-product patches.`,
    );
  }
  const known = /^(?:(?:BSpline|Nurbs)|Tensor(?:BSpline|Nurbs)([123]))$/.exec(type);
  if (!known) {
    throw geometry.error(
      `The geometry type ${quote(type)} is not supported. Use B-spline or NURBS curves, surfaces or volumes.`,
    );
  }
  if (geometry.children("transform").length > 0) {
    throw geometry.error("<transform> is not supported, as G+Smo applies only part of it. Apply it to the <coefs>.");
  }

  const rational = type.includes("Nurbs");
  const outerBasis = geometry.child("Basis");
  const directions = knotVectors(rational ? outerBasis.child("Basis") : outerBasis, Number(known[1] ?? 1));
  if (!rational && [geometry, outerBasis].some((node) => node.children("weights").length > 0)) {
    throw geometry.error(`A ${type} cannot have <weights>. Remove them, or make it a NURBS.`);
  }
  const degrees = directions.map((node) => integerAttribute(node, "degree"));
  const knots = directions.map((node, k) => readKnots(node, degrees[k]));
  const counts = knots.map((vector, k) => vector.length - degrees[k] - 1);
  const size = geometry.locate(() => budget.addPatch(degrees, counts));
  const points = readPoints(geometry.child("coefs"), size);
  if (!rational) return { degrees, knots, points };
  return { degrees, knots, points, weights: exactly(outerBasis.child("weights"), size, "weights") };
}

function integerAttribute(node: XmlNode, name: string): number {
  return node.locate(() => parseInteger(node.attribute(name) ?? "", `The ${name} of <${node.name}>`));
}

function exactly(node: XmlNode, count: number, what: string): number[] {
  const values = node.numbers(count);
  node.locate(() => checkLength(values, count, what));
  return values;
}

function knotVectors(basis: XmlNode, dimension: number): XmlNode[] {
  if (/HBSpline/.test(basis.attribute("type") ?? "")) throw basis.error("A hierarchical basis is not supported.");
  const factors = dimension === 1 && basis.children("Basis").length === 0 ? [basis] : basis.children("Basis");
  basis.locate(() => checkLength(factors, dimension, "<Basis> elements, one per direction"));
  const indices = factors.map((factor) => Number(factor.attribute("index")));
  if (indices.some((index, k) => index < indices[k - 1])) {
    throw basis.error("The order of the <Basis> elements contradicts their index. List them from index 0 upwards.");
  }
  return factors.map((factor) => factor.child("KnotVector"));
}

function readKnots(node: XmlNode, degree: number): number[] {
  if (Number(node.attribute("periodic") ?? 0) !== 0) {
    throw node.error("A knot vector marked periodic is not supported. Write out the repeated control points.");
  }
  const mode = node.attribute("mode")?.trim();
  if (mode !== "uniform") {
    const knots = node.numbers(MOST_KNOTS);
    if (mode && knots.length === 0) throw node.error(`The knot mode ${quote(mode)} is not supported. List the knots.`);
    return knots;
  }
  const count = integerAttribute(node, "csize");
  if (degree < 0 || count <= degree || count + degree >= MOST_KNOTS) {
    throw node.error(`csize must exceed the degree and stay within the limit of ${MOST_KNOTS} knots, but is ${count}.`);
  }
  return Array.from({ length: count + degree + 1 }, (_, i) => Math.min(1, Math.max(0, i - degree) / (count - degree)));
}

function readPoints(coefs: XmlNode, size: number): number[][] {
  const dimension = integerAttribute(coefs, "geoDim");
  if (dimension < 1 || dimension > 3) throw coefs.error(`geoDim must be 1, 2 or 3, not ${dimension}.`);
  const order = coefs.attribute("order")?.trim();
  if (order !== undefined && order !== "coordinates") {
    throw coefs.error(`The order ${quote(order)} is not known. Use "coordinates", or leave it out for point by point.`);
  }
  const values = exactly(coefs, size * dimension, `numbers for the ${size} control points that the knots imply`);
  return Array.from({ length: size }, (_, i) =>
    order
      ? Array.from({ length: dimension }, (_, c) => values[c * size + i])
      : values.slice(i * dimension, (i + 1) * dimension),
  );
}
