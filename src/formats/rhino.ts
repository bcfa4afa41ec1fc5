import type { Brep, Curve, Extrusion, File3dm, GeometryBase, RhinoModule, Surface } from "rhino3dm";
import { InputError } from "../errors.ts";
import type { PatchesInput, PatchInput } from "../geometry/types.ts";
import { Budget } from "./budget.ts";
import { quote } from "./numbers.ts";
import { countObjects } from "./rhino-chunks.ts";
import { loadRhino } from "./rhino-library.ts";

const UNITS = {
  Angstroms: "Å",
  Nanometers: "nm",
  Microns: "µm",
  Millimeters: "mm",
  Centimeters: "cm",
  Decimeters: "dm",
  Meters: "m",
  Dekameters: "dam",
  Hectometers: "hm",
  Kilometers: "km",
  Megameters: "Mm",
  Gigameters: "Gm",
  Microinches: "µin",
  Mils: "mil",
  Inches: "in",
  Feet: "ft",
  Yards: "yd",
  Miles: "mi",
  PrinterPoints: "pt",
  PrinterPicas: "pica",
  NauticalMiles: "nmi",
  AstronomicalUnits: "au",
  LightYears: "ly",
  Parsecs: "pc",
} as const;

const DAMAGED = "The Rhino file is damaged, cut short, or from a newer Rhino than rhino3dm reads.";

/** Rhino .3dm: every surface and face, or if there are none, every curve. */
export async function readRhino(bytes: Uint8Array): Promise<PatchesInput> {
  const stored = countObjects(bytes);
  if (Number.isNaN(stored)) throw new InputError(DAMAGED);
  const rhino = await loadRhino();
  try {
    const model: File3dm | null = rhino.File3dm.fromByteArray(bytes);
    if (!model || model.objects().count < stored) throw new InputError(DAMAGED);
    const system = model.settings().modelUnitSystem;
    const name = (Object.keys(UNITS) as (keyof typeof UNITS)[]).find((key) => rhino.UnitSystem[key] === system);
    return { patches: readObjects(rhino, model), ...(name && { units: UNITS[name] }) };
  } catch (error) {
    // On bad data the wasm traps, or throws C++ exceptions that are not Errors.
    throw error instanceof InputError ? error : new InputError(DAMAGED);
  }
}

function readObjects(rhino: RhinoModule, model: File3dm): PatchInput[] {
  const budget = new Budget();
  const surfaces: PatchInput[] = [];
  const curves: Curve[] = [];
  const objects = model.objects();
  for (let i = 0, count = objects.count; i < count; i++) {
    const object = objects.get(i);
    const { name, isInstanceDefinitionObject } = object.attributes();
    if (isInstanceDefinitionObject) continue;
    const geometry = object.geometry();
    if (geometry.objectType === rhino.ObjectType.Curve) curves.push(geometry as Curve);
    const label = `Object ${i + 1}${name ? ` (${quote(name)})` : ""}`;
    for (const surface of surfacesOf(rhino, geometry, label)) surfaces.push(readSurface(surface, budget));
  }
  if (surfaces.length > 0) return surfaces;
  if (curves.length === 0) throw new InputError("The Rhino file has no surfaces or curves.");
  return curves.map((curve) => readCurve(curve, budget));
}

function surfacesOf({ ObjectType }: RhinoModule, geometry: GeometryBase, label: string): Iterable<Surface> {
  switch (geometry.objectType) {
    case ObjectType.Surface:
      return [geometry as Surface];
    case ObjectType.Brep:
      return untrimmedFaces(geometry as Brep, label);
    case ObjectType.Extrusion:
      return untrimmedFaces((geometry as Extrusion).toBrep(true), label);
    case ObjectType.Mesh:
    case ObjectType.SubD:
      throw new InputError(`${label} is a mesh or a SubD. Convert it with Rhino's ToNURBS, or delete it.`);
    case ObjectType.InstanceReference:
      throw new InputError(`${label} is a block instance, which is not supported. Explode it in Rhino.`);
    default:
      return [];
  }
}

function* untrimmedFaces(brep: Brep, label: string): Generator<Surface> {
  const faces = brep.faces();
  for (let i = 0; i < faces.count; i++) {
    const face = faces.get(i);
    if (!face.duplicateFace(false).isSurface) {
      throw new InputError(
        `${label}, face ${i + 1}, is trimmed, which is not supported. Rebuild it from untrimmed surfaces. ` +
          "If it is only cut along isocurves, Rhino's ShrinkTrimmedSrfToEdge is enough.",
      );
    }
    yield face.underlyingSurface();
  }
}

function readSurface(surface: Surface, budget: Budget): PatchInput {
  const nurbs = surface.toNurbsSurface();
  const net = nurbs.points();
  const { countU, countV } = net;
  const degrees = [nurbs.orderU - 1, nurbs.orderV - 1];
  const size = budget.addPatch(degrees, [countU, countV]);
  const weighted = Array.from({ length: size }, (_, i) => net.get(i % countU, Math.floor(i / countU)));
  return toPatch(degrees, [nurbs.knotsU().toList(), nurbs.knotsV().toList()], weighted);
}

function readCurve(curve: Curve, budget: Budget): PatchInput {
  const nurbs = curve.toNurbsCurve();
  const polygon = nurbs.points();
  const degrees = [nurbs.order - 1];
  const weighted = Array.from({ length: budget.addPatch(degrees, [polygon.count]) }, (_, i) => polygon.get(i));
  return toPatch(degrees, [nurbs.knots().toList()], weighted);
}

/** Rhino leaves out the first and last knot, which have no effect, and stores (w x, w y, w z, w). */
function toPatch(degrees: number[], knots: number[][], weighted: number[][]): PatchInput {
  return {
    degrees,
    knots: knots.map((vector) => [vector[0], ...vector, vector[vector.length - 1]]),
    points: weighted.map(([x, y, z, w]) => [x / w, y / w, z / w]),
    weights: weighted.map((point) => point[3]),
  };
}
