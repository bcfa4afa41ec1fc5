import { emitWgsl } from "../../src/expression/emit-wgsl.ts";
import type { Emitted, Expression, Variable } from "../../src/expression/tree.ts";
import type { Layout } from "../layout.ts";
import { float, unroll } from "../template.ts";

/** The problem's expressions as WGSL functions. `x` is scaled, and `time` counts from the stage's. */
const POINTWISE = "u: Species, x: vec3f, time: f32, point: u32";

function emit(layout: Layout, expressions: Expression[]): Emitted {
  const name = (variable: Variable): string => {
    if (variable.kind === "coordinate") return `x[${variable.axis}] * ${float(layout.discretisation.scaling.length)}`;
    if (variable.kind === "normal") return `normal[${variable.axis}]`;
    if (variable.kind === "species") return layout.lane("u", variable.index);
    if (variable.kind !== "parameter") return "time";
    return `constant(${layout.physics.firstHoisted + (variable.index >> 2)}u)[${variable.index & 3}]`;
  };
  return emitWgsl(expressions, name, "e");
}

export function ratesFunction(layout: Layout): string {
  const { statements, results } = emit(layout, layout.physics.reactions);
  return `fn rates(${POINTWISE}) -> Species {
  ${statements}
  return ${layout.pack((s) => results[s])};
}`;
}

export function velocityFunction(layout: Layout): string {
  const { statements, results } = emit(layout, layout.physics.velocity ?? []);
  return `fn velocity(${POINTWISE}) -> vec3f {
  ${statements}
  return vec3f(${unroll(3, (c) => results[c] ?? "0", ", ")});
}`;
}

/** `fn diffusion${s}` gives an f32 for a scalar, and a mat3x3f for a matrix. */
export function diffusionFunction(layout: Layout, species: number): string {
  const { statements, results } = emit(layout, layout.physics.diffusions[species]);
  const side = Math.round(Math.sqrt(results.length));
  const entry = (i: number): string =>
    i % 3 < side && i < 3 * side ? results[Math.floor(i / 3) * side + (i % 3)] : "0";
  return `fn diffusion${species}(${POINTWISE}) -> ${side === 1 ? "f32" : "mat3x3f"} {
  ${statements}
  return ${side === 1 ? results[0] : `mat3x3f(${unroll(9, entry, ", ")})`};
}`;
}

/** The `BoundaryLaw` at a boundary point: `fn isFixed${s}`, and `fn law${s}` for its value and transfer. */
export function lawFunctions(layout: Layout, species: number): string {
  const { boundary, physics } = layout.discretisation;
  const option = (i: number): string => {
    const { statements, results } = emit(layout, layout.physics.laws[species][i]);
    return `if (condition == ${i}u) {
    ${statements}
    return vec2f(${results[0]}, ${results[1] ?? 0});
  }`;
  };
  const isFixed = physics.laws[species].flatMap(({ fixed }, i) => (fixed ? [` || condition == ${i}u`] : []));
  const read = `let condition = tables[${layout.tables.wholes(boundary!.species[species].conditions)}u + point];`;
  return `fn isFixed${species}(point: u32) -> bool {
  ${read}
  return false${isFixed.join("")};
}
fn law${species}(${POINTWISE}, normal: vec3f) -> vec2f {
  ${read}
  ${unroll(physics.laws[species].length, option)}
  return vec2f();
}`;
}

/** WGSL for a vec3f from a table with three numbers per entry. */
export function tableVector({ tables }: Layout, values: Float64Array, index: string): string {
  return `vec3f(${unroll(3, (c) => `real(${tables.reals(values) + c}u + 3u * ${index})`, ", ")})`;
}
