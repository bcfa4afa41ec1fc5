import type { SpeciesBoundary } from "../src/discretisation/boundary.ts";
import { scaledControlPoints } from "../src/discretisation/scaling.ts";
import { ENTRY, kernel, type Kernel } from "./kernel.ts";
import type { Layout } from "./layout.ts";
import { forEachEntry, hasLaw, onBoundary } from "./parts/boundary-rows.ts";
import { diffusionFunction, tableVector } from "./parts/coefficients.ts";
import { GATHER, gatherFunction } from "./parts/gather.ts";
import { combination, forEachCopy, MULTIPLE, workEntry } from "./parts/patches.ts";
import { unroll, wgsl } from "./template.ts";

/**
 * Gathers what `load` left for a chunk, and after the last chunk makes the rest of what a solve starts from.
 *
 * Per global function: the guess, with the Dirichlet values in place; the inverse of the matrix's diagonal; and per
 * local copy the scale that goes on both sides of the line solves, which is its share of the diagonal times
 * sqrt(separable diagonal / matched diagonal). A fixed coefficient gets 0 for both, and so drops out of the solve.
 */
export function prepareSolve(layout: Layout): Kernel {
  const { tables, groups } = layout;
  const { diagonals, separableDiagonals, matchedDiagonals, physics, space } = layout.discretisation;
  const diagonal = ({ mass, stiffness }: typeof diagonals, diffusion: string): string =>
    `(real(${tables.reals(mass)}u + local) + ${diffusion} * real(${tables.reals(stiffness)}u + local))`;
  const varies = physics.diffusions.some(({ uniform }) => !uniform);
  // A pole may have more copies than lavapipe allows loop turns. An infinite guess then fails the solve.
  const shared = space.dofs !== space.localSize;
  const diffusion = `let c = ${varies ? "localDiffusion(dof, local, slab % GROUPS, typical)" : "typical"};`;
  const own = diagonal(diagonals, "c");
  const ratio = `${diagonal(separableDiagonals, "typical")} / ${diagonal(matchedDiagonals, "c")}`;
  const body = wgsl`
${MULTIPLE}
${gatherFunction(layout, false)}
${varies ? localDiffusion(layout) : ""}

${ENTRY}
  let slab = depth;
  let dof = index;
  chosenMember = slab / GROUPS;
  if (dof >= DOFS || idle(slab)) { return; }
  ${forEachCopy(layout, "gather(slab, local);")}
  if ((job.z & ${GATHER.lastChunk}u) == 0u) { return; }
  let at = slab * DOFS + dof;
  let typical = narrow(constant(${groups}u + slab % GROUPS));
  var guess = ${combination(0)};
  var summed = V();
  ${forEachCopy(layout, `${diffusion} summed += ${own};`)}
  var diagonal = summed;
  var free = V(1);
  ${hasLaw(layout, ({ transfer }) => transfer) ? onBoundary(layout, forEachEntry(layout, `diagonal += value * value * ${workEntry(layout, "transfer", "point")};`)) : ""}
  ${hasLaw(layout, ({ fixed }) => fixed) ? onBoundary(layout, imposeDirichlet(layout)) : ""}
  let inverse = free / diagonal;
  state[stage.into + at] = guess;
  ${workEntry(layout, "inverseDiagonal", "dof")} = inverse;
  ${forEachCopy(layout, `${diffusion} ${workEntry(layout, "scale", "local")} = ${own} / summed * sqrt(${ratio} * (inverse * summed));`)}
  ${shared ? "if (loopsRanOut()) { state[stage.into + at] = V(math_infinity()); }" : ""}
}`;
  return kernel(
    layout,
    "prepare solve",
    { tables: "read", control: "read", layerSums: "read", state: "write", work: "write" },
    body,
  );
}

function imposeDirichlet(layout: Layout): string {
  const { width, groups, tables } = layout;
  const { species } = layout.discretisation.boundary!;
  const lanes = (key: "fixed" | "shares", index: string): string => {
    const count = species[0][key].length;
    const packed = (): Float32Array => {
      const values = new Float32Array(groups * count * width);
      species.forEach((one: SpeciesBoundary, s) =>
        one[key].forEach((value, i) => (values[(Math.floor(s / width) * count + i) * width + (s % width)] = value)),
      );
      return values;
    };
    return `realLanes(${tables.reals(key, packed)}u + ((slab % GROUPS) * ${count}u + ${index}) * ${width}u)`;
  };
  // The shares are large and of both signs, so a second pass mends the rounding of the first.
  return `let fixed = ${lanes("fixed", "row")};
    let u = state[at];
    var increment = V();
    for (var turn = 0u; turn < 2u; turn++) {
      var correction = V();
      ${forEachEntry(layout, `correction += ${lanes("shares", "entry")} * ((${workEntry(layout, "prescribed", "point")} - u) - increment);`)}
      increment += correction;
    }
    guess = select(guess, increment, fixed > V());
    free -= fixed;`;
}

/** The diffusion's size at a control point. That may lie outside the domain, where the diffusion need not make sense. */
function localDiffusion(layout: Layout): string {
  const { physics, space, scaling } = layout.discretisation;
  const size = (s: number): string => {
    const { uniform, entries } = physics.diffusions[s];
    const side = Math.round(Math.sqrt(entries.length));
    if (uniform) return "-1";
    return side === 1 ? `diffusion${s}(u, x, 0, local)` : `meanDiagonal(diffusion${s}(u, x, 0, local), ${side})`;
  };
  const extrapolated = (g: number): string => {
    const at = `(member() * GROUPS + ${g}u) * DOFS + dof`;
    return `state[${at}] + multiple(stage.trendFactor, stage.trendVector + ${at})`;
  };
  return `${unroll(layout.species, (s) => (physics.diffusions[s].uniform ? "" : diffusionFunction(layout, s)))}
fn meanDiagonal(d: mat3x3f, side: f32) -> f32 { return (d[0].x + d[1].y + d[2].z) / side; }

fn localDiffusion(dof: u32, local: u32, group: u32, typical: V) -> V {
  let x = ${tableVector(layout, scaledControlPoints(space, scaling), "local")};
  let u = ${layout.eachGroup(extrapolated)};
  var sizes = ${layout.pack(size)};
  return select(typical, stage.diffusionTime * sizes[group], (sizes[group] >= V()) & (bounded(sizes[group]) < V(LARGEST)));
}`;
}
