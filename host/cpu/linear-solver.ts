import type { Discretisation } from "../../src/discretisation/discretisation.ts";
import { LARGEST_VALUE } from "../../src/discretisation/thresholds.ts";
import { conjugateGradient, type SolverKernels } from "../solvers/conjugate-gradient.ts";
import type { LineFactors } from "../../src/discretisation/line-factors.ts";
import { MOST_ITERATIONS, type Stopping } from "../solvers/stopping.ts";
import { combine, LocalVectors } from "./local-vectors.ts";
import { localOperator, type LocalOperator } from "./operator.ts";
import { SeparableInverse } from "./preconditioner.ts";

/** (M + c K + V + B) x = load - (c K + V) state, for one species, with some coefficients of x held as they are. */
export interface LinearSystem {
  c: number;
  /** V: adds a diffusion that varies, from one local vector into another. */
  addVarying?: (local: Float64Array, out: Float64Array) => void;
  /** B: the Robin terms, on global vectors. */
  transfer?: { add(x: Float64Array, out: Float64Array): void; addDiagonal(out: Float64Array): void };
  fixedDofs?: Int32Array;
  /** The preconditioner: its factors, the `c` that they were made for, and if V is there its size per local function. */
  factors: LineFactors[];
  typical: number;
  localDiffusion?: Float64Array;
  load: Float64Array;
  /** If given, M times this is added to the load. */
  carried?: Float64Array;
  state: Float64Array;
  /** The guess, and then the answer. */
  x: Float64Array;
  stopping: Stopping;
}

/** Below this, the squares in the inner products underflow. */
const SMALLEST_RESIDUAL = 1e-140;

interface Scaling {
  inverseDiagonal: Float64Array;
  scale: Float64Array;
}

export type Outcome = "converged" | "not-finite" | "not-converged";

export class LinearSolver implements SolverKernels {
  iterations = 0;
  private readonly discretisation: Discretisation;
  private readonly locals: LocalVectors;
  private readonly operator: LocalOperator;
  private readonly inverse: SeparableInverse;
  private readonly vectors: Record<"r" | "z" | "w" | "p" | "s", Float64Array>;
  /** Kept with the factors, which stand for one species and one step size. */
  private readonly scalings = new WeakMap<LineFactors[], Scaling>();
  private scaling!: Scaling;
  private readonly massDiagonal: Float64Array;
  private system!: LinearSystem;
  private scalars = { residual: 0, target: 0, rz: 0, alpha: 0, beta: 0 };

  constructor(discretisation: Discretisation) {
    const { space } = discretisation;
    const global = (): Float64Array => new Float64Array(space.dofs);
    this.discretisation = discretisation;
    this.locals = new LocalVectors(space);
    this.operator = localOperator(discretisation);
    this.inverse = new SeparableInverse(discretisation);
    this.vectors = { r: global(), z: global(), w: global(), p: global(), s: global() };
    this.massDiagonal = space.dofs === space.localSize ? discretisation.diagonals.mass : global();
    this.locals.sum(discretisation.diagonals.mass, this.massDiagonal);
  }

  solve(system: LinearSystem): Outcome {
    this.system = system;
    this.iterations = 0;
    const { space } = this.discretisation;
    const kept = this.scalings.get(system.factors);
    this.scaling = kept ?? { inverseDiagonal: new Float64Array(space.dofs), scale: new Float64Array(space.localSize) };
    this.scalings.set(system.factors, this.scaling);
    if (!kept || system.localDiffusion || system.transfer) this.scaleToDiagonal();
    conjugateGradient(this);
    const { residual, target } = this.scalars;
    if (!(residual < LARGEST_VALUE)) return "not-finite";
    return residual <= target ? "converged" : "not-converged";
  }

  /**
   * Scales the separable inverse on both sides to the matched diagonal. A function that patches share is divided among
   * them in proportion to their parts of the true diagonal. Fixed coefficients get 0, and so drop out of the solve.
   */
  private scaleToDiagonal(): void {
    const { space, diagonals, separableDiagonals: separable, matchedDiagonals: matched } = this.discretisation;
    const { typical, localDiffusion, transfer, fixedDofs } = this.system;
    const { inverseDiagonal, scale } = this.scaling;
    const summed = this.vectors.w;
    const { numbering } = space;
    summed.fill(0);
    for (let i = 0; i < scale.length; i++) {
      scale[i] = diagonals.mass[i] + (localDiffusion ? localDiffusion[i] : typical) * diagonals.stiffness[i];
      summed[numbering[i]] += scale[i];
    }
    inverseDiagonal.set(summed);
    transfer?.addDiagonal(inverseDiagonal);
    for (let i = 0; i < summed.length; i++) inverseDiagonal[i] = 1 / inverseDiagonal[i];
    fixedDofs?.forEach((dof) => (inverseDiagonal[dof] = 0));
    for (let i = 0; i < scale.length; i++) {
      const ratio =
        (separable.mass[i] + typical * separable.stiffness[i]) /
        (matched.mass[i] + (localDiffusion ? localDiffusion[i] : typical) * matched.stiffness[i]);
      scale[i] *= Math.sqrt((ratio * inverseDiagonal[numbering[i]]) / summed[numbering[i]]);
    }
  }

