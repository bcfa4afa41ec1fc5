import type { Discretisation } from "../../src/discretisation/discretisation.ts";
import { DepartureSlots } from "../../src/discretisation/tracing.ts";
import { reads } from "../../src/expression/inspect.ts";
import type { VelocityGrid } from "../api.ts";
import type { Fault, Stage, Vector } from "../backend.ts";
import type { StageForm } from "../../src/discretisation/substeps.ts";
import { lineFactors, type LineFactors } from "../../src/discretisation/line-factors.ts";
import { RecentValues } from "../recent-values.ts";
import { AdvectedLoad } from "./advected-load.ts";
import { BoundaryTerms } from "./boundary-terms.ts";
import { Coefficients } from "./coefficients.ts";
import { Tracer } from "./departures.ts";
import { LinearSolver } from "./linear-solver.ts";
import { LocalVectors } from "./local-vectors.ts";
import { RateLoads } from "./rate-loads.ts";
import { Reaction } from "./reaction.ts";
import { RestingLoad, type LoadFields } from "./resting-load.ts";
import { interleave } from "./sampler.ts";
import { VaryingDiffusion } from "./varying-diffusion.ts";

/** One member of a run, as a stage sees it. */
export interface Member {
  index: number;
  parameters: number[];
  /** Per species. */
  typicalDiffusions: number[];
  magnitudes: number[];
  vector: (name: Vector) => Float64Array[];
}

export type MemberFault = Omit<Fault, "member">;

/** Runs a stage's kernels in turn: departure points, the load, the boundary data, and a solve for each species. */
export class StageSolver {
  /** The most that any species needed in the last stage. */
  iterations = 0;
  private readonly discretisation: Discretisation;
  private readonly locals: LocalVectors;
  private readonly reaction: Reaction;
  private readonly coefficients: Coefficients;
  private readonly solver: LinearSolver;
  private readonly resting: RestingLoad;
  private readonly flow?: { tracer: Tracer; load: AdvectedLoad };
  private readonly varying?: VaryingDiffusion;
  private readonly boundaries?: BoundaryTerms[];
  private readonly loads: Float64Array[];
  private readonly extrapolated: Float64Array[];
  private readonly factors: RecentValues<LineFactors[]>;
  /** Present if the load can come from `RateLoads`, one of which each member has. */
  private readonly carried?: Float64Array[];
  private rateLoads: RateLoads[] = [];
  private departures: { slots: DepartureSlots; records: Float64Array[] }[] = [];

  constructor(discretisation: Discretisation, mode: StageForm, members: number, velocity?: VelocityGrid) {
    const { space, model, physics, boundary } = discretisation;
    this.discretisation = discretisation;
    // An advance solves with at most three step sizes.
    this.factors = new RecentValues(3 * members * model.species.length);
    this.locals = new LocalVectors(space);
    const reaction = (this.reaction = new Reaction(physics.reactions, model.parameters.length, mode));
    const coefficients = (this.coefficients = new Coefficients(discretisation));
    this.solver = new LinearSolver(discretisation);
    this.resting = new RestingLoad(discretisation, mode, reaction);
    if (physics.advects) {
      const tracer = new Tracer(discretisation, velocity);
      this.flow = { tracer, load: new AdvectedLoad(discretisation, { mode, reaction, coefficients }, tracer.stride) };
    }
    if (physics.diffusions.some(({ uniform }) => !uniform)) this.varying = new VaryingDiffusion(discretisation);
    this.boundaries = boundary && physics.laws.map((laws, s) => new BoundaryTerms(boundary, s, laws));
    this.loads = model.species.map(() => new Float64Array(space.dofs));
    const timeless = !mode.integrated && !physics.advects && !reads(physics.reactions, "time");
    if (timeless) this.carried = this.loads.map((load) => load.slice());
    this.extrapolated = physics.nonlinear ? model.species.map(() => new Float64Array(space.dofs)) : [];
  }

  /** Drops what was computed for the parameters so far. */
  forget(): void {
    this.rateLoads = [];
    for (const member of this.departures) member?.slots.forget();
  }

  solve(stage: Stage, member: Member): MemberFault | undefined {
    this.reaction.prepare(member.parameters, member.magnitudes);
    this.coefficients.scope.parameters = member.parameters;
    this.extrapolate(stage, member);
    const fault = this.carried ? this.recallLoad(stage, member) : this.assembleLoad(stage, member);
    if (fault) return fault;
    this.coefficients.scope.time = stage.time;
    this.iterations = 0;
    for (let species = 0; species < this.loads.length; species++) {
      const failure = this.solveSpecies(stage, member, species);
      if (failure) return failure;
      this.iterations = Math.max(this.iterations, this.solver.iterations);
    }
    return undefined;
  }

