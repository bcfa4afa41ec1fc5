import { SUBSTEP, type StageForm } from "../../src/discretisation/substeps.ts";
import type { Expression } from "../../src/expression/tree.ts";
import { LIMITS } from "../../src/limits.ts";
import { LARGEST_VALUE } from "../../src/discretisation/thresholds.ts";
import { emitPointwise, generate, readParameters, unroll } from "./generate.ts";

/** The reaction at one point. Numbers pass through the arrays, since arguments that are doubles would be boxed. */
export class Reaction {
  readonly parameters: Float64Array;
  /** Per species: the state, the increment on it, and the size below which errors count as absolute. */
  readonly values: Float64Array;
  readonly increments: Float64Array;
  readonly floors: Float64Array;
  /** The time to start at, the duration, the position at the start, and its rate of change. */
  readonly path = new Float64Array(8);

  /** increments = f(values), at the start of the path. */
  readonly rates: (point: number) => void;
  /**
   * Carries values + increments along the path by RK4 and updates the increments, leaving the species in the bit mask
   * `held` as they are. Returns -1, or the species that needed too many sub-steps.
   */
  readonly flow: (point: number, held: number) => number;

  constructor(reactions: Expression[], parameterCount: number, mode: StageForm) {
    this.parameters = new Float64Array(parameterCount);
    this.values = new Float64Array(reactions.length);
    this.increments = new Float64Array(reactions.length);
    this.floors = new Float64Array(reactions.length);
    const { parameters, values, increments, floors, path } = this;
    const bindings = { parameters, values, increments, floors, path };
    this.rates = generate(ratesSource(reactions), bindings);
    this.flow = generate(flowSource(reactions, mode), bindings);
  }

  /** `magnitudes` holds each species' largest value. */
  prepare(parameters: number[], magnitudes: number[]): void {
    this.parameters.set(parameters);
    const least = SUBSTEP.crossShare * Math.max(...magnitudes);
    magnitudes.forEach((magnitude, s) => (this.floors[s] = SUBSTEP.floorShare * Math.max(magnitude, least) + 1e-30));
  }
}

function ratesSource(reactions: Expression[]): string {
  const { statements, results } = emitPointwise(reactions, "u", "e");
  return `return (point) => {
    ${readParameters(reactions)}
    const time = path[0], x0 = path[2], x1 = path[3], x2 = path[4];
    ${unroll(reactions.length, (s) => `const u${s} = values[${s}];`)}
    ${statements}
    ${unroll(reactions.length, (s) => `increments[${s}] = ${results[s]};`)}
  };`;
}

function flowSource(reactions: Expression[], { substeps, tolerance }: StageForm): string {
  const each = (code: (s: number) => string, separator?: string): string => unroll(reactions.length, code, separator);
  const { statements, results } = emitPointwise(reactions, "y", "e");
  const slope = (name: string, elapsed: string, increment: (s: number) => string): string => `{
    const along = ${elapsed}, time = start + along;
    ${unroll(3, (c) => `const x${c} = from${c} + along * velocity${c};`)}
    ${each((s) => `const y${s} = u${s} + (${increment(s)});`)}
    ${statements}
    ${each((s) => `${name}_${s} = held & ${1 << s} ? 0 : ${results[s]};`)}
  }`;
  const rk4 = `
    ${slope("k2", "done + h / 2", (s) => `d${s} + h / 2 * k1_${s}`)}
    ${slope("k3", "done + h / 2", (s) => `d${s} + h / 2 * k2_${s}`)}
    ${slope("k4", "done + h", (s) => `d${s} + h * k3_${s}`)}
    ${each((s) => `const next${s} = d${s} + h / 6 * (k1_${s} + 2 * (k2_${s} + k3_${s}) + k4_${s});`)}`;
  const fixed = `
    const h = duration / ${substeps};
    for (let n = 0; n < ${substeps}; n++, done += h) {
      ${slope("k1", "done", (s) => `d${s}`)}
      ${rk4}
      ${each((s) => `d${s} = next${s};`)}
    }`;
  const controlled = `
    ${slope("k1", "0", (s) => `d${s}`)}
    if (!(${each((s) => `Math.abs(k1_${s})`, " + ")} < ${LARGEST_VALUE})) {
      ${each((s) => `increments[${s}] = Math.abs(k1_${s}) < ${LARGEST_VALUE} ? 0 : NaN;`)}
      return -1;
    }
    let h = duration;
    for (let n = 0; ; n++) {
      const last = h >= duration - done;
      if (last) h = duration - done;
      ${rk4}
      ${slope("k5", "done + h", (s) => `next${s}`)}
      let error = 0, worst = 0;
      ${each(
        (s) => `const miss${s} = h / 6 * Math.abs(k4_${s} - k5_${s});
        const size${s} = Math.abs(u${s} + next${s}) + floors[${s}];
        const fastest${s} = Math.abs(k1_${s}) > Math.abs(k2_${s}) ? Math.abs(k1_${s}) : Math.abs(k2_${s});
        const stable${s} = ${SUBSTEP.ofChange} * h * fastest${s} + ${SUBSTEP.noise.f64} * size${s};
        const allowed${s} = stable${s} < ${tolerance} * size${s} ? stable${s} : ${tolerance} * size${s};
        if (!(miss${s} <= error * allowed${s}) || allowed${s} > ${LARGEST_VALUE}) {
          error = allowed${s} < ${LARGEST_VALUE} && miss${s} < ${LARGEST_VALUE} ? miss${s} / allowed${s} : Infinity;
          worst = ${s};
        }`,
      )}
      if (error <= 1) {
        ${each((s) => `d${s} = next${s}; k1_${s} = k5_${s};`)}
        if (last) break;
        done += h;
      }
      if (n + 1 >= ${LIMITS.reactionSubsteps}) return worst;
      h *= Math.min(${SUBSTEP.growthLimit}, Math.max(${SUBSTEP.shrinkLimit}, ${SUBSTEP.safety} / Math.sqrt(Math.sqrt(error))));
    }`;
  return `return (point, held) => {
    ${readParameters(reactions)}
    const start = path[0], duration = path[1];
    ${unroll(3, (c) => `const from${c} = path[${2 + c}], velocity${c} = path[${5 + c}];`)}
    let done = 0;
    ${each((s) => `const u${s} = values[${s}]; let d${s} = increments[${s}], ${unroll(5, (k) => `k${k + 1}_${s} = 0`, ", ")};`)}
    ${substeps === undefined ? controlled : fixed}
    ${each((s) => `increments[${s}] = d${s};`)}
    return -1;
  };`;
}
