import { describeDomain, type DomainDescription } from "../src/geometry/describe.ts";
import { buildSpace } from "../src/geometry/space.ts";
import type { Problem } from "../src/problem/types.ts";
import type { SimulationOptions } from "./api.ts";
import { prepare } from "./run/prepare.ts";

export interface ProblemDescription {
  /** Per species. */
  dofs: number;
  measure: number;
  /** Of the refined mesh, per direction. `elements` is the most that any patch has. */
  degrees: number[];
  elements: number[];
  geometry: DomainDescription;
}

/** Checks a problem and describes its mesh, without a device and without solving anything. */
export async function describeProblem(
  problem: Problem,
  options: Pick<SimulationOptions, "loadFile"> = {},
): Promise<ProblemDescription> {
  const { domain, model } = await prepare(problem, options);
  const { dofs, degrees, patches } = buildSpace(domain, model.mesh.degrees, model.mesh.elements);
  const elements = degrees.map((_, k) => patches.reduce((most, { axes }) => Math.max(most, axes[k].elements), 0));
  return { dofs, measure: domain.measure, degrees, elements, geometry: describeDomain(domain) };
}
