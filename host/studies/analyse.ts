import { analyseProblem } from "../../src/analysis/analyse.ts";
import type { Analysis } from "../../src/analysis/types.ts";
import type { Problem } from "../../src/problem/types.ts";
import type { SimulationOptions } from "../api.ts";
import { prepare } from "../run/prepare.ts";

/** The uniform steady states of a problem, their stability and the waves that grow on them. Nothing is solved. */
export async function analyse(input: Problem, options: Pick<SimulationOptions, "loadFile"> = {}): Promise<Analysis> {
  const { problem, domain } = await prepare(input, options);
  return analyseProblem(problem, domain);
}
