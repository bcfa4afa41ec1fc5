import type { Discretisation } from "../../src/discretisation/discretisation.ts";
import type { AxisRule } from "../../src/discretisation/quadrature.ts";
import type { StageForm } from "../../src/discretisation/substeps.ts";
import type { Stage, Term } from "../backend.ts";
import { emitPointwise, generate, readParameters, unroll } from "./generate.ts";
import { Lines } from "./lines.ts";
import type { Reaction } from "./reaction.ts";

/** One member's part in a load. All vectors are local, one per species. */
export interface LoadFields {
  state: Float64Array[];
  /** Per term: the vector of its offset, without the factor. */
  offsets: (Float64Array[] | undefined)[];
  out: Float64Array[];
}

/** Where RK4 ran out of sub-steps. */
export interface StiffPoint {
  point: number;
  species: number;
}

type LineKernel = (rule: AxisRule, firstPoint: number) => StiffPoint | undefined;

const TERM_NUMBERS = 5;

/** The load of a stage without a flow: out_i = sum over points of weight R_i (sum of the terms - u). */
export class RestingLoad {
  private readonly discretisation: Discretisation;
  private readonly mode: StageForm;
  private readonly reaction: Reaction;
  private readonly lines: Lines;
  private readonly kernels = new Map<string, LineKernel>();
  /** Contracted lines and weighed vectors, by species: the state, then each term's offset. */
  private readonly inputs: Float64Array[][];
  private readonly weighed: Float64Array[][];
  private readonly outputs: Float64Array[];
  private readonly numbers = new Float64Array(2 * TERM_NUMBERS);

  constructor(discretisation: Discretisation, mode: StageForm, reaction: Reaction) {
    const { space, physics } = discretisation;
    this.discretisation = discretisation;
    this.mode = mode;
    this.reaction = reaction;
    this.lines = new Lines(discretisation);
    const perSpecies = (make: () => Float64Array): Float64Array[] => physics.reactions.map(make);
    this.inputs = [0, 1, 2].map(() => perSpecies(() => this.lines.functionBuffer()));
    this.weighed = [0, 1, 2].map(() => perSpecies(() => new Float64Array(space.rational ? space.localSize : 0)));
    this.outputs = perSpecies(() => this.lines.functionBuffer());
  }

  assemble({ time, terms }: Stage, { state, offsets, out }: LoadFields): StiffPoint | undefined {
    const { lines, inputs, outputs } = this;
    terms.forEach(({ weight, offset, span, start = -span, duration = 0, rate = 0 }, t) =>
      this.numbers.set([weight, offset?.[0] ?? 0, time + start, duration, rate], t * TERM_NUMBERS),
    );
    const key = terms.map(({ offset, duration, rate }) => [offset, duration, rate].map(Boolean)).join();
    if (!this.kernels.has(key)) this.kernels.set(key, this.generateKernel(terms));
    const kernel = this.kernels.get(key)!;
    const sources = [state, ...offsets].flatMap((vectors = [], v) =>
      vectors.map((vector, s) => ({ local: lines.weigh(vector, this.weighed[v][s]), line: inputs[v][s] })),
    );
    let stiff: StiffPoint | undefined;
    for (const vector of out) vector.fill(0);
    lines.forEach(() => {
      if (stiff) return;
      for (let n = 0; n < sources.length; n++) lines.contract(sources[n].local, sources[n].line);
      stiff = kernel(lines.patch.rules[0], lines.firstPoint);
      for (let s = 0; s < out.length; s++) lines.expand(outputs[s], out[s]);
    });
    for (const vector of out) lines.weigh(vector, vector);
    return stiff;
  }

  private generateKernel(terms: readonly Term[]): LineKernel {
    const { physics, pointGeometry, patches, scaling } = this.discretisation;
    const { order, axis } = patches[0].rules[0];
    const width = axis.degree + 1;
    const each = (code: (s: number) => string): string => unroll(physics.reactions.length, code);
    const vectors = [0, ...terms.flatMap(({ offset }, t) => (offset ? [t + 1] : []))];
    const field = (v: number, s: number): string =>
      `(${unroll(width, (a) => `b${a} * c${v}_${s}_${a}`, " + ")})${pointGeometry.inverseWeight ? " * inverse" : ""}`;
    const { statements, results } = emitPointwise(physics.reactions, "y", "e");
    const react = ({ duration, rate }: Term, t: number): string => {
      if (!this.mode.integrated && rate) {
        return `const time = start${t};
          ${each((s) => `const y${s} = u${s} + v${s};`)}
          ${statements}
          ${each((s) => `total${s} += rate${t} * ${results[s]};`)}`;
      }
      if (!duration) return "";
      return `path[0] = start${t}; path[1] = duration${t};
        ${each((s) => `values[${s}] = u${s} + v${s}; increments[${s}] = 0;`)}
        const species = flow(point, 0);
        if (species >= 0) return { point, species };
        ${each((s) => `total${s} += weight${t} * increments[${s}];`)}`;
    };
    const { parameters, values, increments, path, flow } = this.reaction;
    return generate(
      `return ({ axis: { elements, first }, values: basis }, point) => {
        ${vectors.map((v) => each((s) => `const input${v}_${s} = inputs[${v}][${s}];`)).join("\n")}
        ${each((s) => `const output${s} = outputs[${s}];`)}
        const { weight: weights, inverseWeight, position } = pointGeometry;
        ${unroll(pointGeometry.position.length, (c) => `const position${c} = position[${c}];`)}
        ${readParameters(physics.reactions)}
        ${terms.map((_, t) => ["weight", "factor", "start", "duration", "rate"].map((name, i) => `const ${name}${t} = numbers[${t * TERM_NUMBERS + i}];`).join("")).join("\n")}
        for (let element = 0, at = 0; element < elements; element++) {
          const i = first[element];
          ${vectors.map((v) => each((s) => unroll(width, (a) => `const c${v}_${s}_${a} = input${v}_${s}[i + ${a}];`))).join("\n")}
          ${each((s) => unroll(width, (a) => `let sum${s}_${a} = -0;`))}
          for (let q = 0; q < ${order}; q++, point++, at += ${width}) {
            ${unroll(width, (a) => `const b${a} = basis[at + ${a}];`)}
            ${pointGeometry.inverseWeight ? "const inverse = inverseWeight[point];" : ""}
            ${unroll(3, (c) =>
              c < pointGeometry.position.length
                ? `const x${c} = origin[${c}] + length * position${c}[point]; path[${2 + c}] = x${c};`
                : `const x${c} = 0;`,
            )}
            ${each((s) => `const u${s} = ${field(0, s)}; let total${s} = -0;`)}
            ${terms
              .map(
                (term, t) => `{
                ${each((s) => (term.offset ? `const v${s} = factor${t} * ${field(t + 1, s)}; total${s} += weight${t} * v${s};` : `const v${s} = -0;`))}
                ${react(term, t)}
              }`,
              )
              .join("\n")}
            const weight = weights[point];
            ${each((s) => `total${s} *= weight; ${unroll(width, (a) => `sum${s}_${a} += b${a} * total${s};`)}`)}
          }
          ${each((s) => unroll(width, (a) => `output${s}[i + ${a}] += sum${s}_${a};`))}
        }
      };`,
      {
        ...{ inputs: this.inputs, outputs: this.outputs, numbers: this.numbers, pointGeometry },
        ...{ origin: scaling.origin, length: scaling.length, parameters, values, increments, path, flow },
      },
    );
  }
}
