// One solve in a process of its own: takes a `Task` as JSON, and prints an `Answer`.
import process from "node:process";
import { timed } from "../host/bench/stopwatch.ts";
import type { Problem } from "../host/index.ts";

export type Task =
  | { method: "differences"; cells: number; end: number }
  | { method: "gpu" | "cpu"; problem: Problem; points?: number[][] }
  | { method: "first step"; problem: Problem };

export interface Answer {
  adapter: string;
  /** From the problem to its solution, without the start of the process and its imports. */
  seconds: number;
  /** Values at the cells or the `points`, or else spline coefficients. */
  fields: number[][];
  iterationsPerSolve?: number;
  dispatchesPerStep?: number;
  readBacks?: number;
  /** The same again, with the shaders compiled. */
  secondsAgain?: number;
}

async function answer(task: Task): Promise<Answer> {
  if (task.method === "differences") {
    const { withDevice } = await import("./device.ts");
    const { solveByDifferences } = await import("./baselines/differences.ts");
    return withDevice(async (device, adapter) => {
      const [fields, seconds] = await timed(() => solveByDifferences(device, task.cells, task.end));
      return { adapter, seconds, fields };
    });
  }
  const { createSimulation } = await import("../host/index.ts");
  if (task.method === "first step") {
    const { withDevice } = await import("./device.ts");
    return withDevice(async (device, adapter) => {
      const firstStep = async (): Promise<void> => (await createSimulation(task.problem, { device })).step();
      const [[, seconds], [, secondsAgain]] = [await timed(firstStep), await timed(firstStep)];
      return { adapter, seconds, secondsAgain, fields: [] };
    });
  }
  const { method: backend, problem, points } = task;
  const [{ snapshot, simulation }, seconds] = await timed(async () => {
    const simulation = await createSimulation(problem, { backend });
    await simulation.advanceTo(problem.time.end);
    return { simulation, snapshot: await simulation.snapshot() };
  });
  const { adapter, species, statistics } = simulation;
  simulation.destroy();
  return {
    adapter,
    seconds,
    fields: species.map((name) => (points ? snapshot.sample(name, points) : [...snapshot.coefficients(name)])),
    iterationsPerSolve: statistics.iterations / statistics.solves,
    dispatchesPerStep: statistics.dispatches / statistics.steps,
    readBacks: statistics.readBacks,
  };
}

console.log(JSON.stringify(await answer(JSON.parse(process.argv[2]))));
