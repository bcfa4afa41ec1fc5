import { reads } from "../expression/inspect.ts";
import type { Discretisation } from "./discretisation.ts";

/** The constants of the search for a departure point, which both backends' kernels follow. */
export const SEARCH = {
  iterations: 48,
  /** One Newton step crosses at most this share of a patch's elements, or one element. */
  reach: 1 / 8,
  /** The search keeps this far, in elements, from a pole, where the map cannot be inverted. */
  poleMargin: 1e-3,
  /** A tangent this much shorter than the one across a collapsed side is one that vanishes on it. */
  collapsed: 0.02,
  /** A search that runs out of iterations is still good if it is this near, in elements. */
  nearEnough: 0.05,
} as const;

/** The stages of RK3 backwards in time: when each takes the velocity, and the weights of all so far for the next point. */
export const STAGE_TIMES = [0, 1, 0.5];
export const STAGE_WEIGHTS = [
  [1, 0, 0],
  [1 / 4, 1 / 4, 0],
  [1 / 6, 1 / 6, 2 / 3],
];

/** What tracing has to provide for a problem, and what it depends on. */
export interface TracingNeeds {
  /** The displacement to the departure point, for sources and boundary data. */
  shift: boolean;
  /** Where and when a characteristic crosses a side that has data. */
  exits: boolean;
  /** Whether the domain is a curve or surface in a larger space, so that the velocity must be projected on it. */
  embedded: boolean;
  readsSpecies: boolean;
  /** Whether departure points can be kept from step to step. */
  steady: boolean;
}

export function tracingNeeds({ space, physics, boundary }: Discretisation): TracingNeeds {
  const readsSpecies = reads(physics.velocity ?? [], "species");
  return {
    shift: boundary !== undefined || reads(physics.reactions, "coordinate"),
    exits: boundary !== undefined,
    embedded: space.domain.dimension < space.domain.physicalDimension,
    readsSpecies,
    steady: physics.velocity !== undefined && !readsSpecies && !reads(physics.velocity, "time"),
  };
}

/** Keeps the departure points of the few spans that a scheme keeps asking for. */
export class DepartureSlots {
  private readonly keys: string[] = [];
  /** Slot numbers, the least recently used first. */
  private readonly order: number[] = [];
  private readonly capacity: number;
  private readonly steady: boolean;
  private readonly piecesPerStep: number;

  constructor(steady: boolean, { scheme, tolerance }: Discretisation["model"]["time"]) {
    this.steady = steady;
    // RK3's error drains or adds mass. Where points are traced only once, a 64 times smaller one is nearly free.
    this.piecesPerStep = steady && tolerance === undefined ? 4 : 1;
    this.capacity = steady ? (scheme === "strang" ? 3 : 2) * (tolerance === undefined ? 1 : 2) : 2;
  }

  /** How many RK3 steps trace `span` back. */
  pieces(span: number, stepSize: number): number {
    return this.piecesPerStep * Math.min(4, Math.max(1, Math.ceil(span / stepSize - 1e-6)));
  }

  /** The slot for a span, and whether it must be traced first. */
  take(span: number, pieces: number): { slot: number; stale: boolean } {
    const key = `${span} ${pieces}`;
    let slot = this.steady ? this.keys.indexOf(key) : -1;
    const stale = slot < 0;
    if (stale) slot = this.order.length < this.capacity ? this.order.length : this.order[0];
    if (this.order.includes(slot)) this.order.splice(this.order.indexOf(slot), 1);
    this.order.push(slot);
    this.keys[slot] = key;
    return { slot, stale };
  }

  forget(): void {
    this.keys.fill("");
  }
}
