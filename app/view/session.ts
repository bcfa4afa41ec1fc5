import { createSimulation, InputError, MorphigaError, type Problem, type Simulation } from "../../host/index.ts";
import type { Picture } from "../../host/output.ts";
import { createRenderer, type DrawOptions, type RendererView } from "../../host/renderer.ts";
import { LiveRun } from "./run.ts";
import type { BrushSettings, Emit, Loaded, LoadOptions, Move, Reading, Spot, ViewSettings } from "./types.ts";

/** Along one piece of a brush stroke. */
const MOST_DABS = 12;

function nextFrame(): Promise<unknown> {
  return new Promise((resolve) => requestAnimationFrame(resolve));
}

/** Runs problems on one canvas, one after another. It lives in the page for the GPU, and in a worker for the CPU. */
export class Session {
  readonly #canvas: HTMLCanvasElement | OffscreenCanvas;
  readonly #backend: "gpu" | "cpu";
  readonly #emit: Emit;
  #run?: LiveRun;
  #settings: ViewSettings = {};
  #size: [number, number] = [300, 300];
  #playing = false;
  #looping = false;
  #stale = false;
  #destroyed = false;
  #watched?: GPUDevice;
  /** Frames, and whatever else moves the clock or replaces the run, take turns. */
  #queue: Promise<unknown> = Promise.resolve();

  constructor(canvas: HTMLCanvasElement | OffscreenCanvas, backend: "gpu" | "cpu", emit: Emit) {
    this.#canvas = canvas;
    this.#backend = backend;
    this.#emit = emit;
  }

  get #current(): LiveRun {
    if (!this.#run) throw new MorphigaError("no problem has been loaded");
    return this.#run;
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(work);
    this.#queue = result.catch(() => undefined);
    return result;
  }

