import { ENTRY, kernel, type Kernel } from "./kernel.ts";
import type { Layout } from "./layout.ts";
import { traceFunction } from "./parts/boundary-rows.ts";
import { lawFunctions, tableVector } from "./parts/coefficients.ts";
import { MULTIPLE, workEntry } from "./parts/patches.ts";
import { unroll } from "./template.ts";

/**
 * Evaluates the conditions at each boundary point, into three work vectors by slab and point: the Dirichlet value g;
 * the flux at the committed state; and the transfer. The last two are times diffusionTime ds.
 */
export function boundaryData(layout: Layout): Kernel {
  const { groups, tables } = layout;
  const lane = layout.lane.bind(layout);
  const boundary = layout.discretisation.boundary!;
  const onSlabs = (trace: string): string => layout.eachGroup((g) => `${trace}(depth * GROUPS + ${g}u, point)`);
  const species = (s: number): string => `{
    let data = law${s}(extrapolated, x, 0, point, normal);
    if (isFixed${s}(point)) {
      ${lane("prescribed", s)} = data.x;
    } else {
      if (data.y < 0) { raise(NEGATIVE_TRANSFER, point, ${s}u); }
      ${lane("transfer", s)} = weight * data.y;
      ${lane("flux", s)} = weight * (data.x + data.y * (${lane("extrapolated", s)} - ${lane("u", s)}));
    }
  }`;
  const outputs = ["prescribed", "flux", "transfer"] as const;
  const body = `
${MULTIPLE}
${traceFunction(layout, "stateTrace", "state[at]")}
${traceFunction(layout, "trendTrace", "state[at] + multiple(stage.trendFactor, stage.trendVector + at)")}
${unroll(layout.species, (s) => lawFunctions(layout, s))}

${ENTRY}
  chosenMember = depth;
  let point = index;
  if (point >= ${boundary.count}u || idle(depth * GROUPS)) { return; }
  let x = ${tableVector(layout, boundary.position, "point")};
  let normal = ${tableVector(layout, boundary.normal, "point")};
  let weight = stage.diffusionTime * real(${tables.reals(boundary.weight)}u + point);
  let u = ${onSlabs("stateTrace")};
  let extrapolated = ${layout.discretisation.physics.nonlinear ? onSlabs("trendTrace") : "u"};
  ${outputs.map((name) => `var ${name} = Species();`).join("\n")}
  ${unroll(layout.species, species)}
  ${outputs.map((name) => unroll(groups, (g) => `${workEntry(layout, name, "point", `(depth * GROUPS + ${g}u)`)} = ${name}[${g}];`)).join("\n")}
}`;
  return kernel(
    layout,
    "boundary data",
    { tables: "read", state: "read", control: "read", report: "write", work: "write" },
    body,
  );
}
