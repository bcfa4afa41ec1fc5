import { FAULT_KINDS } from "../src/discretisation/faults.ts";
import { PEAK_SHARE } from "../src/discretisation/thresholds.ts";
import { kernel, type Kernel } from "./kernel.ts";
import type { Layout } from "./layout.ts";
import { MERGES, QUANTITIES, reductionShape, treeMerge } from "./parts/reduction.ts";
import { REPORT } from "./records.ts";
import { float, unroll, wgsl } from "./template.ts";

/** `job.x`: which kernel's partial results to finish. For a convergence test, `job.y` says that it is the last one. */
export const AFTER = { residual: 0, operator: 1, update: 2, estimate: 3, commit: 4 } as const;

/**
 * Finishes a reduction, one workgroup per slab, and takes the decisions that follow from it: CG's step lengths, its
 * convergence, and a step's acceptance. So the host need read nothing back. Any failure halts the rest of the batch.
 */
export function scalars(layout: Layout): Kernel {
  const { partials } = reductionShape(layout);
  const size = layout.options.software && partials <= 4096 ? 1 : 128;
  const body = wgsl`
${MERGES}

fn merge(quantity: u32, a: V, b: V) -> V {
  if (job.x == ${AFTER.operator}u) { return sum(a, b); }
  if (job.x == ${AFTER.commit}u || (job.x == ${AFTER.estimate}u && quantity == 1u)) { return largest(a, b); }
  return norm(a, b);
}

fn halt(slab: u32, kind: u32, lanes: vec4<bool>) {
  let first = firstTrailingBit(dot(vec4u(lanes), vec4u(1, 2, 4, 8)));
  raise(kind, 0u, (slab % GROUPS) * ${layout.width}u + first);
  control.halted = 1u;
  control.slabs[slab].solving = 0u;
}

fn testConvergence(slab: u32, residual: vec4f) {
  let unsolved = residual > control.slabs[slab].goal;
  control.slabs[slab].residual = residual;
  control.slabs[slab].solving = u32(any(unsolved));
  if (any(residual >= vec4f(LARGEST))) {
    halt(slab, NOT_FINITE, residual >= vec4f(LARGEST));
  } else if (any(unsolved) && job.y == 1u) {
    halt(slab, NOT_CONVERGED, unsolved);
  }
}

fn beginSolve(slab: u32, residual: vec4f, guess: vec4f, size: vec4f) {
  let reference = max(residual, guess);
  let aim = min(stage.reduction * residual, min(stage.relative * reference, stage.ofState * size));
  // Below the last of these, rounding to the smallest floats would keep a solve from ever ending.
  control.slabs[slab].goal = max(max(aim, stage.floorOfResidual * reference), max(stage.floorOfState * size, vec4f(1e-30)));
  control.slabs[slab].unit = 1 / max(residual, vec4f(1e-30));
  control.slabs[slab].iterations = 0u;
  if ((${unroll(FAULT_KINDS.indexOf("not-finite"), (kind) => `atomicLoad(&report[faultWord(${kind}u)])`, " | ")}) != 0u) {
    control.halted = 1u;
    return;
  }
  testConvergence(slab, select(residual, size, size >= vec4f(LARGEST)));
}

fn stepLengths(slab: u32, rz: vec4f, wz: vec4f) {
  let own = control.slabs[slab];
  let unsolved = own.residual > own.goal;
  let beta = select(vec4f(), rz / own.rz, unsolved & vec4(own.iterations > 0u));
  let curvature = wz - select(vec4f(), beta * rz / own.alpha, beta != vec4f());
  control.slabs[slab].alpha = select(vec4f(), rz / curvature, unsolved);
  control.slabs[slab].beta = beta;
  control.slabs[slab].rz = rz;
}

fn countIteration(slab: u32) {
  control.slabs[slab].iterations++;
  control.slabs[slab].stepIterations++;
  atomicMax(&report[${REPORT.mostIterations}u + stage.cold], control.slabs[slab].iterations);
}

fn judgeStep(slab: u32, difference: vec4f, largest: vec4f) {
  let own = control.slabs[slab];
  let size = max(max(largest, own.magnitude), max(${PEAK_SHARE} * own.peak, vec4f(1e-25)));
  let exempt = vec4(stage.lenient == 1u) & (own.peak == vec4f());
  let errors = select(min(difference * ${float(layout.discretisation.space.dofs ** -0.5)} / size, vec4f(1e10)) / stage.tolerance, vec4f(), exempt);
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
var<workgroup> exchange: array<V, ${QUANTITIES * size}>;
#endif

@compute @workgroup_size(${size})
fn main(@builtin(workgroup_id) id: vec3u, @builtin(local_invocation_index) thread: u32) {
  let slab = id.z;
  chosenMember = slab / GROUPS;
  let iterating = job.x == ${AFTER.operator}u || job.x == ${AFTER.update}u;
  // A slab that is solving goes on even if another has just halted, or its flags would outlive the solve.
  let working = select(!idle(slab), control.slabs[slab].solving != 0u, iterating);
  let quantities = select(2u, select(1u, 3u, job.x == ${AFTER.residual}u), job.x == ${AFTER.residual}u || job.x == ${AFTER.update}u);
  ${unroll(QUANTITIES, (i) => `var result${i} = V();`)}
  for (var partial = thread; working && partial < ${partials}u; partial += ${size}u) {
    ${unroll(QUANTITIES, (i) => `if (quantities > ${i}u) { result${i} = merge(${i}u, result${i}, partials[(slab * ${QUANTITIES}u + ${i}u) * ${partials}u + partial]); }`)}
  }
#if ${size > 1}
  ${treeMerge(size, QUANTITIES, (i, a, b) => `merge(${i}u, ${a}, ${b})`)}
  if (thread != 0u) { return; }
#endif
  if (working) {
    switch (job.x) {
      case ${AFTER.residual}u { beginSolve(slab, widen(result0), widen(result1), widen(result2)); }
      case ${AFTER.operator}u { stepLengths(slab, widen(result0), widen(result1)); }
      case ${AFTER.update}u { countIteration(slab); testConvergence(slab, widen(result0)); }
      case ${AFTER.estimate}u { judgeStep(slab, widen(result0), widen(result1)); }
      default { endStep(slab, widen(result0), widen(result1)); }
    }
  }
  if (job.x == ${AFTER.commit}u) { control.slabs[slab].stepIterations = 0u; }
}`;
  return kernel(layout, "scalars", { partials: "read", control: "write", report: "write" }, body, size);
}
