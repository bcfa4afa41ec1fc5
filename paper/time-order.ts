import { type Figure, scientific } from "./figure.ts";
import { example, relativeDistance, solve } from "./runs.ts";

/** Errors in time alone: all runs share one mesh, so it may be coarse. */
export async function timeOrder(): Promise<Figure> {
  const steps = [2e-3, 1e-3, 5e-4, 2.5e-4];
  const run = (scheme: string, step: number) =>
    solve(example("schnakenberg-square-p3", "mesh.elements=16", `time.scheme=${scheme}`, `time.step=${step}`), [0.5]);
  const [reference] = await run("sbdf2", 2.5e-5);
  const table = [["Scheme", ...steps.map((step) => `Step ${scientific(step)}`), "Last order"]];
  for (const scheme of ["bdf2", "strang", "sbdf2"]) {
    const errors: number[] = [];
    for (const step of steps) {
      const [snapshot] = await run(scheme, step);
      errors.push(relativeDistance(snapshot, reference, "u"));
    }
    table.push([scheme, ...errors.map(scientific), Math.log2(errors.at(-2)! / errors.at(-1)!).toFixed(2)]);
  }
  return { table };
}
