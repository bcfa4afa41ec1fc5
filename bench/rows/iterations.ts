import { readFileSync } from "node:fs";
import { figure } from "../../host/bench/tables.ts";
import { LinearSolver } from "../../host/cpu/linear-solver.ts";
import { readProblem } from "../../host/formats.ts";
import { createSimulation, type Problem } from "../../host/index.ts";
import { prepare } from "../../host/run/prepare.ts";
import { stoppingFor } from "../../host/solvers/stopping.ts";
import { discretise } from "../../src/discretisation/discretisation.ts";
import { lineFactors } from "../../src/discretisation/line-factors.ts";
import { buildSpace } from "../../src/geometry/space.ts";
import { QUARTER_RING, ring } from "../geometries.ts";
import { atMost, type Findings } from "../row.ts";

const DEGREES = [2, 3, 4, 5];
/** Steps at the example's own degree, then at each degree off the count and on it. */
const STEPS = { developing: 200, settling: 10, counted: 20 };

const readExample = (file: string): string => readFileSync(new URL(`../../examples/${file}`, import.meta.url), "utf8");

async function warmIterations(problem: Problem): Promise<number[]> {
  const own = await createSimulation(problem, { backend: "cpu" });
  await own.step(Math.min(STEPS.developing, Math.floor(problem.time.end / (problem.time.step ?? 0) / 2)));
  const developed = await own.snapshot();
  const means: number[] = [];
  for (const degree of DEGREES) {
    const simulation = await createSimulation({ ...problem, mesh: { ...problem.mesh, degree } }, { backend: "cpu" });
    await simulation.restore(developed);
    await simulation.step(STEPS.settling);
    const before = simulation.statistics;
    await simulation.step(STEPS.counted);
    const after = simulation.statistics;
    means.push((after.iterations - before.iterations) / (after.solves - before.solves));
  }
  return means;
}

export async function examples(): Promise<Findings> {
  const data: { name: string; means: number[] }[] = [];
  for (const { name } of JSON.parse(readExample("gallery.json")) as { name: string }[])
    data.push({ name, means: await warmIterations(readProblem(readExample(`${name}.jsonc`)).problem) });
  const overall = DEGREES.map((_, i) => data.reduce((sum, { means }) => sum + means[i], 0) / data.length);
  const hardest = data.toSorted((a, b) => Math.max(...b.means) - Math.max(...a.means)).slice(0, 6);
  const rows = [{ name: `Mean of all ${data.length}`, means: overall }, ...hardest];
  return {
    targets: [
      atMost(
        "Warm-started PCG iterations, mean over the examples, at the worst of p = 2 to 5",
        Math.max(...overall),
        5,
      ),
      atMost("The same for the worst single example", Math.max(...hardest[0].means), 5),
    ],
    tables: [
      {
        title: "The mean, and the examples that take the most",
        rows: [
          ["Example", ...DEGREES.map((p) => `p = ${p}`)],
          ...rows.map(({ name, means }) => [name, ...means.map(figure)]),
        ],
      },
    ],
    data,
  };
}

const COLD_MESHES = [5, 32, 128, 512];
const COLD_STEPS = [1e-4, 1e-3, 1e-2];

/** For (M + h K) x = b, with b random and x = 0 at first. A simulation always has a better guess than that. */
async function coldIterations(geometry: Problem["geometry"], elements: number): Promise<number[]> {
  const species = { u: { diffusion: 1, initial: 0 } };
  const { domain, model } = await prepare({ geometry, mesh: { degree: 3, elements }, species, time: { end: 1 } }, {});
  const space = buildSpace(domain, model.mesh.degrees, model.mesh.elements);
  const discretisation = discretise(space, model);
  const solver = new LinearSolver(discretisation);
  const stopping = stoppingFor("first order", "f64", { tolerance: 1e-4 });
  const zeros = (): Float64Array => new Float64Array(space.dofs);
  let seed = 1;
  const random = (): number => (seed = (seed * 48271) % 2147483647) / 2147483647 - 0.5;
  return COLD_STEPS.map((step) => {
    const c = step / discretisation.scaling.length ** 2;
    const load = zeros();
    discretisation.diagonals.mass.forEach((mass, local) => (load[space.numbering[local]] += mass * random()));
    const factors = lineFactors(discretisation, 0, c);
    const outcome = solver.solve({ c, typical: c, factors, load, state: zeros(), x: zeros(), stopping });
    return outcome === "converged" ? solver.iterations : Infinity;
  });
}

export async function coldStart(): Promise<Findings> {
  const domains = Object.entries({ ring: ring(1), "quarter ring": QUARTER_RING });
  const data: number[][][] = [];
  for (const [, geometry] of domains) {
    data.push([]);
    for (const elements of COLD_MESHES) data.at(-1)!.push(await coldIterations(geometry, elements));
  }
  const heading = [
    "Elements",
    ...domains.flatMap(([name]) => COLD_STEPS.map((h) => `${name}, h = ${h.toExponential()}`)),
  ];
  const rows = COLD_MESHES.map((elements, i) => [`${elements}²`, ...data.flatMap((counts) => counts[i].map(figure))]);
  return {
    targets: domains.map(([name], i) =>
      atMost(`Most PCG iterations from a cold start, ${name}`, Math.max(...data[i].flat()), 20),
    ),
    tables: [{ title: "", rows: [heading, ...rows] }],
    data,
  };
}