  /** out = M a + (c K + V) b + B x */
  private multiply(a: Float64Array, b: Float64Array, out: Float64Array, x = a): void {
    const { locals, system } = this;
    const localA = locals.spread(a, 0);
    const localB = a === b ? localA : locals.spread(b, 1);
    const localOut = locals.standIn(out, 2);
    this.operator(localA, system.c, localB, localOut);
    system.addVarying?.(localB, localOut);
    locals.sum(localOut, out);
    system.transfer?.add(x, out);
  }

  formResidual(): void {
    const { load, carried, state, x, stopping } = this.system;
    const { r, z: updated, w: uncarried } = this.vectors;
    const { inverseDiagonal } = this.scaling;
    // K gives 0 for a constant only up to rounding, which a long step would multiply.
    const datum = state[0] + x[0];
    for (let i = 0; i < x.length; i++) updated[i] = state[i] - datum + x[i];
    if (carried) combine(uncarried, 1, x, -1, carried);
    this.multiply(carried ? uncarried : x, updated, r, x);
    const mass = this.massDiagonal;
    let residual = 0;
    let guess = 0;
    let size = 0;
    for (let i = 0; i < r.length; i++) {
      r[i] = load[i] - r[i];
      residual += r[i] * r[i] * inverseDiagonal[i];
      const weight = mass[i] * mass[i] * inverseDiagonal[i];
      guess += weight * x[i] * x[i];
      size += weight * (updated[i] + datum) ** 2;
    }
    residual = Math.sqrt(residual);
    guess = Math.sqrt(guess);
    size = Math.sqrt(size);
    const reference = Math.max(residual, guess);
    const aim = Math.min(stopping.reduction * residual, stopping.relative * reference, stopping.ofState * size);
    const target = Math.max(stopping.floor * reference, stopping.floorOfState * size, aim, SMALLEST_RESIDUAL);
    this.scalars = { residual, target, rz: 0, alpha: 0, beta: 0 };
  }

  mayIterate(iteration: number): boolean {
    const { residual, target } = this.scalars;
    return (
      residual > (iteration === 0 ? SMALLEST_RESIDUAL : target) &&
      residual < LARGEST_VALUE &&
      iteration < MOST_ITERATIONS
    );
  }

  precondition(): void {
    const { r, z } = this.vectors;
    const { scale } = this.scaling;
    const { numbering } = this.discretisation.space;
    const local = this.locals.standIn(z, 0);
    for (let i = 0; i < local.length; i++) local[i] = scale[i] * r[numbering[i]];
    this.inverse.apply(this.system.factors, local);
    for (let i = 0; i < local.length; i++) local[i] *= scale[i];
    this.locals.sum(local, z);
  }

  applyOperator(): void {
    const { r, z, w } = this.vectors;
    this.multiply(z, z, w);
    let rz = 0;
    let wz = 0;
    for (let i = 0; i < z.length; i++) {
      rz += r[i] * z[i];
      wz += w[i] * z[i];
    }
    const { scalars } = this;
    const first = this.iterations === 0;
    scalars.beta = first ? 0 : rz / scalars.rz;
    scalars.alpha = rz / (first ? wz : wz - (scalars.beta * rz) / scalars.alpha);
    scalars.rz = rz;
  }

  update(iteration: number): void {
    const { r, z, w, p, s } = this.vectors;
    const { inverseDiagonal } = this.scaling;
    const { x } = this.system;
    const { alpha, beta } = this.scalars;
    let residual = 0;
    for (let i = 0; i < x.length; i++) {
      // A failed solve may have left anything in p and s.
      p[i] = iteration === 0 ? z[i] : z[i] + beta * p[i];
      s[i] = iteration === 0 ? w[i] : w[i] + beta * s[i];
      x[i] += alpha * p[i];
      r[i] -= alpha * s[i];
      residual += r[i] * r[i] * inverseDiagonal[i];
    }
    this.scalars.residual = Math.sqrt(residual);
    this.iterations = iteration + 1;
  }
}
