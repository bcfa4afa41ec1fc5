import { NEGATIVE_SLACK } from "../src/discretisation/thresholds.ts";
import { reads } from "../src/expression/inspect.ts";
import { ENTRY, kernel, type Kernel } from "./kernel.ts";
import type { Layout } from "./layout.ts";
import { diffusionFunction } from "./parts/coefficients.ts";
import { layerAt, PointReader } from "./parts/layers.ts";
import { MULTIPLE, workEntry } from "./parts/patches.ts";
import {
  firstCoefficient,
  layerFunctions,
  sampled,
  sumFactorisedLayer,
  tested,
  type Channel,
} from "./parts/sum-factorisation.ts";
import { float, unroll } from "./template.ts";

/** What `job.z` asks this kernel to apply the stiffness to. */
export const OPERAND = { negativeSolution: 0, searchDirection: 1 } as const;

/**
 * The stiffness of the diffusions that vary, applied without a matrix and with the coefficient evaluated in place:
 *
 *     out_i = sum over points of  diffusionTime weight  grad R_i . d grad x,     x = -(u + increment), or z.
 *
 * One thread per layer of a chunk. It leaves two kinds of `layerSums` for `gatherFluxes`.
 */
export function varyingDiffusion(layout: Layout): Kernel {
  const { groups, dimension, width } = layout;
  const { physics, space } = layout.discretisation;
  const varying = physics.diffusions.flatMap(({ uniform }, s) => (uniform ? [] : [s]));
  const readsSpecies = reads(
    physics.diffusions.flatMap(({ entries }) => entries),
    "species",
  );
  const reader = new PointReader(layout);
  const each = (value: (g: number) => string): string => layout.eachGroup(value);
  const channels: Channel[] = [
    { name: "operand", slopes: true, coefficient: (g) => `operandAt(at, datum[${g}])` },
    ...(readsSpecies
      ? [{ name: "u", coefficient: () => "state[at] + multiple(stage.trendFactor, stage.trendVector + at)" }]
      : []),
  ];
  const flux = (s: number): string => {
    const side = Math.round(Math.sqrt(physics.diffusions[s].entries.length));
    const slack = `${float(NEGATIVE_SLACK)} * constant(${groups + Math.floor(s / width)}u)[${s % width}]`;
    return `{
      let d = stage.diffusionTime * diffusion${s}(u, x, 0, point);
      if (${side === 1 ? `d < -${slack}` : `isNegative(d, ${slack})`}) { raise(NEGATIVE_DIFFUSION, point, ${s}u); }
      let gradient = ${unroll(dimension, (k) => `${layout.lane(`slopes${k}`, s)} * direction${k}`, " + ")};
      let flux = ${side === 1 ? "select(d, 0, d < 0)" : "d"} * gradient;
      ${unroll(dimension, (k) => `${layout.lane(`fluxes${k}`, s)} = dot(direction${k}, flux);`)}
    }`;
  };
  const atPoint = `
    let inverse = ${reader.inverseWeight};
    let x = ${reader.position};
    let point = pointNumber(part, along);
    let u = ${readsSpecies ? each((g) => `inverse * ${sampled("u", g)}`) : "Species()"};
    ${unroll(
      dimension,
      (k) => `let direction${k} = ${reader.parameterGradient(k)};
    let bend${k}: f32 = ${reader.weightSlope(k)};
    let slopes${k} = ${each((g) => `${sampled("operand", g, k)} - bend${k} * ${sampled("operand", g)}`)};
    var fluxes${k} = Species();`,
    )}
    ${varying.map(flux).join("\n")}
    let weight = inverse * ${reader.weight};
    ${unroll(
      groups,
      (g) => `${unroll(dimension, (k) => `let ${tested(g, k)} = weight * fluxes${k}[${g}];`)}
    let ${tested(g)} = -(${unroll(dimension, (k) => `bend${k} * ${tested(g, k)}`, " + ")});`,
    )}`;
  const body = `
${layerAt(layout)}
${MULTIPLE}
${varying.map((s) => diffusionFunction(layout, s)).join("\n")}

// Whether d + slack I fails to be positive semi-definite, by its principal minors.
fn isNegative(d: mat3x3f, slack: f32) -> bool {
  let size = max(max(abs(d[0].x), abs(d[1].y)), max(abs(d[2].z), 1e-30));
  let least = max(slack, ${float(NEGATIVE_SLACK / 10)} * size);
  let m = (d + mat3x3f(least, 0, 0, 0, least, 0, 0, 0, least)) * (1 / size);
  let diagonal = vec3f(m[0].x, m[1].y, m[2].z);
  let beside = vec3f(m[0].y, m[1].z, m[2].x);
  return any(diagonal < vec3f()) || any(diagonal * diagonal.yzx < beside * beside) || determinant(m) < -1e-7;
}

// Less a datum, which has no gradient, so that a constant field gives exactly 0.
fn operandAt(at: u32, datum: V) -> V {
  if (job.z == ${OPERAND.searchDirection}u) { return ${workEntry(layout, "z", "at", "0u")} - datum; }
  return (datum - state[at]) - state[stage.into + at];
}

fn datumAt(at: u32) -> V {
  if (job.z == ${OPERAND.searchDirection}u) { return ${workEntry(layout, "z", "at", "0u")}; }
  return state[at];
}

${ENTRY}
  chosenMember = depth;
  let solving = ${unroll(groups, (g) => `control.slabs[depth * GROUPS + ${g}u].solving`, " | ")};
  if (index >= job.y || idle(depth * GROUPS) || (job.z == ${OPERAND.searchDirection}u && solving == 0u)) { return; }
  let layer = layerAt(job.x + index);
  ${layerFunctions(layout)}
  let firstAt = ${firstCoefficient(layout)};
  let datum = ${each((g) => `datumAt(firstAt + ${g}u * DOFS)`)};
  ${sumFactorisedLayer(layout, channels, { slopes: true }, atPoint)}
}`;
  const points = !space.domain.box && ({ points: "read" } as const);
  return kernel(
    layout,
    "varying diffusion",
    { tables: "read", state: "read", work: "read", control: "read", report: "write", layerSums: "write", ...points },
    body,
  );
}
