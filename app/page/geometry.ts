import { computed } from "@preact/signals";
import { type PatchesInput, toPatches } from "../../host/formats.ts";
import type { Problem, ShapeInput } from "../../host/index.ts";
import { applyText, type Change, textWith } from "./apply.ts";
import { keysAt, valueAt } from "./draft.ts";
import { domainSize, exampleName, loaded, notify, running } from "./state.ts";

export type ShapeName = ShapeInput["shape"];

/** The keys of each shape, besides its name. */
export const SHAPE_KEYS: Record<ShapeName, string[]> = {
  interval: ["min", "max"],
  rectangle: ["min", "max"],
  disk: ["center", "radius"],
  annulus: ["center", "inner", "outer"],
  lshape: ["size", "width"],
  sphere: ["center", "radius"],
  torus: ["center", "radius", "tube"],
  cylinder: ["center", "radius", "height"],
  box: ["min", "max"],
};

/** Changes only when the domain does. A degree of 2 lets straight sides bend. */
export const currentPatches = computed((): PatchesInput | undefined => {
  const key = geometryKey.value;
  if (key === undefined) return undefined;
  const [geometry, degree] = JSON.parse(key) as [ShapeInput | PatchesInput, number];
  return toPatches(geometry, degree);
});

const geometryKey = computed(() => {
  const problem = running.value;
  return problem && JSON.stringify([problem.geometry, Math.min(2, ...[problem.mesh?.degree ?? 3].flat())]);
});

export const dimension = computed(() => currentPatches.value?.patches[0].degrees.length ?? 2);

export const boundaryNames = computed(() => Object.keys(currentPatches.value?.boundaries ?? {}));

const brief = (value: number, size: number): number =>
  Number(value.toFixed(Math.min(20, Math.max(0, 2 - Math.floor(Math.log10(size))))));

export function middleOfDomain(): number[] {
  const { min, max } = loaded.peek()?.bounds ?? { min: [0], max: [1] };
  return [0, 1, 2].map((c) => (c < min.length ? (min[c] + max[c]) / 2 : 0));
}

/** As large as the domain in hand and in its place, so that the initial data and the size of a pattern still suit. */
export function shapeLikeDomain(shape: ShapeName): ShapeInput {
  const size = domainSize.peek();
  const part = (fraction: number): number => brief(fraction * size, size);
  const point = (count: number, shift = 0): number[] =>
    middleOfDomain()
      .slice(0, count)
      .map((at) => brief(at + shift * size, size));
  switch (shape) {
    case "disk":
      return { shape, center: point(2), radius: part(0.5) };
    case "annulus":
      return { shape, center: point(2), inner: part(0.15), outer: part(0.5) };
    case "lshape":
      return { shape, size: part(1), width: part(0.6) };
    case "sphere":
      return { shape, center: point(3), radius: part(0.5), layout: "cubed" };
    case "torus":
      return { shape, center: point(3), radius: part(0.35), tube: part(0.15) };
    case "cylinder":
      return { shape, center: point(3), radius: part(0.25), height: part(1) };
    default: {
      const count = ["interval", "rectangle", "box"].indexOf(shape) + 1;
      return { shape, min: point(count, -0.5), max: point(count, 0.5) };
    }
  }
}

/** Moves and scales patches to take the place of a domain of this size and middle. */
export function fitted(geometry: PatchesInput, size: number, middle: number[]): PatchesInput {
  const all = geometry.patches.flatMap(({ points }) => points);
  const [min, max] = [Math.min, Math.max].map((pick) =>
    all.reduce((best, point) => best.map((at, c) => pick(at, point[c]))),
  );
  const scale = size / Math.max(...max.map((high, c) => high - min[c]));
  const place = (point: number[]) => point.map((at, c) => middle[c] + scale * (at - (min[c] + max[c]) / 2));
  const patches = geometry.patches.map((patch) => ({ ...patch, points: patch.points.map(place) }));
  return { patches, boundaries: geometry.boundaries };
}

/** About as many unknowns as before. */
function elementsFor({ patches }: PatchesInput): number {
  const count = patches[0].degrees.length;
  const before = dimension.peek() === 1 ? 48 ** 2 : (loaded.peek()?.dofs ?? 48 ** 2);
  const each = (before / patches.length) ** (1 / count);
  return Math.max(2, Math.round(count === 1 ? Math.min(each, 256) : each - 3));
}

/** Changes the geometry, and with it whatever in the problem would not fit the new one. */
export async function replaceGeometry(
  written: Problem["geometry"],
  geometry: ShapeInput | PatchesInput,
): Promise<void> {
  const patches = toPatches(geometry);
  const names = ["all", ...Object.keys(patches.boundaries ?? {})];
  const changes: Change[] = [
    [["geometry"], written],
    [["mesh", "elements"], elementsFor(patches)],
  ];
  // An example's words are about its own domain.
  if (exampleName.peek()) changes.push([["name"], `${running.peek()?.name} (adapted)`], [["description"], undefined]);
  exampleName.value = undefined;
  const dropped: string[] = [];
  const drop = (path: string[], what: string): void => {
    if (valueAt(path) === undefined) return;
    changes.push([path, undefined]);
    dropped.push(what);
  };
  const degree = valueAt(["mesh", "degree"]);
  if (Array.isArray(degree)) changes.push([["mesh", "degree"], Math.max(...degree)]);
  for (const species of keysAt(["species"])) {
    const path = ["species", species, "boundary"];
    for (const name of keysAt(path))
      if (!names.includes(name)) drop([...path, name], `the condition for ${species} on "${name}"`);
    drop(["species", species, "exact"], `the exact solution for ${species}`);
  }
  drop(["output", "probes"], "the probes");
  const velocity = valueAt(["velocity"]);
  if (Array.isArray(velocity))
    changes.push([["velocity"], patches.patches[0].points[0].map((_, c) => velocity[c] ?? 0)]);
  await applyText(textWith(...changes), { carryOn: false });
  if (dropped.length > 0)
    notify({ topic: "adapted", tone: "info", text: `Left out for the new domain: ${dropped.join(", ")}.` });
}
