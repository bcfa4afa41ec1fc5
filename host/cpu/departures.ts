import type { Discretisation } from "../../src/discretisation/discretisation.ts";
import { STAGE_TIMES, STAGE_WEIGHTS, tracingNeeds, type TracingNeeds } from "../../src/discretisation/tracing.ts";
import { compile } from "../../src/expression/emit-javascript.ts";
import type { VelocityGrid } from "../api.ts";
import { createSampler, type Sampler } from "./sampler.ts";
import { sampleVelocityGrid } from "./velocity-grid.ts";
import { Walker } from "./walker.ts";

/**
 * Where things stand in a departure point's record, after its place: the displacement to that place from the
 * quadrature point; the rest of the way, outside the domain; the share of the span spent inside; and the boundary point
 * nearest to the exit, or -1.
 */
export const RECORD = { shift: 4, gap: 7, inside: 10, exit: 11 } as const;

export interface Trace {
  time: number;
  span: number;
  pieces: number;
  parameters: number[];
  /** For a sampler: each species at `time`, then each one's rate of change. */
  trend?: Float64Array;
}

/** Traces characteristics back from every quadrature point, in physical space. */
export class Tracer {
  readonly needs: TracingNeeds;
  readonly stride: number;
  private readonly discretisation: Discretisation;
  private readonly walker: Walker;
  private readonly sampleTrend?: Sampler;
  private readonly evaluateVelocity: (scope: Tracer["scope"], out: Float64Array) => void;
  private readonly scope: {
    position: Float64Array;
    species: Float64Array;
    parameters: number[];
    time: number;
    point: number;
  };
  private readonly arrival = new Float64Array(3);
  private readonly start = new Float64Array(3);
  private readonly goal = new Float64Array(3);
  private readonly slopes = STAGE_TIMES.map(() => new Float64Array(3));

  constructor(discretisation: Discretisation, grid?: VelocityGrid) {
    const { physics, scaling } = discretisation;
    this.discretisation = discretisation;
    this.needs = tracingNeeds(discretisation);
    this.stride = this.needs.exits ? RECORD.exit + 1 : this.needs.shift ? RECORD.gap : RECORD.shift;
    this.walker = new Walker(discretisation);
    const fields = 2 * physics.reactions.length;
    if (this.needs.readsSpecies) this.sampleTrend = createSampler(discretisation, fields, false);
    this.scope = {
      position: new Float64Array(3),
      species: new Float64Array(fields),
      parameters: [],
      time: 0,
      point: 0,
    };
    this.evaluateVelocity = grid
      ? ({ position }, out) => sampleVelocityGrid(grid, position, 1 / scaling.length, out)
      : compile(physics.velocity!);
  }

  /** Returns -1, or a point whose characteristic could not be followed. */
  trace(trace: Trace, records: Float64Array): number {
    const { walker, scope } = this;
    scope.parameters = trace.parameters;
    scope.point = 0;
    for (const [patch, { rules, points }] of this.discretisation.patches.entries()) {
      for (let i = 0; i < points; i++, scope.point++) {
        walker.place[0] = patch;
        for (let k = 0, rest = i; k < 3; k++) {
          const { order, offsets, parameters } = rules[k];
          const along = rest % parameters.length;
          walker.place[k + 1] = Math.floor(along / order) + offsets[along % order];
          rest = Math.floor(rest / parameters.length);
        }
        if (!this.follow(trace)) return scope.point;
        this.record(records, scope.point * this.stride);
      }
    }
    return -1;
  }

  private follow(trace: Trace): boolean {
    const { walker, goal, start, slopes, needs } = this;
    const h = trace.span / trace.pieces;
    walker.updateFrame();
    for (let c = 0; c < 3; c++) this.arrival[c] = goal[c] = walker.frame[c];
    for (let piece = 0; piece < trace.pieces; piece++) {
      for (let c = 0; c < 3; c++) start[c] = goal[c];
      for (let stage = 0; stage < 3; stage++) {
        this.velocity(trace, -h * (piece + STAGE_TIMES[stage]), slopes[stage]);
        for (let c = 0; c < 3; c++) {
          goal[c] = start[c];
          for (let j = 0; j <= stage; j++) goal[c] -= h * STAGE_WEIGHTS[stage][j] * slopes[j][c];
        }
        if ((stage === 2 || needs.embedded || needs.readsSpecies) && !walker.walkTo(goal)) return false;
      }
    }
    return true;
  }

  private velocity({ time, trend }: Trace, elapsed: number, out: Float64Array): void {
    const { scope, walker } = this;
    const { origin, length } = this.discretisation.scaling;
    for (let c = 0; c < origin.length; c++) scope.position[c] = origin[c] + length * this.goal[c];
    scope.time = time + elapsed;
    if (this.sampleTrend && trend) {
      const count = scope.species.length / 2;
      this.sampleTrend(walker.place, 0, trend, scope.species);
      for (let s = 0; s < count; s++) scope.species[s] += elapsed * scope.species[count + s];
    }
    this.evaluateVelocity(scope, out);
    if (this.needs.embedded) walker.project(out);
  }

  private record(records: Float64Array, at: number): void {
    const { walker, arrival, goal, needs } = this;
    for (let k = 0; k < 4; k++) records[at + k] = walker.place[k];
    if (needs.shift) for (let c = 0; c < 3; c++) records[at + RECORD.shift + c] = walker.frame[c] - arrival[c];
    if (!needs.exits) return;
    for (let c = 0; c < 3; c++) records[at + RECORD.gap + c] = goal[c] - walker.frame[c];
    records[at + RECORD.inside] = Infinity;
    records[at + RECORD.exit] = -1;
    for (let side = 0; walker.walls >> side !== 0; side++) {
      if (walker.walls & (1 << side)) this.considerExit(side, records, at);
    }
  }

  /** In a corner, the side that counts is the one that the characteristic crosses first. */
  private considerExit(side: number, records: Float64Array, at: number): void {
    const { boundary, patches, space } = this.discretisation;
    const { place } = this.walker;
    let point = boundary!.firstPoints[2 * space.domain.dimension * place[0] + side];
    if (point < 0) return;
    for (let k = 0, stride = 1; k < 3; k++) {
      if (k === side >> 1) continue;
      const { order, parameters } = patches[place[0]].rules[k];
      point += stride * Math.min(Math.floor(place[k + 1] * order), parameters.length - 1);
      stride *= parameters.length;
    }
    let inside = 0;
    let outside = 0;
    for (let c = 0; c < 3; c++) {
      inside += records[at + RECORD.shift + c] * boundary!.normal[3 * point + c];
      outside += records[at + RECORD.gap + c] * boundary!.normal[3 * point + c];
    }
    const share = inside > 0 ? inside / (inside + outside) : 1;
    if (outside <= 0 || share >= records[at + RECORD.inside]) return;
    records[at + RECORD.inside] = share;
    records[at + RECORD.exit] = point;
  }
}
