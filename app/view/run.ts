import type { Problem, Simulation, Snapshot } from "../../host/index.ts";
import type { Renderer } from "../../host/renderer.ts";
import { Chore, Pacer, seconds } from "./pacer.ts";
import type { Emit, ViewSettings } from "./types.ts";

/** At the default speed a problem takes this long to reach its end. */
export const SECONDS_TO_END = 12;
/** A stride that takes longer is cut short, so that a control is never kept waiting. */
const LONGEST_STRIDE_MS = 300;
/** A brush leaves an edge as sharp as the mesh allows, which says nothing of the solution until it has settled. */
const STEPS_TO_SETTLE = 50;

/** One simulation with its renderer, and what is done with them in each frame. */
export class LiveRun {
  readonly simulation: Simulation;
  readonly renderer: Renderer;
  readonly pacer: Pacer;
  /** The state as last measured. */
  snapshot?: Snapshot;
  /** The count of steps when the brush was last used. */
  paintedAt = -Infinity;
  readonly #end: number;
  readonly #canvas: { width: number; height: number };
  readonly #emit: Emit;
  readonly #measuring = new Chore(0.12);
  readonly #checking = new Chore(2);

  constructor(
    problem: Problem,
    simulation: Simulation,
    renderer: Renderer,
    canvas: { width: number; height: number },
    emit: Emit,
  ) {
    this.simulation = simulation;
    this.renderer = renderer;
    this.pacer = new Pacer(problem.time.step);
    this.#end = problem.time.end;
    this.#canvas = canvas;
    this.#emit = emit;
  }

  /** Solves for one frame, and says whether the run has come to a stop of its own. */
  async advance({ speed = this.#end / SECONDS_TO_END, stopAtEnd }: ViewSettings): Promise<boolean> {
    const { simulation, pacer } = this;
    const [time, steps, started] = [simulation.time, simulation.statistics.steps, seconds()];
    const limit = stopAtEnd && time < this.#end ? this.#end : Infinity;
    const stride = pacer.next(started, time, speed, limit);
    const signal = AbortSignal.timeout(LONGEST_STRIDE_MS);
    try {
      await ("steps" in stride
        ? simulation.step(stride.steps, { signal })
        : simulation.advanceTo(stride.until, { signal }));
    } catch (error) {
      if (error !== signal.reason) throw error;
    }
    const taken = simulation.statistics.steps - steps;
    pacer.record(seconds(), taken, simulation.time - time, seconds() - started);
    return simulation.steady || simulation.time >= limit;
  }

  async draw(): Promise<void> {
    const { simulation, renderer } = this;
    const range = await renderer.draw();
    const { width, height } = this.#canvas;
    const { min, max } = renderer.bounds;
    this.#emit("frame", {
      time: simulation.time,
      steps: simulation.statistics.steps,
      stepsPerSecond: this.pacer.stepsPerSecond,
      species: renderer.options.species ?? simulation.species[0],
      range,
      corners: [min, max].map((corner) => renderer.project(corner)).map(([x, y]) => [x / width, y / height]),
    });
  }

  /** Both chores read the fields back, so while the run plays they are done only now and then. */
  async inspect(force: boolean): Promise<void> {
    await this.#measuring.runIfDue(async () => {
      const snapshot = (this.snapshot = await this.simulation.snapshot());
      this.#emit("measure", {
        time: snapshot.time,
        integrals: snapshot.species.map((name) => snapshot.integral(name)),
        probes: snapshot.species.map((name) => snapshot.probes(name)),
      });
    }, force);
    const { warnings, statistics } = this.simulation;
    if (statistics.steps < this.paintedAt + STEPS_TO_SETTLE || warnings.some(({ kind }) => kind === "resolution"))
      return;
    await this.#checking.runIfDue(async () => void (await this.simulation.checkResolution()), force);
  }

  destroy(): void {
    this.renderer.destroy();
    this.simulation.destroy();
  }
}