  private extrapolate({ trend }: Stage, member: Member): void {
    this.extrapolated.forEach((out, s) => {
      const [state, vector] = [member.vector("state")[s], trend && member.vector(trend.vector)[s]];
      for (let i = 0; i < out.length; i++) out[i] = vector ? state[i] + trend!.factor * vector[i] : state[i];
    });
  }

  private spread(vectors: Float64Array[], group: number): Float64Array[] {
    return vectors.map((vector, s) => this.locals.spread(vector, group * vectors.length + s));
  }

  private recallLoad(stage: Stage, member: Member): undefined {
    const rateAlone: Stage = { ...stage, terms: [{ weight: 0, span: 0, rate: 1 }] };
    const integrate = (level: Float64Array[], out: Float64Array[]): void =>
      void this.assembleLoad(rateAlone, member, level, out);
    const into = { loads: this.loads, carried: this.carried! };
    (this.rateLoads[member.index] ??= new RateLoads()).assemble(stage, member.vector, integrate, into);
  }

  private assembleLoad(
    stage: Stage,
    member: Member,
    state = member.vector("state"),
    loads = this.loads,
  ): MemberFault | undefined {
    const fields: LoadFields = {
      state: this.spread(state, 0),
      offsets: stage.terms.map(({ offset }, t) => offset && this.spread(member.vector(offset[1]), 1 + t)),
      out: loads.map((load, s) => this.locals.standIn(load, 3 * loads.length + s)),
    };
    const departures: Float64Array[] = [];
    for (const { span } of this.flow && stage.terms[0].span > 0 ? stage.terms : []) {
      const traced = this.trace(stage, span, member);
      if (typeof traced === "number") return { kind: "untraceable", species: 0, point: traced };
      departures.push(traced);
    }
    const stiff =
      departures.length > 0
        ? this.flow!.load.assemble(stage, fields, departures)
        : this.resting.assemble(stage, fields);
    fields.out.forEach((local, s) => this.locals.sum(local, loads[s]));
    return stiff && { kind: "stiff", ...stiff };
  }

  /** The departure points' records, or a point whose characteristic could not be followed. */
  private trace({ time, stepSize, trend }: Stage, span: number, member: Member): Float64Array | number {
    const { tracer } = this.flow!;
    const { space, model, pointGeometry } = this.discretisation;
    const { slots, records } = (this.departures[member.index] ??= {
      slots: new DepartureSlots(tracer.needs.steady, model.time),
      records: [],
    });
    const pieces = slots.pieces(span, stepSize);
    const { slot, stale } = slots.take(span, pieces);
    records[slot] ??= new Float64Array(pointGeometry.weight.length * tracer.stride);
    if (!stale) return records[slot];
    const count = this.loads.length;
    const changes = trend && member.vector(trend.vector);
    const coefficient = (i: number, f: number): number =>
      f < count
        ? this.extrapolated[f][space.numbering[i]]
        : changes
          ? trend.slope * changes[f - count][space.numbering[i]]
          : 0;
    const fields = tracer.needs.readsSpecies ? interleave(this.discretisation, 2 * count, coefficient) : undefined;
    const lost = tracer.trace({ time, span, pieces, parameters: member.parameters, trend: fields }, records[slot]);
    if (lost >= 0) slots.forget();
    return lost >= 0 ? lost : records[slot];
  }

  private solveSpecies(stage: Stage, member: Member, species: number): MemberFault | undefined {
    const { discretisation, coefficients, extrapolated } = this;
    const { diffusionTime, stopping } = stage;
    const [state, x, load] = [member.vector("state")[species], member.vector(stage.into)[species], this.loads[species]];
    const boundary = this.boundaries?.[species];
    let point = boundary?.evaluate(coefficients, diffusionTime, state, extrapolated) ?? -1;
    if (point >= 0) return { kind: "negative-transfer", species, point };
    boundary?.impose(state, load, x);

    const diffusion = member.typicalDiffusions[species];
    const varying =
      discretisation.physics.diffusions[species].uniform || diffusionTime === 0 ? undefined : this.varying;
    point = varying?.update(species, coefficients, diffusionTime, diffusion, this.spread(extrapolated, 0)) ?? -1;
    if (point >= 0) return { kind: "negative-diffusion", species, point };

    const typical = diffusionTime * diffusion;
    const outcome = this.solver.solve({
      c: varying ? 0 : typical,
      addVarying: varying?.add.bind(varying),
      localDiffusion: varying?.local,
      transfer: boundary?.hasTransfer ? boundary : undefined,
      fixedDofs: boundary?.fixedDofs,
      factors: this.factors.get(`${species} ${typical}`, () => lineFactors(discretisation, species, typical)),
      carried: this.carried?.[species],
      typical,
      load,
      state,
      x,
      stopping,
    });
    return outcome === "converged" ? undefined : { kind: outcome, species };
  }
}
