import { binary, conditional, number, unary } from "../expression/build.ts";
import { differentiate } from "../expression/differentiate.ts";
import { evaluate } from "../expression/evaluate.ts";
import { isZero, reads } from "../expression/inspect.ts";
import type { Expression, Scope } from "../expression/tree.ts";
import { evaluatePatch } from "../geometry/evaluate.ts";
import type { Domain } from "../geometry/types.ts";
import type { Condition, Model } from "../problem/model.ts";
import { LARGEST_VALUE } from "./thresholds.ts";

export interface Diffusion {
  /** One scalar, or a matrix row by row. */
  entries: Expression[];
  /** Whether it is a scalar that only the parameters decide, and so multiplies the stored stiffness matrix. */
  uniform: boolean;
}

/**
 * A boundary condition as the kernels take it. Either u = value, or the flux is value + transfer (u* - u), where the
 * expressions are evaluated at u*, an extrapolation of the state.
 */
export interface BoundaryLaw {
  fixed: boolean;
  value: Expression;
  transfer?: Expression;
}

/** The model's coefficients for scaled coordinates. The expressions still read the physical position. */
export interface Physics {
  reactions: Expression[];
  diffusions: Diffusion[];
  velocity?: Expression[];
  /** By species and condition. */
  laws: BoundaryLaw[][];
  /** Whether there is a flow, from the problem or from the host. */
  advects: boolean;
  /** Whether any coefficient but the reaction reads the species, which must then be extrapolated. */
  nonlinear: boolean;
  /** Whether anything reads the time. */
  unsteady: boolean;
}

/** The value, and then the transfer if there is one. */
export function lawExpressions({ value, transfer }: BoundaryLaw): Expression[] {
  return transfer ? [value, transfer] : [value];
}

function scaled(expression: Expression, factor: number): Expression {
  return factor === 1 ? expression : binary("*", number(factor), expression);
}

function lawOf(condition: Condition, index: number, length: number): BoundaryLaw {
  if (condition.kind === "dirichlet") return { fixed: true, value: condition.value };
  const own = { kind: "species", index } as const;
  if (condition.kind === "robin") {
    const transfer = scaled(condition.coefficient, 1 / length);
    return { fixed: false, value: binary("*", transfer, binary("-", condition.ambient, own)), transfer };
  }
  // A flux that falls as its species rises, as an uptake does, would be unstable if it were only extrapolated.
  const value = scaled(condition.value, 1 / length);
  const fall = unary("negate", differentiate(value, own));
  const usable = binary("&&", binary(">", fall, number(0)), binary("<", fall, number(LARGEST_VALUE)));
  return { fixed: false, value, transfer: isZero(fall) ? undefined : conditional(usable, fall, number(0)) };
}

export function physicsOf(model: Model, length: number, hostVelocity: boolean): Physics {
  const diffusions = model.species.map(({ diffusion }) => {
    const entries = [diffusion].flat(2).map((entry) => scaled(entry, length ** -2));
    const varies = (["coordinate", "time", "species", "random"] as const).some((kind) => reads(entries, kind));
    return { entries, uniform: !varies && !Array.isArray(diffusion) };
  });
  const velocity = hostVelocity ? undefined : model.velocity?.map((component) => scaled(component, 1 / length));
  const reactions = model.species.map(({ reaction }) => reaction);
  const laws = model.species.map(({ conditions }, s) => conditions.map((condition) => lawOf(condition, s, length)));
  const coefficients = [
    ...diffusions.flatMap(({ entries }) => entries),
    ...(velocity ?? []),
    ...model.species
      .flatMap(({ conditions }) => conditions)
      .flatMap((condition) =>
        condition.kind === "robin" ? [condition.coefficient, condition.ambient] : [condition.value],
      ),
  ];
  return {
    reactions,
    diffusions,
    velocity,
    laws,
    advects: hostVelocity || velocity !== undefined,
    nonlinear: reads(coefficients, "species"),
    unsteady: reads([...reactions, ...coefficients], "time"),
  };
}

/** The entries whose mean is a diffusion's size: the scalar itself, or the matrix's diagonal. */
export function diagonalEntries({ entries }: Pick<Diffusion, "entries">): Expression[] {
  const side = Math.round(Math.sqrt(entries.length));
  return entries.filter((_, i) => i % (side + 1) === 0);
}

const SAMPLES = 64;
/** Irrational strides that spread samples evenly over a cube. */
const STRIDES = [0.8191725134, 0.6710436067, 0.5497004779];

/** The initial data at points spread over the domain. */
export function initialSamples(model: Model, domain: Domain, parameters: number[]): Scope[] {
  return Array.from({ length: SAMPLES }, (_, point) => {
    const patch = domain.patches[Math.floor((point * domain.patches.length) / SAMPLES)];
    const place = patch.degrees.map((_, k) => (0.5 + point * STRIDES[k]) % 1);
    const scope = { position: evaluatePatch(patch, place).position, parameters, point, time: 0 };
    return { ...scope, species: model.species.map(({ initial }) => evaluate(initial, scope)) };
  });
}

/** Per species, the diffusion itself if it is uniform, and else its mean over the initial data, for the preconditioner. */
export function typicalDiffusions(physics: Physics, model: Model, domain: Domain, parameters: number[]): number[] {
  let samples: Scope[] | undefined;
  return physics.diffusions.map((diffusion) => {
    if (diffusion.uniform) return evaluate(diffusion.entries[0], { parameters });
    samples ??= initialSamples(model, domain, parameters);
    const values = samples.flatMap((scope) => diagonalEntries(diffusion).map((entry) => evaluate(entry, scope)));
    const usable = values.filter((value) => value >= 0 && Number.isFinite(value));
    return usable.reduce((sum, value) => sum + value, 0) / (usable.length || 1);
  });
}
