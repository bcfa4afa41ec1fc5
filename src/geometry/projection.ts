import { PatchEvaluator } from "./evaluate.ts";
import type { Patch } from "./types.ts";

/** A box of parameters within one knot span of a patch. */
export interface Cell {
  patch: number;
  spans: number[];
  low: number[];
  high: number[];
}

const MAX_ITERATIONS = 100;
/** Enough to keep the step finite where the Jacobian is singular. */
const LEAST_DAMPING = 1e-14;

/** Finds the point of a cell that is nearest to a target, by Levenberg-Marquardt steps that stay in the cell. */
export class Projector {
  /** Of the nearest point, after `project`. */
  readonly parameters = new Float64Array(3);

  private readonly evaluator = new PatchEvaluator();
  private readonly trial = new Float64Array(3);
  /** J^T J and J^T (target - position) at `parameters`, with the cell's widths as units. */
  private readonly metric = new Float64Array(9);
  private readonly descent = new Float64Array(3);
  /** Three rows of four: a matrix and its right-hand side. */
  private readonly system = new Float64Array(12);
  private readonly step = new Float64Array(3);

  /** Returns the distance to the target (three coordinates), and stops early once that is below `closeEnough`. */
  project(patch: Patch, cell: Cell, target: ArrayLike<number>, closeEnough: number): number {
    const { parameters, trial } = this;
    const { low, high } = cell;
    for (let k = 0; k < low.length; k++) trial[k] = (low[k] + high[k]) / 2;
    let best = Infinity;
    let damping = LEAST_DAMPING;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      this.evaluator.evaluate(patch, trial, cell.spans);
      const { position } = this.evaluator;
      const gap = Math.sqrt(
        (target[0] - position[0]) ** 2 + (target[1] - position[1]) ** 2 + (target[2] - position[2]) ** 2,
      );
      if (gap < best) {
        const stalled = gap > best * (1 - 1e-9);
        best = gap;
        parameters.set(trial);
        if (gap <= closeEnough || stalled) break;
        this.linearise(cell, target);
        damping = Math.max(damping / 10, LEAST_DAMPING);
      } else {
        damping = Math.max(damping * 10, 1e-3);
      }
      this.solveWithinCell(cell, damping);
      let longest = 0;
      for (let k = 0; k < low.length; k++) {
        trial[k] = Math.min(Math.max(parameters[k] + this.step[k] * (high[k] - low[k]), low[k]), high[k]);
        longest = Math.max(longest, Math.abs(trial[k] - parameters[k]) / (high[k] - low[k]));
      }
      if (!(longest > 1e-13)) break;
    }
    return best;
  }

  private linearise({ low, high }: Cell, target: ArrayLike<number>): void {
    const { position, tangents } = this.evaluator;
    for (let k = 0; k < low.length; k++) {
      let descent = 0;
      for (let c = 0; c < 3; c++) descent += tangents[3 * k + c] * (target[c] - position[c]);
      this.descent[k] = descent * (high[k] - low[k]);
      for (let l = 0; l < low.length; l++) {
        let dot = 0;
        for (let c = 0; c < 3; c++) dot += tangents[3 * k + c] * tangents[3 * l + c];
        this.metric[3 * k + l] = dot * (high[k] - low[k]) * (high[l] - low[l]);
      }
    }
  }

  /** Holds the parameters that sit on a wall of the cell and press against it, and finds the step of the others. */
  private solveWithinCell(cell: Cell, damping: number): void {
    let held = this.pressing(cell, this.descent);
    for (;;) {
      this.solve(cell.low.length, held, damping);
      const more = this.pressing(cell, this.step);
      if (more === 0) return;
      held |= more;
    }
  }

  /** A bit for each direction in which a move would leave the cell at once. */
  private pressing({ low, high }: Cell, move: Float64Array): number {
    let mask = 0;
    for (let k = 0; k < low.length; k++) {
      if (move[k] < 0 ? this.parameters[k] <= low[k] : move[k] > 0 && this.parameters[k] >= high[k]) mask |= 1 << k;
    }
    return mask;
  }

  private solve(dimension: number, held: number, damping: number): void {
    const { system, step, metric } = this;
    for (let k = 0; k < dimension; k++) {
      // A tangent that vanishes, as at a pole, gives no direction to move in.
      if (metric[4 * k] === 0) held |= 1 << k;
    }
    for (let k = 0; k < dimension; k++) {
      const free = ((held >> k) & 1) === 0;
      for (let l = 0; l < dimension; l++) system[4 * k + l] = free && ((held >> l) & 1) === 0 ? metric[3 * k + l] : 0;
      system[5 * k] = free ? metric[4 * k] * (1 + damping) : 1;
      system[4 * k + 3] = free ? this.descent[k] : 0;
    }
    for (let k = 0; k < dimension; k++) {
      for (let row = k + 1; row < dimension; row++) {
        const factor = system[4 * row + k] / system[5 * k];
        for (let l = k + 1; l < 4; l++) system[4 * row + l] -= factor * system[4 * k + l];
      }
    }
    for (let k = dimension - 1; k >= 0; k--) {
      let sum = system[4 * k + 3];
      for (let l = k + 1; l < dimension; l++) sum -= system[4 * k + l] * step[l];
      step[k] = sum / system[5 * k];
    }
  }
}
