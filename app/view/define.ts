import type { Problem } from "../../host/index.ts";
import type { Picture } from "../../host/output.ts";
import type { ColourMapName, RendererView } from "../../host/renderer.ts";
import { Controller } from "./controller.ts";
import type { Loaded, LoadOptions, ViewEvents, ViewSettings } from "./types.ts";

/** Calls that return a promise wait for a problem that is being loaded, and reject where events would report. */
export interface MorphigaView extends HTMLElement {
  /** The address of a problem file. */
  src: string;
  /** The problem that runs, with a geometry file written out as patches. Setting it starts another. */
  problem: Problem | undefined;
  /** Of the frame that was last drawn. */
  readonly time: number;
  readonly playing: boolean;

  /** If the problem cannot start, the last good one keeps running. */
  load(problem: Problem, options?: LoadOptions): Promise<Loaded>;
  play(): void;
  pause(): void;
  step(count?: number): Promise<void>;
  advanceTo(time: number): Promise<void>;
  reset(): Promise<void>;
  setParameters(values: Record<string, number>): Promise<void>;
  /** Changes the settings that are given. `undefined` brings back a default. */
  configure(settings: ViewSettings): Promise<void>;
  /** Changes the parts of the camera and the cut that are given. */
  aim(view: RendererView): Promise<void>;
  sample(species: string, points: number[][]): Promise<number[]>;
  /** What is on the screen, at any size. */
  picture(width: number, height: number, background?: readonly [r: number, g: number, b: number]): Promise<Picture>;
  /** The whole domain on white, with its time, coordinates and colour bar. */
  figure(width: number, height: number): Promise<Picture>;
  /** A .vtu file of all species. */
  vtk(): Promise<Uint8Array>;
  checkpoint(): Promise<Uint8Array>;

  addEventListener<Type extends keyof ViewEvents>(
    type: Type,
    listener: (event: CustomEvent<ViewEvents[Type]>) => void,
    options?: boolean | AddEventListenerOptions,
  ): void;
  addEventListener(...args: Parameters<HTMLElement["addEventListener"]>): void;
}

declare global {
  interface HTMLElementTagNameMap {
    "morphiga-view": MorphigaView;
  }
}

/** The class is made here, since there is no `HTMLElement` to extend on a server. */
function viewClass(): CustomElementConstructor {
  return class extends HTMLElement implements Omit<MorphigaView, "addEventListener"> {
    static observedAttributes = ["src", "backend", "species", "colour-map"];
    readonly #controller = new Controller(this);
    /** What to run, now and whenever the element is put in a page again. */
    #source?: Problem | URL;
    #autoplayed = false;

    connectedCallback(): void {
      // A property that was set before the element was defined hides the class's own.
      for (const name of ["src", "problem"].filter((key) => Object.hasOwn(this, key))) {
        const value: unknown = Reflect.get(this, name);
        Reflect.deleteProperty(this, name);
        Reflect.set(this, name, value);
      }
      if (!this.#autoplayed && !this.hasAttribute("paused")) this.play();
      this.#autoplayed = true;
      if (!this.#controller.connected) this.#connect();
    }

    /** An element that is only being moved is back by the next microtask, and keeps its run. */
    disconnectedCallback(): void {
      queueMicrotask(() => this.isConnected || this.#controller.disconnect());
    }

    attributeChangedCallback(name: string, before: string | null, value: string | null): void {
      if (value === before) return;
      const report = (error: Error): void => this.#controller.report(error);
      if (name === "src" && value) this.#start(new URL(value, this.baseURI));
      else if (name === "species") this.configure({ species: value ?? undefined }).catch(report);
      else if (name === "colour-map")
        this.configure({ colourMap: (value as ColourMapName) ?? undefined }).catch(report);
      else if (name === "backend" && this.#controller.connected) {
        this.#controller.disconnect();
        this.#connect();
      }
    }

    #connect(): void {
      this.#controller.connect(this.getAttribute("backend") ?? "auto");
      if (this.#source) this.#start(this.#source);
    }

    #start(source: Problem | URL): void {
      this.#source = source;
      if (this.#controller.connected)
        this.#controller.load(source, {}).catch((error) => this.#controller.report(error));
    }

    get src(): string {
      return this.getAttribute("src") ?? "";
    }

    set src(address: string) {
      this.setAttribute("src", address);
    }

    get problem(): Problem | undefined {
      return this.#controller.problem ?? (this.#source instanceof URL ? undefined : this.#source);
    }

    set problem(problem: Problem | undefined) {
      if (problem) this.#start(problem);
    }

    get time(): number {
      return this.#controller.status?.time ?? 0;
    }

    get playing(): boolean {
      return this.#controller.playing;
    }

    async load(problem: Problem, options: LoadOptions = {}): Promise<Loaded> {
      const loaded = await this.#controller.load(problem, options);
      this.#source = this.#controller.problem;
      return loaded;
    }

    play(): void {
      this.#controller.setPlaying(true);
    }

    pause(): void {
      this.#autoplayed = true;
      this.#controller.setPlaying(false);
    }

    step(count = 1): Promise<void> {
      return this.#controller.call((session) => session.step(count));
    }

    advanceTo(time: number): Promise<void> {
      return this.#controller.call((session) => session.advanceTo(time));
    }

    reset(): Promise<void> {
      return this.#controller.call((session) => session.reset());
    }

    async setParameters(values: Record<string, number>): Promise<void> {
      await this.#controller.call((session) => session.setParameters(values));
      const problem = this.#controller.problem!;
      this.#source = this.#controller.problem = { ...problem, parameters: { ...problem.parameters, ...values } };
    }

    configure(settings: ViewSettings): Promise<void> {
      return this.#controller.configure(settings);
    }

    aim(view: RendererView): Promise<void> {
      return this.#controller.call((session) => session.aim(view));
    }

    sample(species: string, points: number[][]): Promise<number[]> {
      return this.#controller.call((session) => session.sample(species, points));
    }

    picture(width: number, height: number, background?: readonly [number, number, number]): Promise<Picture> {
      return this.#controller.call((session) => session.picture(width, height, background));
    }

    figure(width: number, height: number): Promise<Picture> {
      return this.#controller.call((session) => session.figure(width, height));
    }

    vtk(): Promise<Uint8Array> {
      return this.#controller.call((session) => session.vtk());
    }

    checkpoint(): Promise<Uint8Array> {
      return this.#controller.call((session) => session.checkpoint());
    }
  };
}

/** Registers the element. Calling it again does nothing. */
export function defineMorphigaView(name = "morphiga-view"): void {
  if (!customElements.get(name)) customElements.define(name, viewClass());
}
