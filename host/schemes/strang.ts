import type { Combination, Trend, Vector } from "../backend.ts";
import { currentLevel, extrapolation, sinceStart, type Scheme, type Stages, type Step } from "./scheme.ts";

const G = 1 - Math.SQRT1_2;
const C = (1 - G) / G;

/**
 * `strang`: R(h/2), then transport and diffusion by L-stable SDIRK2 along the characteristics, then R(h/2).
 *
 *     (M + g h K) w  = load( R(h/2) u(Y_g) )
 *     (M + g h K) u' = load( (1 - c) R(h/2) u(Y_1) + c w(Y_(1-g)) )
 *      M u^(n+1)     = load( R(h/2) u' )
 */
function split(stages: Stages, step: Step, trendAt: (elapsed: number) => Trend | undefined): void {
  const { end, h, past } = step;
  const offset = currentLevel(step);
  const solve = (
    elapsed: number,
    stage: Pick<Parameters<Stages["solve"]>[0], "diffusionTime" | "terms" | "into">,
    last: Vector,
  ): void => {
    const repeated = [h / past[0], last] as const;
    const guess: Combination = past.length === 0 ? (offset ? [offset] : []) : offset ? [offset, repeated] : [repeated];
    stages.solve(
      { ...stage, time: end - h + elapsed, stepSize: h, trend: trendAt(elapsed), guess },
      past.length > 0 ? "second order" : "first order",
    );
  };
  const first = { weight: 1, offset, span: G * h, duration: h / 2 };
  solve(G * h, { diffusionTime: G * h, terms: [first], into: "stageA" }, "memoryA");

  const start = { weight: 1 - C, offset, span: h, duration: h / 2 };
  const middle = { weight: C, offset: [1, "stageA"], span: (1 - G) * h } as const;
  solve(h, { diffusionTime: G * h, terms: [start, middle], into: "stageB" }, "memoryB");

  const last = { weight: 1, offset: [1, "stageB"], span: 0, start: -h / 2, duration: h / 2 } as const;
  solve(h, { diffusionTime: 0, terms: [last], into: step.into }, "change");
}

export const strang: Scheme = {
  reaction: { integrated: true, moving: false },
  start(stages, end, h, estimated) {
    const whole = { end, h, continues: false, past: [] };
    const predicted = estimated || stages.nonlinear;
    // Coefficients that read the species have no past to be extrapolated from, so a first pass predicts them.
    if (predicted) split(stages, { ...whole, into: "coarse" }, () => undefined);
    const along = (from: number) => (elapsed: number) =>
      predicted ? ({ vector: "coarse", factor: (from + elapsed) / h, slope: 1 / h } as const) : undefined;
    if (!estimated) return split(stages, { ...whole, into: "result" }, along(0));
    split(stages, { ...whole, end: end - h / 2, h: h / 2, into: "half" }, along(0));
    split(stages, { ...whole, h: h / 2, continues: true, into: "result" }, along(h / 2));
  },
  step: (stages, step) => split(stages, step, (elapsed) => extrapolation(step, elapsed)),
  memory: (step) => ({ memoryA: sinceStart(step, "stageA"), memoryB: sinceStart(step, "stageB") }),
};
