import { MOST_ITERATIONS } from "../solvers/stopping.ts";

/**
 * How many iterations to queue for a solve, learnt from the last batches. Spare ones cost a few empty dispatches, and
 * too few cost the rest of a batch. Neither changes the answer.
 */
export class IterationBudget {
  iterations: number;
  /** Solves since the budget was last used up or overrun. */
  private calm = 0;
  private mostWhileCalm = 0;

  constructor(initial: number) {
    this.iterations = initial;
  }

  get exhausted(): boolean {
    return this.iterations >= MOST_ITERATIONS;
  }

  /** `most` is what the hardest of `solves` solves took. */
  observe(most: number, solves: number): void {
    this.calm = most >= this.iterations ? 0 : this.calm + solves;
    this.mostWhileCalm = this.calm === 0 ? 0 : Math.max(this.mostWhileCalm, most);
    // The more is wasted, the sooner it is cut.
    if (this.calm * (this.iterations - this.mostWhileCalm) < 24) return;
    this.iterations = Math.max(1, Math.floor(1.15 * this.mostWhileCalm));
    this.calm = this.mostWhileCalm = 0;
  }

  overrun(): void {
    this.iterations = Math.min(MOST_ITERATIONS, Math.ceil(1.5 * this.iterations));
    this.calm = this.mostWhileCalm = 0;
  }
}
