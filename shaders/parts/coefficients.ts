import { emitWgsl } from "../../src/expression/emit-wgsl.ts";
import type { Emitted, Expression, Variable } from "../../src/expression/tree.ts";
import type { Layout } from "../layout.ts";
import { float, unroll } from "../template.ts";

/** The problem's expressions as WGSL functions. `x` is scaled, and `time` counts from the stage's. */
const POINTWISE = "u: Species, x: vec3f, time: f32, point: u32";

export const CONDITION_KINDS = { dirichlet: 1, flux: 2, robin: 3 } as const;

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

/**
 * `fn conditionKind${s}(point)` gives one of CONDITION_KINDS at a boundary point, or 0 for zero flux.
 * `fn condition${s}` gives its value, or the Robin coefficient and the ambient value.
 */
export function conditionFunctions(layout: Layout, species: number): string {
  const { boundary, physics } = layout.discretisation;
  const index = `tables[${layout.tables.wholes(boundary!.species[species].conditions)}u + point]`;
  const cases = (body: (i: number) => string): string =>
    `switch (${index}) { ${unroll(physics.conditions[species].length, (i) => `case ${i}u { ${body(i)} }`)} default {} }`;
  const data = (i: number): string => {
    const { statements, results } = emit(layout, layout.physics.conditions[species][i]);
    return `${statements}\nreturn vec2f(${results[0]}, ${results[1] ?? 0});`;
  };
  return `fn conditionKind${species}(point: u32) -> u32 {
  ${cases((i) => `return ${CONDITION_KINDS[physics.conditions[species][i].kind]}u;`)}
  return 0u;
}
fn condition${species}(${POINTWISE}, normal: vec3f) -> vec2f {
  ${cases(data)}
  return vec2f();
}`;
}

/** WGSL for a vec3f from a table with three numbers per entry. */
export function tableVector({ tables }: Layout, values: Float64Array, index: string): string {
  return `vec3f(${unroll(3, (c) => `real(${tables.reals(values) + c}u + 3u * ${index})`, ", ")})`;
}
