import type { Combination, Multiple, Stage, Term } from "../backend.ts";
import { currentLevel, extrapolation, previousLevel, type Scheme, type Stages, type Step } from "./scheme.ts";

/** How a level `span` back enters: its weight in the BDF formula, and its weight in an extrapolation of f, times h. */
type Level = (offset: Multiple | undefined, span: number, weight: number, rate: number) => Term;

/** `bdf2`:  (3/2 M + h K) u = load( 2 R(h) u^n(Y1) - 1/2 R(2h) u^(n-1)(Y2) ). */
export const bdf2 = multistep(true, (offset, span, weight) => ({ offset, span, weight, duration: span }));

/** `sbdf2`:  (3/2 M + h K) u = load( 2 u^n(Y1) - 1/2 u^(n-1)(Y2) + h (2 f^n(Y1) - f^(n-1)(Y2)) ). */
export const sbdf2 = multistep(false, (offset, span, weight, rate) => ({ offset, span, weight, rate }));

function multistep(integrated: boolean, level: Level): Scheme {
  return {
    reaction: { integrated, moving: true },
    start: (stages, end, h) => extrapolatedEuler(stages, level, end, h),
    step(stages, step) {
      const { end, h, past, into } = step;
      // At equal steps the ratio is 1 and `leading` is the 3/2 above, by which the whole equation is divided.
      const ratio = h / past[0];
      const leading = (1 + 2 * ratio) / (1 + ratio);
      const terms: Stage["terms"] = [
        level(currentLevel(step), h, (1 + ratio) / leading, (h * (1 + ratio)) / leading),
        {
          ...level(previousLevel(step), h + past[0], -(ratio ** 2) / (1 + ratio) / leading, (-h * ratio) / leading),
          keptAs: step.continues ? undefined : "memoryB",
        },
      ];
      const trend = extrapolation(step, h);
      stages.solve(
        { time: end, stepSize: h, diffusionTime: h / leading, terms, trend, guess: prediction(step), into },
        past.length > 1 ? "third order" : "second order",
      );
    },
    memory: ({ continues }) => ({
      memoryA: [[1, continues ? "half" : "change"]],
      memoryB: continues
        ? [
            [1, "state"],
            [1, "half"],
          ]
        : [[1, "state"]],
    }),
  };
}

/** The parabola through the last three levels, or the line through two. */
function prediction({ h, past, continues }: Step): Combination {
  const [last, earlier] = continues ? (["half", "change"] as const) : (["change", "memoryA"] as const);
  const bend = past.length > 1 ? (h * (h + past[0])) / (past[0] + past[1]) : 0;
  const latest: Multiple = [Number(continues) + (h + bend) / past[0], last];
  return past.length > 1 ? [latest, [-bend / past[1], earlier]] : [latest];
}

/** Twice two half steps of BDF1 less one whole one: second order with no history, and damping as BDF2 is. */
function extrapolatedEuler(stages: Stages, level: Level, end: number, h: number): void {
  const euler = (time: number, size: number, continues: boolean, guess: Combination, into: Stage["into"]): void => {
    const terms = [level(currentLevel({ continues }), size, 1, size)] as const;
    const trend = continues ? ({ vector: "half", factor: 1, slope: 0 } as const) : undefined;
    stages.solve({ time, stepSize: size, diffusionTime: size, terms, trend, guess, into }, "first order");
  };
  euler(end - h / 2, h / 2, false, [], "half");
  euler(end, h / 2, true, [[2, "half"]], "stageA");
  euler(end, h, false, [[1, "stageA"]], "coarse");
  stages.combine("result", [
    [2, "stageA"],
    [-1, "coarse"],
  ]);
}
