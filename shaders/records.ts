import { FAULT_KINDS } from "../src/discretisation/faults.ts";

/** The small records that the host and the kernels share. Each is defined here once, for both sides. */

type FieldType = "vec4f" | "vec4u" | "f32" | "u32";

export interface RecordLayout<Name extends string> {
  /** In 32-bit words. */
  offsets: Record<Name, number>;
  words: number;
  types: Record<Name, FieldType>;
  members: string;
}

/** Vectors must come first, and the scalars are padded to a whole vector. */
function record<Name extends string>(types: Record<Name, FieldType>): RecordLayout<Name> {
  let words = 0;
  const offsets = {} as Record<Name, number>;
  const members = (Object.entries(types) as [Name, FieldType][]).map(([name, type]) => {
    offsets[name] = words;
    words += type.startsWith("vec4") ? 4 : 1;
    return `${name}: ${type},`;
  });
  return { offsets, words: 4 * Math.ceil(words / 4), types, members: members.join(" ") };
}

/** The uniforms of one stage or commit. After them come each member's constants. */
export const STAGE = record({
  // One component per term.
  weight: "vec4f",
  factor: "vec4f",
  start: "vec4f",
  duration: "vec4f",
  rate: "vec4f",
  span: "vec4f",
  vector: "vec4u",
  pieces: "vec4u",
  // One component per combination of two vectors.
  firstFactor: "vec4f",
  secondFactor: "vec4f",
  firstVector: "vec4u",
  secondVector: "vec4u",
  terms: "u32",
  into: "u32",
  diffusionTime: "f32",
  trendVector: "u32",
  trendFactor: "f32",
  trendSlope: "f32",
  reduction: "f32",
  relative: "f32",
  ofState: "f32",
  floorOfResidual: "f32",
  floorOfState: "f32",
  cold: "u32",
  shifts: "u32",
  factors: "u32",
  tolerance: "f32",
  lenient: "u32",
  step: "u32",
  /** Always 0, which no compiler can know. */
  zero: "u32",
});

/** What the device keeps for each slab: up to four species of one member, one to a component. */
export const SLAB = record({
  magnitude: "vec4f",
  peak: "vec4f",
  change: "vec4f",
  goal: "vec4f",
  unit: "vec4f",
  unsolved: "vec4u",
  rz: "vec4f",
  alpha: "vec4f",
  beta: "vec4f",
  retired: "u32",
  solving: "u32",
  iterations: "u32",
  stepIterations: "u32",
});

/** Words before the slabs in the control buffer. The first says whether the batch has halted. */
export const CONTROL_HEADER = 4;

export const MOST_CONTROLLED_STEPS = 16;

/** Words of the report that a batch leaves. A fault is 1 + 32 point + (31 - species), by member and kind. */
export const REPORT = {
  committed: 0,
  iterations: 1,
  /** Warm, then cold. */
  mostIterations: 2,
  /** The host's count of batches, by which it knows that what it reads is this one's. */
  serial: 4,
  errors: 5,
  faults: 5 + MOST_CONTROLLED_STEPS,
  faultsPerMember: FAULT_KINDS.length,
} as const;
