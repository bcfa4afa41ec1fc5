import { InputError, MorphigaError, type Problem } from "../../host/index.ts";
import { colourTable } from "../../host/renderer.ts";
import { Chrome } from "./chrome.ts";
import { type Engine, type SessionCalls, startEngine } from "./engine.ts";
import { completeProblem } from "./fetch-problem.ts";
import { type GestureTarget, listenForGestures } from "./gestures.ts";
import { oneAtATime } from "./one-at-a-time.ts";
import type { Emit, Loaded, LoadOptions, Spot, Status, ViewEvents, ViewSettings } from "./types.ts";

/** An engine, for as long as the element is in a page. */
interface Connection {
  engine: Promise<Engine>;
  /** Rejects on disconnection, since a worker that is ended answers no call. */
  ended: Promise<never>;
  end(): void;
}

/** All that <morphiga-view> does, apart from being an element. */
export class Controller {
  problem?: Problem;
  loaded?: Loaded;
  status?: Status;
  settings: ViewSettings = {};
  playing = false;
  readonly #host: HTMLElement;
  readonly #chrome: Chrome;
  readonly #resizes = new ResizeObserver(() => this.#tell((session, engine) => this.#fit(session, engine)));
  readonly #sightings = new IntersectionObserver((entries) => {
    this.#inSight = entries.at(-1)!.isIntersecting;
    this.#tellPlaying();
  });
  #connection?: Connection;
  #fallback?: string;
  #loading: Promise<unknown> = Promise.resolve();
  #inSight = true;
  #hovered?: Spot;
  #stroke: [from: Spot, to: Spot][] = [];
  #strokeEnd: Spot = [0, 0];

  constructor(host: HTMLElement) {
    this.#host = host;
    this.#chrome = new Chrome(host.attachShadow({ mode: "open" }));
    const { surface } = this.#chrome;
    const gestures: GestureTarget = {
      paints: () => this.settings.brush !== undefined,
      paint: (spot, fresh) => this.#extendStroke(spot, fresh),
      hover: (spot) => {
        this.#hovered = spot;
        void this.#read();
      },
      move: (move) => this.#tell((session) => session.move(move)),
      resetCamera: () =>
        this.#tell((session) => session.aim({ azimuth: undefined, elevation: undefined, zoom: 1, pan: [0, 0] })),
      togglePlaying: () => this.setPlaying(!this.playing),
    };
    // In someone's article the wheel should scroll the page, until the view has been clicked.
    listenForGestures(surface, gestures, () => host.hasAttribute("wheel") || surface.matches(":focus"));
  }

  connect(backend: string): void {
    let end!: () => void;
    const ended = new Promise<never>(
      (_, reject) => (end = () => reject(new DOMException("the view was removed from the page", "AbortError"))),
    );
    const emit: Emit = (type, detail) => void (this.#connection === connection && this.#receive(type, detail));
    const engine = startEngine(this.#chrome.newCanvas(), backend, emit).then(async (started) => {
      this.#fallback = started.fallback;
      await this.#fit(started.session, started);
      await started.session.configure(this.settings);
      return started;
    });
    const connection = (this.#connection = { engine, ended, end });
    // Whoever loads a problem hears of these.
    for (const outcome of [ended, engine]) outcome.catch(() => undefined);
    this.#resizes.observe(this.#host);
    this.#sightings.observe(this.#host);
  }

  get connected(): boolean {
    return this.#connection !== undefined;
  }

  disconnect(): void {
    this.#connection?.end();
    this.#connection?.engine.then((engine) => engine.close()).catch(() => undefined);
    this.#connection = this.loaded = this.status = undefined;
    this.#resizes.disconnect();
    this.#sightings.disconnect();
    this.#chrome.clear();
  }

  /** Waits for the problems that are on their way in. */
  async call<Result>(work: (session: SessionCalls) => Result): Promise<Awaited<Result>> {
    await this.#loading;
    return this.#callNow(work);
  }

  async #callNow<Result>(work: (session: SessionCalls, engine: Engine) => Result): Promise<Awaited<Result>> {
    if (!this.#connection) throw new MorphigaError("the view is not in a page");
    const { engine, ended } = this.#connection;
    return await Promise.race([ended, engine.then((started) => work(started.session, started))]);
  }

  /** For what has no caller to hear of a failure. */
  #tell(work: (session: SessionCalls, engine: Engine) => unknown): Promise<void> {
    const connection = this.#connection;
    const attempt = (): Promise<unknown> =>
      this.#callNow(work).catch((error) => this.#connection === connection && this.report(error));
    return (connection?.engine.then(attempt, () => undefined) ?? Promise.resolve()).then(() => undefined);
  }

  report(error: Error): void {
    if (error.name !== "AbortError") this.#receive("error", error);
  }

  load(source: Problem | URL, options: LoadOptions): Promise<Loaded> {
    const earlier = this.#loading;
    const result = this.#callNow(async (session) => {
      const problem = await completeProblem(source).finally(() => earlier);
      const loaded = await session.load(problem, options);
      this.problem = problem;
      this.#tellPlaying();
      return { ...loaded, fallback: this.#fallback };
    });
    this.#loading = result.catch(() => undefined);
    return result;
  }

  /** The settings are kept for an engine that has yet to start. */
  async configure(settings: ViewSettings): Promise<void> {
    const { speed = 1 } = settings;
    if (!(speed > 0)) throw new InputError(`the speed must be positive, not ${speed}`);
    if (settings.colourMap !== undefined) colourTable(settings.colourMap);
    const before = this.settings;
    const after = (this.settings = { ...before, ...settings });
    this.#chrome.surface.classList.toggle("paints", after.brush !== undefined);
    if (!this.#connection) return;
    await this.#callNow((session) => session.configure(settings)).catch((error) => {
      if (this.settings === after && error instanceof InputError) this.settings = before;
      throw error;
    });
  }

  setPlaying(playing: boolean): void {
    if (playing === this.playing) return;
    this.playing = playing;
    if (playing) this.#chrome.showMessage(undefined);
    this.#tellPlaying();
    this.#host.dispatchEvent(new CustomEvent(playing ? "play" : "pause"));
  }

  /** A view that is out of sight leaves the device to the others. */
  #tellPlaying(): void {
    void this.#tell((session) => session.setPlaying(this.playing && this.#inSight));
  }

  #fit(session: SessionCalls, { pixels }: Engine): unknown {
    const { clientWidth: width, clientHeight: height } = this.#host;
    // A hidden view keeps its picture, to have it ready when it is shown again.
    if (width === 0 || height === 0) return;
    const ratio = Math.min(devicePixelRatio, Math.sqrt(pixels / (width * height)), 8192 / Math.max(width, height));
    return session.resize(Math.ceil(ratio * width), Math.ceil(ratio * height));
  }

  #receive<Type extends keyof ViewEvents>(type: Type, given: ViewEvents[Type]): void {
    let detail: unknown = given;
    if (type === "pause") return this.setPlaying(false);
    if (type === "ready") {
      detail = this.loaded = { ...(given as Loaded), fallback: this.#fallback };
      this.#chrome.showMessage(undefined);
    } else if (type === "frame") {
      this.status = given as Status;
      this.#chrome.showLegend(this.status, this.settings.colourMap);
    } else if (type === "measure" && this.#hovered) void this.#read();
    const unhandled = this.#host.dispatchEvent(new CustomEvent(type, { detail, cancelable: true }));
    if (unhandled && (type === "error" || type === "warning")) this.#chrome.showMessage((given as Error).message);
  }

  readonly #read = oneAtATime(() =>
    this.#tell(async (session) => {
      const reading = this.#hovered && (await session.read(this.#hovered));
      this.#chrome.showReading(this.#hovered && reading, this.loaded);
    }),
  );

  /** While the solver is busy, a stroke's moves merge into one straight piece. */
  #extendStroke(spot: Spot, fresh: boolean): void {
    const from = fresh ? spot : (this.#stroke.pop()?.[0] ?? this.#strokeEnd);
    this.#stroke.push([from, (this.#strokeEnd = spot)]);
    void this.#paint();
  }

  readonly #paint = oneAtATime(async () => {
    for (const [from, to] of this.#stroke.splice(0)) {
      const { brush } = this.settings;
      if (brush && this.loaded) await this.#tell((session) => session.paint(from, to, brush));
    }
  });
}
