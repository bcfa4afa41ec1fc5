import { FAULT_KINDS } from "../src/discretisation/faults.ts";
import { PEAK_SHARE, VARIATION } from "../src/discretisation/thresholds.ts";
import { kernel, type Kernel } from "./kernel.ts";
import type { Layout } from "./layout.ts";
import { MERGES, QUANTITIES, ranMarker, REDUCERS, reductionShape, treeMerge, type Reducer } from "./parts/reduction.ts";
import { REPORT } from "./records.ts";
import { float, unroll, wgsl } from "./template.ts";

/** What is to be done with each reducing kernel's results. */
const ACTIONS: Record<Reducer, string> = {
  residual: "beginSolve",
  apply: "stepLengths",
  update: "endIteration",
  estimate: "judgeStep",
  commit: "endStep",
};

/**
 * Finishes a kernel's reduction, one workgroup per slab, and takes the decisions that follow from it: CG's step
 * lengths, its convergence, and a step's acceptance. So the host need read nothing back. Any failure halts the rest
 * of the batch. `job.x` marks the last convergence test that has been queued for a solve.
 */
export function scalars(layout: Layout, after: Reducer): Kernel {
  const { merges } = REDUCERS[after];
  const { partials } = reductionShape(layout);
  const size = layout.options.software && partials <= 4096 ? 1 : 128;
  const each = (line: (i: number) => string, separator?: string): string => unroll(merges.length, line, separator);
  const body = wgsl`
${MERGES}

fn halt(slab: u32, kind: u32, lanes: vec4<bool>) {
  let first = firstTrailingBit(dot(vec4u(lanes), vec4u(1, 2, 4, 8)));
  raise(kind, 0u, (slab % GROUPS) * ${layout.width}u + first);
  atomicStore(&control.halted, 1u);
  control.slabs[slab].solving = 0u;
}

// Nearer to the smallest floats than this, rounding would keep a solve from ever ending.
const SMALLEST = vec4f(1e-30);

fn testConvergence(slab: u32, residual: vec4f, goal: vec4f) {
  let unsolved = residual > goal;
  control.slabs[slab].unsolved = vec4u(unsolved);
  control.slabs[slab].solving = u32(any(unsolved));
  if (any(residual >= vec4f(LARGEST))) {
    halt(slab, NOT_FINITE, residual >= vec4f(LARGEST));
  } else if (any(unsolved) && job.x == 1u) {
    halt(slab, NOT_CONVERGED, unsolved);
  }
}

fn beginSolve(slab: u32, residual: vec4f, guess: vec4f, size: vec4f) {
  let reference = max(residual, guess);
  let aim = min(stage.reduction * residual, min(stage.relative * reference, stage.ofState * size));
  control.slabs[slab].goal = max(max(aim, stage.floorOfResidual * reference), max(stage.floorOfState * size, SMALLEST));
  control.slabs[slab].unit = 1 / max(residual, SMALLEST);
  control.slabs[slab].iterations = 0u;
  if ((${unroll(FAULT_KINDS.indexOf("not-finite"), (kind) => `atomicLoad(&report[faultWord(${kind}u)])`, " | ")}) != 0u) {
    atomicStore(&control.halted, 1u);
    return;
  }
  testConvergence(slab, select(residual, size, size >= vec4f(LARGEST)), SMALLEST);
}

fn stepLengths(slab: u32, rz: vec4f, wz: vec4f) {
  let own = control.slabs[slab];
  let unsolved = own.unsolved != vec4u();
  let beta = select(vec4f(), rz / own.rz, unsolved & vec4(own.iterations > 0u));
  let curvature = wz - select(vec4f(), beta * rz / own.alpha, beta != vec4f());
  control.slabs[slab].alpha = select(vec4f(), rz / curvature, unsolved);
  control.slabs[slab].beta = beta;
  control.slabs[slab].rz = rz;
}

fn endIteration(slab: u32, residual: vec4f) {
  control.slabs[slab].iterations++;
  control.slabs[slab].stepIterations++;
  atomicMax(&report[${REPORT.mostIterations}u + stage.cold], control.slabs[slab].iterations);
  testConvergence(slab, residual, control.slabs[slab].goal);
}

fn judgeStep(slab: u32, difference: vec4f, total: vec4f, largest: vec4f, variation: vec4f) {
  let own = control.slabs[slab];
  let size = max(max(largest, own.magnitude), max(${PEAK_SHARE} * own.peak, vec4f(1e-25)));
  let exempt = vec4(stage.lenient == 1u) & (own.peak == vec4f());
  let toMean = ${float(layout.discretisation.space.dofs ** -0.5)};
  let ofPattern = ${VARIATION.share} * stage.tolerance * toMean * (variation / size) +
    ${VARIATION.ofMean} * toMean * toMean * (abs(total) / size) + ${VARIATION.noise.f32};
  let errors = select(min(toMean * difference / size, vec4f(1e10)) / min(vec4f(stage.tolerance), ofPattern), vec4f(), exempt);
  // Floats that are not negative are ordered as their bits are.
  atomicMax(&report[${REPORT.errors}u + stage.step], bitcast<u32>(max(max(errors.x, errors.y), max(errors.z, errors.w))));
  if (any(errors > vec4f(1))) { halt(slab, INACCURATE, errors > vec4f(1)); }
}

fn endStep(slab: u32, magnitude: vec4f, change: vec4f) {
  let peak = max(control.slabs[slab].peak, magnitude);
  control.slabs[slab].magnitude = magnitude;
  control.slabs[slab].peak = peak;
  control.slabs[slab].change = change / max(magnitude, max(${PEAK_SHARE} * peak, vec4f(1e-30)));
  atomicAdd(&report[${REPORT.iterations}], control.slabs[slab].stepIterations);
  atomicMax(&report[${REPORT.committed}], stage.step + 1u);
}

#if ${size > 1}
var<workgroup> exchange: array<V, ${merges.length * size}>;
#endif

@compute @workgroup_size(${size})
fn main(@builtin(workgroup_id) id: vec3u, @builtin(local_invocation_index) thread: u32) {
  let slab = id.z;
  chosenMember = slab / GROUPS;
  let ran = all(${ranMarker(layout)} > V());
  ${each((i) => `var result${i} = V();`)}
  for (var partial = thread; ran && partial < ${partials}u; partial += ${size}u) {
    ${each((i) => `result${i} = ${merges[i]}(result${i}, partials[(slab * ${QUANTITIES}u + ${i}u) * ${partials}u + partial]);`)}
  }
#if ${size > 1}
  ${treeMerge(size, merges)}
  if (thread != 0u) { return; }
#endif
  if (ran) { ${ACTIONS[after]}(slab, ${each((i) => `widen(result${i})`, ", ")}); }
#if ${after === "commit"}
  control.slabs[slab].stepIterations = 0u;
#endif
}`;
  return kernel(layout, `scalars after ${after}`, { partials: "read", control: "write", report: "write" }, body, size);
}
