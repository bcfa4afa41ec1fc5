import type { Discretisation } from "../src/discretisation/discretisation.ts";
import type { AxisRule, PatchRule } from "../src/discretisation/quadrature.ts";
import type { StageForm } from "../src/discretisation/substeps.ts";
import { sizeOf } from "../src/expression/inspect.ts";
import { product } from "../src/geometry/vector.ts";
import { DevicePhysics } from "./device-physics.ts";
import { Tables } from "./tables.ts";

export interface LayoutOptions {
  members: number;
  mode: StageForm;
  /** The names of the vectors in the state buffer, in order. */
  vectors: readonly string[];
  /** Software adapters are slow at barriers, and hardware is slow without many threads. */
  software: boolean;
  /** A velocity that the host supplies on a grid. */
  grid?: { size: number[]; min: number[]; max: number[]; texture: boolean };
}

/** Past these, a copy of the reaction for each point and term would be slow to compile. */
const LIGHT = { reactionSize: 48, order: 6 };
/** Two species of cubic splines. Registers must hold three times as many: the state, an offset and the sums. */
const ELEMENT_VALUES = 32;

const GLOBAL_WORK = ["r", "z", "w", "p", "s", "inverseDiagonal"] as const;
const LOCAL_WORK = ["scale", "load"] as const;
const BOUNDARY_WORK = ["prescribed", "flux", "transfer"] as const;
export type WorkVector = (typeof GLOBAL_WORK | typeof LOCAL_WORK | typeof BOUNDARY_WORK)[number];

/**
 * Where everything lies in the device's buffers, and what the kernels are specialised on.
 *
 * Species are packed `width` to a value of type V. One such group of one member is a slab, and every vector holds its
 * slabs one after another. Kernels at quadrature points give a thread one layer: an element's points that share their
 * last coordinate, or the whole element if that is small.
 */
export class Layout {
  readonly discretisation: Discretisation;
  readonly options: LayoutOptions;
  readonly tables = new Tables();
  readonly physics: DevicePhysics;
  readonly dimension: number;
  readonly degrees: number[];
  readonly orders: number[];
  readonly species: number;
  readonly width: number;
  readonly groups: number;
  readonly slabs: number;
  /** The directions that lie within a layer. */
  readonly innerDimension: number;
  /** Whether a point needs only the rates of a short reaction, so that loops and reads would be most of the cost. */
  readonly light: boolean;
  /** Such a thread reads each coefficient once, where each of the element's layers would read them all. */
  readonly wholeElements: boolean;
  readonly pointsPerLayer: number;
  readonly functionsPerLayer: number;
  /** Per patch, and then the total. */
  readonly layerOffsets: number[];
  /** In units of V, as is `workSize`. */
  readonly workOffsets = {} as Record<WorkVector, number>;
  readonly workSize: number = 0;

  constructor(discretisation: Discretisation, options: LayoutOptions) {
    const { space, model, physics, patches, boundary } = discretisation;
    this.discretisation = discretisation;
    this.options = options;
    this.dimension = space.domain.dimension;
    this.degrees = space.degrees;
    this.orders = space.degrees.map((_, k) => patches[0].rules[k].order);
    this.species = model.species.length;
    this.width = this.species <= 2 ? this.species : 4;
    this.groups = Math.ceil(this.species / this.width);
    this.slabs = this.groups * options.members;
    this.physics = new DevicePhysics(discretisation, this.groups);
    const short = sizeOf(physics.reactions) <= LIGHT.reactionSize && Math.max(...this.orders) <= LIGHT.order;
    this.light = short && !options.mode.integrated && !physics.advects;
    const elementValues = product(this.orders) * this.groups * this.width;
    this.wholeElements =
      this.dimension === 1 || (this.dimension === 2 && this.light && elementValues <= ELEMENT_VALUES);
    this.innerDimension = this.wholeElements ? this.dimension : this.dimension - 1;
    this.pointsPerLayer = product(this.orders.slice(0, this.innerDimension));
    this.functionsPerLayer = product(this.degrees.slice(0, this.innerDimension).map((degree) => degree + 1));
    this.layerOffsets = runningTotals(patches.map(({ points }) => points / this.pointsPerLayer));
    const sizes = [
      [GLOBAL_WORK, space.dofs],
      [LOCAL_WORK, space.localSize],
      [BOUNDARY_WORK, boundary?.count ?? 0],
    ] as const;
    for (const [names, size] of sizes) {
      for (const name of names) {
        this.workOffsets[name] = this.workSize;
        this.workSize += size * this.slabs;
      }
    }
  }

  /** Of a vector in the state buffer, in units of V. */
  vectorOffset(name: string): number {
    return this.options.vectors.indexOf(name) * this.slabs * this.discretisation.space.dofs;
  }

  /** WGSL for a u32 that depends on the patch `part`. What all patches share becomes a literal. */
  perPatch(value: (patch: PatchRule, index: number) => number, part = "part"): string {
    const values = this.discretisation.patches.map(value);
    if (values.every((other) => other === values[0])) return `${values[0]}u`;
    return `tables[${this.tables.wholes(values.join(), () => values)}u + ${part}]`;
  }

  perAxis(direction: number, value: (rule: AxisRule) => number, part = "part"): string {
    return this.perPatch(({ rules }) => value(rules[direction]), part);
  }

  /** WGSL for the number of functions along a direction of the patch `part`. */
  size(direction: number, part = "part"): string {
    return this.perAxis(direction, ({ axis }) => axis.size, part);
  }

  /** WGSL that wraps a function's number along a direction, if any patch is periodic there. */
  wrapped(direction: number, index: string, part = "part"): string {
    const periodic = this.discretisation.space.patches.some(({ axes }) => axes[direction].periodic);
    return periodic ? `((${index}) % ${this.size(direction, part)})` : `(${index})`;
  }

  /** WGSL for the global number of a local function. */
  global(local: string): string {
    const { dofs, localSize, numbering } = this.discretisation.space;
    return dofs === localSize ? `(${local})` : `tables[${this.tables.wholes(numbering)}u + ${local}]`;
  }

  /** WGSL that multiplies a value by a local function's NURBS weight. */
  weighed(local: string, value: string): string {
    const { rational, weights } = this.discretisation.space;
    return rational ? `(real(${this.tables.reals(weights)}u + ${local}) * (${value}))` : `(${value})`;
  }

  /** WGSL for one species of a `Species` value. */
  lane(name: string, species: number): string {
    return `${name}[${Math.floor(species / this.width)}]${this.width > 1 ? `[${species % this.width}]` : ""}`;
  }

  /** WGSL for a `Species` value, padded with zeros. */
  pack(value: (species: number) => string): string {
    const group = (g: number): string =>
      `V(${Array.from({ length: this.width }, (_, c) => (g * this.width + c < this.species ? value(g * this.width + c) : "0")).join(", ")})`;
    return this.eachGroup(group);
  }

  /** WGSL for a `Species` value, from one V per group. */
  eachGroup(value: (group: number) => string): string {
    return `Species(${Array.from({ length: this.groups }, (_, g) => value(g)).join(", ")})`;
  }
}

/** 0, and then the sum so far after each size. */
export function runningTotals(sizes: readonly number[]): number[] {
  const totals = [0];
  for (const size of sizes) totals.push(totals[totals.length - 1] + size);
  return totals;
}
