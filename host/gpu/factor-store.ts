import type { Layout } from "../../shaders/layout.ts";
import { factorLayout, type FactorLayout } from "../../shaders/line-solve.ts";
import { lineFactors, type LineFactors } from "../../src/discretisation/line-factors.ts";
import { RecentValues } from "../recent-values.ts";
import type { Buffers } from "./buffers.ts";
import type { Recorder } from "./recorder.ts";

export interface StoredFactors {
  /** In units of V. */
  offset: number;
  shifts: number;
}

const STORE_BYTES = 8 * 2 ** 20;

/** The preconditioner's factors for the last few step sizes, in one buffer. */
export class FactorStore {
  readonly buffer: GPUBuffer;
  private readonly layout: Layout;
  private readonly places: FactorLayout;
  private readonly buffers: Buffers;
  private readonly recorder: Recorder;
  private readonly stored: RecentValues<StoredFactors>;
  private readonly free: number[];

  constructor(layout: Layout, buffers: Buffers, recorder: Recorder) {
    this.layout = layout;
    this.places = factorLayout(layout);
    this.buffers = buffers;
    this.recorder = recorder;
    const size = this.places.perSlab * layout.slabs;
    const capacity = Math.max(3, Math.min(6, Math.floor(STORE_BYTES / (4 * layout.width * size))));
    this.free = Array.from({ length: capacity + 1 }, (_, slot) => slot * size);
    this.stored = new RecentValues(capacity, ({ offset }) => this.free.push(offset));
    this.buffer = buffers.create("line factors", 4 * layout.width * size * this.free.length);
  }

  /** `typical` holds the c of M + c K for each lane. */
  get(typical: number[]): StoredFactors {
    return this.stored.get(typical.join(), () => {
      const { species, width, groups, slabs, discretisation } = this.layout;
      const packed = new Float32Array(this.places.perSlab * slabs * width);
      const shared = new RecentValues<LineFactors[]>(species);
      let shifts = 1;
      typical.forEach((c, lane) => {
        const s = lane % species;
        const slab = Math.floor(lane / species) * groups + Math.floor(s / width);
        const put = (values: Float64Array, at: number): void => {
          const start = (slab * this.places.perSlab + at) * width + (s % width);
          for (let i = 0; i < values.length; i++) packed[start + i * width] = values[i];
        };
        shared
          .get(`${s} ${c}`, () => lineFactors(discretisation, s, c))
          .forEach(({ mix, factors }, patch) => {
            const place = this.places.patches[patch];
            put(mix, place.mix);
            factors.forEach((list, k) =>
              list.forEach((factor, shift) => put(factor, place.factors[k] + shift * factor.length)),
            );
            shifts = Math.max(shifts, factors[0].length);
          });
      });
      const offset = this.free.shift()!;
      // Queued dispatches may still need what this overwrites.
      this.recorder.submit();
      this.recorder.guard(() => this.buffers.write(this.buffer, 4 * width * offset, packed));
      return { offset, shifts };
    });
  }
}
