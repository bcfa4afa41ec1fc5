import type { Space } from "../../src/geometry/types.ts";

/** Moves vectors between the global numbering and the patches' own. Where the two agree, nothing is copied. */
export class LocalVectors {
  private readonly space: Space;
  private readonly shared: boolean;
  private readonly slots: Float64Array[] = [];

  constructor(space: Space) {
    this.space = space;
    this.shared = space.dofs !== space.localSize;
  }

  /** `global` in the local numbering. It lasts until `slot` is used again. */
  spread(global: Float64Array, slot: number): Float64Array {
    if (!this.shared) return global;
    const { numbering } = this.space;
    const local = this.standIn(global, slot);
    for (let i = 0; i < local.length; i++) local[i] = global[numbering[i]];
    return local;
  }

  /** A local vector to write into, which `sum` then brings to `global`. */
  standIn(global: Float64Array, slot: number): Float64Array {
    return this.shared ? (this.slots[slot] ??= new Float64Array(this.space.localSize)) : global;
  }

  sum(local: Float64Array, global: Float64Array): void {
    if (local === global) return;
    const { numbering } = this.space;
    global.fill(0);
    for (let i = 0; i < local.length; i++) global[numbering[i]] += local[i];
  }
}

/** out = a x + b y */
export function combine(out: Float64Array, a: number, x: Float64Array, b: number, y: Float64Array): void {
  if (a === 1 && b === 0) return out.set(x);
  const { length } = out;
  for (let i = 0; i < length; i++) out[i] = a * x[i] + b * y[i];
}
