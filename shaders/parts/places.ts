import { localKnots } from "../../src/discretisation/quadrature.ts";
import { tracingNeeds } from "../../src/discretisation/tracing.ts";
import { product } from "../../src/geometry/vector.ts";
import { runningTotals, type Layout } from "../layout.ts";
import { unroll } from "../template.ts";
import { patchSearch } from "./patches.ts";

/** Where each field starts in a departure point's record, which begins with its element's number and its offsets. */
export function departureFields(layout: Layout): {
  shift?: number;
  gap?: number;
  inside?: number;
  exit?: number;
  count: number;
} {
  const { shift, exits } = tracingNeeds(layout.discretisation);
  const [first, width] = [1 + layout.dimension, layout.discretisation.space.domain.physicalDimension];
  if (exits)
    return {
      shift: first,
      gap: first + width,
      inside: first + 2 * width,
      exit: first + 2 * width + 1,
      count: first + 2 * width + 2,
    };
  return shift ? { shift: first, count: first + width } : { count: first };
}

/** WGSL for the index of a field of the record of point `within` of the chunk's layer `index`. */
export function departureIndex(layout: Layout, field: number): string {
  return `((member() * ${departureFields(layout).count}u + ${field}u) * ${layout.pointsPerLayer}u + within) * job.y + index`;
}

/** The Cox-de Boor recurrence on an element's own knots. */
function basisFunction(layout: Layout, k: number): string {
  const degree = layout.degrees[k];
  const table = layout.perAxis(k, ({ axis }) => layout.tables.reals(axis.knots, () => localKnots(axis)));
  const level = (n: number): string =>
    unroll(n, (a) => {
      const [left, right] = [`knot${degree + a - n}`, `knot${degree + a}`];
      return `{
      let share = ${n === 1 ? "1.0" : `basis.values[${a}] / (${right} - ${left})`};
      basis.values[${a}] = ${a > 0 ? "carried + " : ""}(${right} - t) * share;
      carried = (t - ${left}) * share;
      ${n === degree ? `basis.slopes[${a}] -= ${degree} * share; basis.slopes[${a + 1}] = ${degree} * share;` : ""}
    }`;
    }) + `\nbasis.values[${n}] = carried;`;
  return `struct Basis${k} { values: array<f32, ${degree + 1}>, slopes: array<f32, ${degree + 1}>, first: u32 }
fn basis${k}(part: u32, element: u32, t: f32) -> Basis${k} {
  let knots = ${table} + element * ${2 * degree}u;
  ${unroll(2 * degree, (i) => `let knot${i} = ${i === degree - 1 ? "0.0" : i === degree ? "1.0" : `real(knots + ${i}u)`};`)}
  var basis: Basis${k};
  var carried = 0.0;
  ${unroll(degree, (below) => level(below + 1))}
  basis.first = tables[${layout.perAxis(k, ({ axis }) => layout.tables.wholes(axis.first))} + element];
  return basis;
}`;
}

/**
 * Sums `terms`, WGSL that reads `local`, against the B-splines at `place`, into variables of the same names. With
 * `slopes`, `${name}Slope${k}` gets the derivative by the offset along direction k.
 */
export function sumAtPlace(
  layout: Layout,
  terms: { name: string; type: string; value: string }[],
  slopes: boolean,
): string {
  const { dimension, degrees } = layout;
  const top = dimension - 1;
  const variable = (name: string, level: number, kind: number): string =>
    `${name}${kind < 0 ? "" : `Slope${kind}`}${level === top ? "" : `_${level}`}`;
  const each = (level: number, code: (term: (typeof terms)[number], kind: number) => string): string =>
    terms.map((term) => unroll(slopes ? level + 2 : 1, (i) => code(term, i - 1))).join("\n");
  const sum = (k: number): string => {
    const step = (a: string): string => `
      let index${k} = ${layout.wrapped(k, `along${k}.first + ${a}`)}${k < top ? ` + ${layout.size(k)} * index${k + 1}` : ""};
      ${k > 0 ? sum(k - 1) : `let local = ${layout.perPatch(({ localOffset }) => localOffset)} + index0;`}
      ${k > 0 ? "" : terms.map(({ name, value }) => `let ${variable(name, -1, -1)} = ${value};`).join("\n")}
      ${each(k, ({ name }, kind) => {
        const factor = `along${k}.${kind === k ? "slopes" : "values"}[${a}]`;
        return `${variable(name, k, kind)} += ${factor} * ${variable(name, k - 1, kind === k ? -1 : kind)};`;
      })}`;
    return `${each(k, ({ name, type }, kind) => `var ${variable(name, k, kind)} = ${type}();`)}
      ${k === 0 ? unroll(degrees[0] + 1, (a) => `{${step(`${a}u`)}}`) : `for (var a${k} = 0u; a${k} <= ${degrees[k]}u; a${k}++) {${step(`a${k}`)}}`}`;
  };
  return `let part = place.part;
  ${unroll(dimension, (k) => `var along${k} = basis${k}(part, place.element[${k}], place.offset[${k}]);`)}
  ${sum(top).replaceAll("_-1", "Term")}`;
}

/** A place is an element and an offset within it, which f32 holds equally well on any mesh. */
export function places(layout: Layout): string {
  const { space } = layout.discretisation;
  const offsets = runningTotals(space.patches.map(({ axes }) => product(axes.map(({ elements }) => elements))));
  const elements = (k: number): string => layout.perAxis(k, ({ axis }) => axis.elements);
  return `struct Place { part: u32, element: vec3u, offset: vec3f }
${patchSearch(layout, "findElement", offsets)}
${unroll(layout.dimension, (k) => basisFunction(layout, k))}

fn elementsOf(part: u32) -> vec3u { return vec3u(${unroll(3, elements, ", ")}); }

fn elementNumber(place: Place) -> u32 {
  let part = place.part;
  let count = elementsOf(part);
  let e = place.element;
  return ${layout.perPatch(({ elementOffset }) => elementOffset)} + e.x + count.x * (e.y + count.y * e.z);
}

fn placeIn(number: u32, offset: vec3f) -> Place {
  let found = findElement(number);
  let count = elementsOf(found.x);
  let line = found.y / count.x;
  return Place(found.x, vec3u(found.y % count.x, line % count.y, line / count.y), offset);
}`;
}

/** `fn fieldAt`: u + factor * vector, less `datum`. Taking a datum from nearby keeps small differences exact. */
export function fieldAt(layout: Layout): string {
  const { rational } = layout.discretisation.space;
  const difference = `levelAt(slab * DOFS + ${layout.global("local")}, vector, factor, datum)`;
  const weight = { name: "weight", type: "f32", value: layout.weighed("local", "1.0") };
  const field = { name: "field", type: "V", value: `${rational ? "weightTerm * " : ""}${difference}` };
  return `fn levelAt(at: u32, vector: u32, factor: f32, datum: V) -> V {
  return (state[at] - datum) + multiple(factor, vector + at);
}

fn fieldAt(place: Place, slab: u32, vector: u32, factor: f32, datum: V) -> V {
  ${sumAtPlace(layout, rational ? [weight, field] : [field], false)}
  return field${rational ? " / weight" : ""};
}`;
}
