import type { Discretisation } from "../../src/discretisation/discretisation.ts";
import type { StageForm } from "../../src/discretisation/substeps.ts";
import type { Stage, Term } from "../backend.ts";
import type { Coefficients } from "./coefficients.ts";
import { RECORD } from "./departures.ts";
import { Lines } from "./lines.ts";
import type { Reaction } from "./reaction.ts";
import type { LoadFields, StiffPoint } from "./resting-load.ts";
import { createSampler, interleave, type Sampler } from "./sampler.ts";

/** A term with its defaults filled in, its level laid out for a sampler, and its departure points. */
interface TracedTerm extends Required<Omit<Term, "offset" | "keptAs">> {
  time: number;
  level: Float64Array;
  records: Float64Array;
}

/** The load of a stage with a flow: as `RestingLoad`, with each term taken at its departure point. */
export class AdvectedLoad {
  private readonly discretisation: Discretisation;
  private readonly mode: StageForm;
  private readonly reaction: Reaction;
  private readonly coefficients: Coefficients;
  private readonly stride: number;
  private readonly lines: Lines;
  private readonly sample: Sampler;
  private readonly levels: Float64Array[] = [];
  private readonly weighed: Float64Array[];
  private readonly line: Float64Array;
  private readonly totals: Float64Array[];
  /** The displacement from the arrival point to where the path starts. */
  private readonly reach = new Float64Array(3);

  constructor(
    discretisation: Discretisation,
    { mode, reaction, coefficients }: { mode: StageForm; reaction: Reaction; coefficients: Coefficients },
    recordStride: number,
  ) {
    const { physics, space } = discretisation;
    this.discretisation = discretisation;
    this.mode = mode;
    this.reaction = reaction;
    this.coefficients = coefficients;
    this.stride = recordStride;
    this.lines = new Lines(discretisation);
    this.sample = createSampler(discretisation, physics.reactions.length, false);
    this.weighed = physics.reactions.map(() => new Float64Array(space.rational ? space.localSize : 0));
    this.line = this.lines.functionBuffer();
    this.totals = physics.reactions.map(() => this.lines.pointBuffer());
  }

  assemble(stage: Stage, { state, offsets, out }: LoadFields, departures: Float64Array[]): StiffPoint | undefined {
    const { lines, line, totals } = this;
    const { weight: weights, inverseWeight } = this.discretisation.pointGeometry;
    const terms = stage.terms.map(({ weight, offset, span, start = -span, duration = 0, rate = 0 }, t): TracedTerm => {
      const [factor, vectors] = [offset?.[0] ?? 0, offsets[t] ?? state];
      const coefficient = (i: number, s: number): number => state[s][i] + factor * vectors[s][i];
      const level = (this.levels[t] = interleave(this.discretisation, state.length, coefficient, this.levels[t]));
      return { weight, span, start, duration, rate, time: stage.time, level, records: departures[t] };
    });
    const weighed = state.map((vector, s) => lines.weigh(vector, this.weighed[s]));
    let stiff: StiffPoint | undefined;
    for (const vector of out) vector.fill(0);
    lines.forEach(() => {
      const { firstPoint } = lines;
      const { values: basis, parameters } = lines.patch.rules[0];
      totals.forEach((total, s) => {
        lines.contract(weighed[s], line);
        lines.interpolate(line, basis, total);
        for (let i = 0; i < parameters.length; i++) total[i] *= inverseWeight ? -inverseWeight[firstPoint + i] : -1;
      });
      for (const term of terms) stiff ??= this.addTerm(term, firstPoint, parameters.length);
      line.fill(0);
      totals.forEach((total, s) => {
        for (let i = 0; i < parameters.length; i++) total[i] *= weights[firstPoint + i];
        lines.integrate(total, basis, line);
        lines.expand(line, out[s]);
      });
    });
    for (const vector of out) lines.weigh(vector, vector);
    return stiff;
  }

