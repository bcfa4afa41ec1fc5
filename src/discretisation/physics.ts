import { evaluate } from "../expression/evaluate.ts";
import { reads } from "../expression/inspect.ts";
import type { Expression, Scope } from "../expression/tree.ts";
import { evaluatePatch } from "../geometry/evaluate.ts";
import type { Domain } from "../geometry/types.ts";
import type { Condition, Model } from "../problem/model.ts";

export interface Diffusion {
  /** One scalar, or a matrix row by row. */
  entries: Expression[];
  /** Whether it is a scalar that only the parameters decide, and so multiplies the stored stiffness matrix. */
  uniform: boolean;
}

/** The model's coefficients for scaled coordinates. The expressions still read the physical position. */
export interface Physics {
  reactions: Expression[];
  diffusions: Diffusion[];
  velocity?: Expression[];
  conditions: Condition[][];
  /** Whether there is a flow, from the problem or from the host. */
  advects: boolean;
  /** Whether any coefficient but the reaction reads the species, which must then be extrapolated. */
  nonlinear: boolean;
  /** Whether anything reads the time. */
  unsteady: boolean;
}

export function conditionExpressions(condition: Condition): Expression[] {
  return condition.kind === "robin" ? [condition.coefficient, condition.ambient] : [condition.value];
}

function scaled(expression: Expression, factor: number): Expression {
  if (factor === 1) return expression;
  if (expression.kind === "number") return { kind: "number", value: expression.value * factor };
  return { kind: "binary", operator: "*", left: { kind: "number", value: factor }, right: expression };
}

function scaledCondition(condition: Condition, length: number): Condition {
  if (condition.kind === "flux") return { ...condition, value: scaled(condition.value, 1 / length) };
  if (condition.kind === "robin") return { ...condition, coefficient: scaled(condition.coefficient, 1 / length) };
  return condition;
}

export function physicsOf(model: Model, length: number, hostVelocity: boolean): Physics {
  const diffusions = model.species.map(({ diffusion }) => {
    const entries = [diffusion].flat(2).map((entry) => scaled(entry, length ** -2));
    const varies = (["coordinate", "time", "species", "random"] as const).some((kind) => reads(entries, kind));
    return { entries, uniform: !varies && !Array.isArray(diffusion) };
  });
  const velocity = hostVelocity ? undefined : model.velocity?.map((component) => scaled(component, 1 / length));
  const reactions = model.species.map(({ reaction }) => reaction);
  const conditions = model.species.map((species) => species.conditions.map((one) => scaledCondition(one, length)));
  const coefficients = [
    ...diffusions.flatMap(({ entries }) => entries),
    ...(velocity ?? []),
    ...conditions.flat().flatMap(conditionExpressions),
  ];
  return {
    reactions,
    diffusions,
    velocity,
    conditions,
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
