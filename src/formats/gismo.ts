import type { PatchesInput } from "../geometry/types.ts";
import { LIMITS } from "../limits.ts";
import { Budget, checkPatchCount } from "./budget.ts";
import { readGismoPatch } from "./gismo-patch.ts";
import { checkLength, quote } from "./numbers.ts";
import { Topology } from "./topology.ts";
import { readXml, type XmlNode } from "./xml.ts";

const TRIMMED = new Set(["TrimSurface", "PlanarDomain", "Solid"]);
const OTHER_SHAPES = new Set(["Mesh", "SurfMesh"]);
const MOST_TOPOLOGY_NUMBERS = 64 * LIMITS.patches;

/** G+Smo XML: the patches of its <MultiPatch>, or without one every <Geometry>. */
export function readGismo(text: string): PatchesInput {
  const root = readXml(text);
  if (root.name !== "xml") throw root.error(`This is not a G+Smo file: its root is ${quote(root.name)}, not "xml".`);
  const [multiPatch, second] = root.children("MultiPatch");
  if (second) throw second.error("There are several <MultiPatch> elements. Keep only the one that is the domain.");
  for (const node of root.children()) {
    if (TRIMMED.has(node.name)) throw node.error(`<${node.name}> is trimmed geometry, which is not supported.`);
    if (!multiPatch && OTHER_SHAPES.has(node.name)) throw node.error(`<${node.name}> is not spline geometry.`);
    if (!multiPatch && node.name === "xmlfile") throw node.error("<xmlfile> is not followed. Open the file it names.");
  }
  const geometries = root.children("Geometry");
  if (geometries.length === 0) throw root.error("The file has no <Geometry>.");
  if (multiPatch) return multiPatch.locate(() => readMultiPatch(multiPatch, geometries));
  const budget = new Budget();
  return { patches: geometries.map((geometry) => readGismoPatch(geometry, budget)) };
}

function readMultiPatch(multiPatch: XmlNode, geometries: XmlNode[]): PatchesInput {
  const list = multiPatch.child("patches");
  const ids = list.locate(() => patchIds(list));
  const budget = new Budget();
  const patches = findGeometries(list, ids, geometries).map((geometry) => readGismoPatch(geometry, budget));
  const topology = new Topology(patches, ids);

  for (const node of multiPatch.children("interfaces")) {
    node.locate(() => {
      for (const [a, sideA, b, sideB] of interfaceRecords(node, patches[0].degrees.length)) {
        topology.checkInterface(topology.side(a, sideA), topology.side(b, sideB));
      }
    });
  }
  // G+Smo expects each side in one <boundary> only, so our writer puts further names in <boundaryAlias>.
  for (const node of [...multiPatch.children("boundary"), ...multiPatch.children("boundaryAlias")]) {
    const values = node.numbers(MOST_TOPOLOGY_NUMBERS);
    if (values.length % 2 !== 0) throw node.error("A boundary is a list of pairs: a patch id, then a side.");
    const sides = node.locate(() => groups(values, 2).map(([id, side]) => topology.side(id, side)));
    const name = node.attribute("name");
    if (name) topology.nameBoundary(name, sides);
  }
  const units = multiPatch.attribute("units");
  return { ...topology.toInput(), ...(units && { units }) };
}

function patchIds(list: XmlNode): number[] {
  const type = list.attribute("type")?.trim();
  const ids = list.numbers(LIMITS.patches);
  if (ids.length === 0 || !ids.every(Number.isSafeInteger)) throw list.error("<patches> must list whole numbers.");
  if (type === "id_index") {
    if (new Set(ids).size < ids.length) throw list.error("<patches> lists an id twice.");
    return ids;
  }
  if (type !== "id_range") throw list.error('The type of <patches> must be "id_range" or "id_index".');
  checkLength(ids, 2, "ids, the first and the last");
  const [first, last] = ids;
  if (last < first) throw list.error(`The id range ${first} to ${last} is empty.`);
  checkPatchCount(last - first + 1);
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}

function findGeometries(list: XmlNode, ids: number[], geometries: XmlNode[]): XmlNode[] {
  const unnumbered = geometries.every((geometry) => geometry.attribute("id") === undefined);
  if (unnumbered && geometries.length === ids.length && ids.every((id, i) => id === ids[0] + i)) return geometries;
  const wanted = new Set(ids);
  const byId = new Map<number, XmlNode>();
  for (const geometry of geometries) {
    const id = Number(geometry.attribute("id"));
    if (!wanted.has(id)) continue;
    if (byId.has(id)) throw geometry.error(`Two <Geometry> elements have the id ${id}.`);
    byId.set(id, geometry);
  }
  return ids.map((id) => {
    const geometry = byId.get(id);
    if (!geometry) throw list.error(`<patches> lists the id ${id}, which no <Geometry> has.`);
    return geometry;
  });
}

function groups(values: number[], size: number): number[][] {
  return Array.from({ length: values.length / size }, (_, i) => values.slice(i * size, (i + 1) * size));
}

/**
 * After the two sides, today's records hold a permutation of the directions and a flag for each. Those of 2014 hold
 * one flag per tangent. The count alone cannot tell them apart: 40 numbers are five of one or eight of the other.
 */
function interfaceRecords(node: XmlNode, dimension: number): number[][] {
  const values = node.numbers(MOST_TOPOLOGY_NUMBERS);
  for (const [mapped, flags] of [
    [dimension, dimension],
    [0, dimension - 1],
  ]) {
    const size = 4 + mapped + flags;
    if (values.length % size !== 0) continue;
    const records = groups(values, size);
    const fits = (record: number[]): boolean =>
      [record[1], record[3]].every((side) => side >= 1 && side <= 2 * dimension) &&
      record
        .slice(4, 4 + mapped)
        .sort()
        .every((direction, k) => direction === k) &&
      record.slice(4 + mapped).every((flag) => Math.abs(flag) <= 1);
    if (records.every(fits)) return records;
  }
  throw node.error(
    `Each interface must be ${4 + 2 * dimension} whole numbers: two pairs of patch id and side, ` +
      `a permutation of the directions, and a 0 or 1 for each direction.`,
  );
}