  /** The run in hand goes on until the new one is ready, and stays if the new one fails. */
  async load(problem: Problem, { carryOn, checkpoint }: LoadOptions): Promise<Loaded> {
    let simulation: Simulation | undefined = undefined;
    simulation = await createSimulation(problem, {
      backend: this.#backend,
      checkpoint,
      onWarning: (warning) => simulation && simulation === this.#run?.simulation && this.#emit("warning", warning),
    });
    return this.#inTurn(async () => {
      try {
        return await this.#adopt(problem, simulation, carryOn);
      } catch (error) {
        if (simulation !== this.#run?.simulation) simulation.destroy();
        throw error;
      }
    });
  }

  async #adopt(problem: Problem, simulation: Simulation, carryOn = false): Promise<Loaded> {
    const old = this.#run;
    const restore = async (from: LiveRun): Promise<boolean> => {
      try {
        await simulation.restore(await from.simulation.snapshot());
        return true;
      } catch (error) {
        if (error instanceof InputError) return false;
        throw error;
      }
    };
    const carriedOn = carryOn && old !== undefined && (await restore(old));
    if (this.#destroyed) throw new MorphigaError("the view was removed from the page");
    const renderer = createRenderer(simulation, this.#canvas);
    const run = (this.#run = new LiveRun(problem, simulation, renderer, this.#canvas, this.#emit));
    const { bounds, flat } = renderer;
    // The camera stays only for as long as the domain does.
    if (old) {
      const same = JSON.stringify(old.renderer.bounds) === JSON.stringify(bounds);
      this.#settings.view = same ? old.renderer.options.view : undefined;
    }
    const { backend, adapter, species, dofs } = simulation;
    const loaded = { backend, adapter, species: [...species], dofs, bounds, flat, carriedOn };
    try {
      this.#configureRenderer(this.#settings);
      this.#emit("ready", loaded);
      for (const warning of simulation.warnings) this.#emit("warning", warning);
      await this.#show(run, true);
    } finally {
      old?.destroy();
    }
    void this.#loop();
    return loaded;
  }

  /** A species that the problem lacks is passed over, since it may have been chosen for another problem. */
  #configureRenderer({ brush: _brush, speed: _speed, stopAtEnd: _stop, ...options }: ViewSettings): void {
    const run = this.#run;
    const known = (name: DrawOptions["species"]) => run?.simulation.species.find((other) => other === name);
    run?.renderer.configure({ ...options, ...("species" in options && { species: known(options.species) }) });
  }

  configure(settings: ViewSettings): void {
    this.#configureRenderer(settings);
    this.#settings = { ...this.#settings, ...settings };
    this.#redraw();
  }

  /** Changes the parts of the view that are given. */
  aim(change: RendererView): void {
    this.configure({ view: { ...(this.#run?.renderer.options ?? this.#settings).view, ...change } });
  }

  resize(width: number, height: number): void {
    this.#size = [width, height];
    this.#redraw();
  }

  move(move: Move): void {
    const renderer = this.#run?.renderer;
    if ("orbit" in move) renderer?.orbit(...this.#pixel(move.orbit));
    else if ("pan" in move) renderer?.pan(...this.#pixel(move.pan));
    else renderer?.zoom(move.zoom, ...this.#pixel(move.at));
    this.#redraw();
  }

  setPlaying(playing: boolean): void {
    if (playing === this.#playing) return;
    this.#playing = playing;
    this.#run?.pacer.rest();
    this.#redraw();
  }

  #pixel([x, y]: Spot): [number, number] {
    return [x * this.#canvas.width, y * this.#canvas.height];
  }

  #redraw(): void {
    this.#stale = true;
    void this.#loop();
  }

  async #loop(): Promise<void> {
    if (this.#looping) return;
    this.#looping = true;
    while (this.#run && (this.#playing || this.#stale)) {
      // Asked for first, so that a slow frame waits for no further one.
      const frame = nextFrame();
      await this.#inTurn(() => this.#frame());
      await frame;
    }
    this.#looping = false;
  }

  async #frame(): Promise<void> {
    const run = this.#run;
    if (!run) return;
    const before = run.simulation.time;
    const fail = (error: unknown): void => {
      if (this.#destroyed) return;
      this.#stop();
      this.#emit("error", error as Error);
    };
    if (this.#playing) await run.advance(this.#settings).then((ended) => ended && this.#stop(), fail);
    const moved = run.simulation.time !== before;
    if (!moved && !this.#stale) return;
    await this.#show(run, !this.#playing && run.snapshot?.time !== run.simulation.time).catch(fail);
  }

  #stop(): void {
    if (this.#playing) this.#emit("pause", null);
    this.setPlaying(false);
  }

  async #show(run: LiveRun, measure: boolean): Promise<void> {
    const canvas = this.#canvas;
    this.#stale = false;
    // Setting a canvas's size clears it, so that waits for a drawing.
    if (canvas.width !== this.#size[0] || canvas.height !== this.#size[1]) [canvas.width, canvas.height] = this.#size;
    await run.draw();
    if (this.#playing || measure) await run.inspect(measure);
    if (this.#backend === "gpu") this.#watchDevice(run.simulation);
  }

  /** A lost device takes the picture with it, and drawing is what finds a new one. */
  #watchDevice(simulation: Simulation): void {
    const { device } = simulation.gpuField(simulation.species[0]);
    if (device !== this.#watched) void device.lost.then(() => device === this.#watched && this.#redraw());
    this.#watched = device;
  }

  /** Resolves once the outcome has been drawn and measured. After a failure that is the last good state. */
  #change(work: (simulation: Simulation) => Promise<void>): Promise<void> {
    return this.#inTurn(async () => {
      const run = this.#current;
      await work(run.simulation).finally(() => this.#show(run, !this.#playing));
    });
  }

  step(count: number): Promise<void> {
    return this.#change((simulation) => simulation.step(count));
  }

  advanceTo(time: number): Promise<void> {
    return this.#change((simulation) => simulation.advanceTo(time));
  }

  reset(): Promise<void> {
    return this.#change((simulation) => {
      this.#current.paintedAt = -Infinity;
      return simulation.reset();
    });
  }

  setParameters(values: Record<string, number>): Promise<void> {
    return this.#inTurn(() => this.#current.simulation.setParameters(values));
  }

  paint(from: Spot, to: Spot, { species, value, radius }: BrushSettings): Promise<void> {
    return this.#change(async (simulation) => {
      const { renderer } = this.#current;
      this.#current.paintedAt = simulation.statistics.steps;
      const [start, end] = [this.#pixel(from), this.#pixel(to)];
      const { min } = renderer.bounds;
      const origin = renderer.project(min);
      const reaches = min.map((low, c) => renderer.project(min.with(c, low + radius)));
      const reach = Math.max(...reaches.map(([x, y]) => Math.hypot(x - origin[0], y - origin[1])));
      const length = Math.hypot(end[0] - start[0], end[1] - start[1]);
      const dabs = Math.min(MOST_DABS, Math.max(1, Math.ceil((2 * length) / reach)));
      for (let dab = 1; dab <= dabs; dab++) {
        const [x, y] = start.map((at, c) => at + ((end[c] - at) * dab) / dabs);
        const center = renderer.pick(x, y)?.position;
        const name = species ?? renderer.options.species ?? simulation.species[0];
        if (center) await simulation.paint(name, { center, radius, value });
      }
    });
  }

  read(spot: Spot): Reading | undefined {
    const snapshot = this.#run?.snapshot;
    const position = this.#run?.renderer.pick(...this.#pixel(spot))?.position;
    if (!snapshot || !position) return undefined;
    return { position, values: snapshot.species.map((name) => snapshot.sample(name, [position])[0]) };
  }

  sample(species: string, points: number[][]): Promise<number[]> {
    return this.#inTurn(() => this.#current.simulation.sample(species, points));
  }

  checkpoint(): Promise<Uint8Array> {
    return this.#inTurn(() => this.#current.simulation.checkpoint());
  }

  picture(width: number, height: number, background?: readonly [number, number, number]): Promise<Picture> {
    return this.#inTurn(() => this.#current.renderer.picture(width, height, background));
  }

  figure(width: number, height: number): Promise<Picture> {
    return this.#inTurn(async () => {
      const { simulation, renderer } = this.#current;
      const { species = simulation.species[0], ...options } = renderer.options;
      const { drawField } = await import("../../host/output.ts");
      const title = `t = ${Number(simulation.time.toPrecision(6))}`;
      return drawField(await simulation.snapshot(), species, { ...options, width, height, title });
    });
  }

  async vtk(): Promise<Uint8Array> {
    const { encodeVtu } = await import("../../host/output.ts");
    return encodeVtu(await this.#inTurn(() => this.#current.simulation.snapshot()));
  }

  destroy(): void {
    this.#destroyed = true;
    this.#run?.destroy();
    this.#run = this.#watched = undefined;
  }
}