  private addTerm(term: TracedTerm, firstPoint: number, count: number): StiffPoint | undefined {
    const { totals, stride, reach } = this;
    const { values, increments } = this.reaction;
    const { records, weight } = term;
    for (let i = 0, point = firstPoint, at = point * stride; i < count; i++, point++, at += stride) {
      this.sample(records, at, term.level, values);
      if (stride > RECORD.shift) for (let c = 0; c < 3; c++) reach[c] = records[at + RECORD.shift + c];
      const held = stride > RECORD.exit && records[at + RECORD.exit] >= 0 ? this.enter(term, at, point) : 0;
      const crossing = held === 0 ? term.start : -term.span * records[at + RECORD.inside];
      if (this.mode.integrated) {
        const species = this.react(term, point, held, crossing);
        if (species >= 0) return { point, species };
        for (let s = 0; s < totals.length; s++) totals[s][i] += weight * (values[s] + increments[s]);
        continue;
      }
      this.setPath(term, point, crossing, 0);
      this.reaction.rates(point);
      for (let s = 0; s < totals.length; s++) {
        // A value that enters late is carried back to the level's time, so that it reacts only from its entry.
        const lag = held & (1 << s) ? crossing - term.start : 0;
        totals[s][i] += weight * values[s] + (term.rate - weight * lag) * increments[s];
      }
    }
    return undefined;
  }

  /** The species in `held` stay at their boundary values until `crossing`. */
  private react(term: TracedTerm, point: number, held: number, crossing: number): number {
    const { increments, flow } = this.reaction;
    const end = term.start + term.duration;
    const split = Math.min(Math.max(crossing, term.start), end);
    for (let s = 0; s < increments.length; s++) increments[s] = 0;
    if (split > term.start) {
      this.setPath(term, point, term.start, split - term.start);
      const species = flow(point, held);
      if (species >= 0) return species;
    }
    if (end <= split) return -1;
    this.setPath(term, point, split, end - split);
    return flow(point, 0);
  }

  private setPath({ time, span }: TracedTerm, point: number, from: number, duration: number): void {
    const { path } = this.reaction;
    const { pointGeometry, scaling } = this.discretisation;
    path[0] = time + from;
    path[1] = duration;
    for (let c = 0; c < pointGeometry.position.length; c++) {
      const velocity = this.mode.moving ? -this.reach[c] / span : 0;
      const displacement = this.mode.moving ? velocity * from : this.reach[c];
      path[2 + c] = scaling.origin[c] + scaling.length * (pointGeometry.position[c][point] + displacement);
      path[5 + c] = scaling.length * velocity;
    }
  }

  /**
   * For a characteristic that enters through the boundary. A Dirichlet species takes its value at the crossing, and
   * is named in the bit mask returned. Any other is continued from the nearest boundary point along its normal derivative.
   */
  private enter({ records, time, span }: TracedTerm, at: number, point: number): number {
    const { coefficients, reach } = this;
    const { physics, pointGeometry } = this.discretisation;
    const boundary = this.discretisation.boundary!;
    const { scope } = coefficients;
    const { values } = this.reaction;
    const [exit, inside] = [records[at + RECORD.exit], records[at + RECORD.inside]];
    const gap = records.subarray(at + RECORD.gap, at + RECORD.gap + 3);
    const { normal } = scope;
    normal.set(boundary.normal.subarray(3 * exit, 3 * exit + 3));
    const outside = gap[0] * normal[0] + gap[1] * normal[1] + gap[2] * normal[2];
    scope.species.set(values);
    scope.point = exit;
    let held = 0;
    for (let s = 0; s < values.length; s++) {
      const index = boundary.species[s].conditions[exit];
      if (index < 0) continue;
      const { fixed } = physics.laws[s][index];
      scope.time = time - span * (fixed ? inside : 1);
      pointGeometry.position.forEach((position, c) =>
        coefficients.setCoordinate(c, position[point] + (fixed ? inside * (reach[c] + gap[c]) : reach[c])),
      );
      const [value, transfer] = coefficients.condition(s, index);
      if (fixed) {
        values[s] = value;
        held |= 1 << s;
        continue;
      }
      const across = this.normalDiffusion(s);
      // The flux is taken at the far end of the gap, where a transfer cannot overshoot its ambient value.
      if (across > 0) values[s] += (outside * value) / (across + outside * transfer);
    }
    for (let c = 0; c < 3; c++) reach[c] += gap[c];
    return held;
  }

  private normalDiffusion(species: number): number {
    const { normal } = this.coefficients.scope;
    const entries = this.coefficients.diffusion(species);
    const side = Math.round(Math.sqrt(this.discretisation.physics.diffusions[species].entries.length));
    if (side === 1) return entries[0];
    let sum = 0;
    for (let i = 0; i < side * side; i++) sum += normal[Math.floor(i / side)] * entries[i] * normal[i % side];
    return sum;
  }
}
