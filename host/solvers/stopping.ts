/**
 * When a linear solve ends. With r0 the first residual, b the larger of it and the mass' diagonal times the guess, and s
 * that diagonal times the state, all in the norm scaled by the matrix's diagonal, the residual must fall to
 *
 *     max(floor b, floorOfState s, min(reduction r0, relative b, ofState s)).
 *
 * The floors are the rounding noise. A slow change may lie below them and yet add up, so a solve always iterates once.
 */
export interface Stopping {
  reduction: number;
  relative: number;
  ofState: number;
  floor: number;
  floorOfState: number;
  /** Whether the guess is a poor one, so that more iterations are to be expected. */
  cold: boolean;
}

/** How far a stage's guess is from its answer, in powers of the step. */
export type GuessError = "first order" | "second order" | "third order";

export const MOST_ITERATIONS = 2000;

/**
 * An extrapolation that is wrong at third order is about as wrong as the step itself. A hundredth of that cannot be
 * seen beside the time error, however small the step, so convergence studies need no tolerance of their own.
 */
const REDUCTIONS: Record<GuessError, number> = { "third order": 1e-2, "second order": 1e-3, "first order": 1e-6 };

/** Characteristics follow a moving pattern far better than an extrapolation does, so with a flow the step is the more accurate. */
const WITH_FLOW = 0.1;

export function stoppingFor(
  guessError: GuessError,
  precision: "f32" | "f64",
  { tolerance, advects }: { tolerance?: number; advects?: boolean },
): Stopping {
  const cold = guessError === "first order";
  if (tolerance !== undefined) {
    return { reduction: 0, relative: 0, ofState: 0, floor: tolerance, floorOfState: 0, cold };
  }
  const floors = precision === "f32" ? { floor: 1e-6, floorOfState: 3e-8 } : { floor: 1e-12, floorOfState: 1e-15 };
  const scale = advects ? WITH_FLOW : 1;
  return { reduction: scale * REDUCTIONS[guessError], relative: scale * 1e-3, ofState: scale * 1e-4, ...floors, cold };
}
