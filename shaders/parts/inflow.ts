import type { Layout } from "../layout.ts";
import { unroll } from "../template.ts";
import { diffusionFunction, lawFunctions, tableVector } from "./coefficients.ts";

/**
 * `fn enter`, for a characteristic that comes in through the boundary. A Dirichlet species takes its value at the
 * crossing, and is held until then. Any other is continued from the nearest boundary point along its normal
 * derivative.
 */
export function inflow(layout: Layout): string {
  const { boundary, physics } = layout.discretisation;
  const species = (s: number): string => {
    const offset = layout.lane("(*level).offset", s);
    const diffusion = `diffusion${s}(values, x, time, exit)`;
    const across = physics.diffusions[s].entries.length > 1 ? `dot(normal, ${diffusion} * normal)` : diffusion;
    return `{
    let fixed = isFixed${s}(exit);
    let time = -span * select(1, inside, fixed);
    let x = (*level).x + select(reach, inside * (reach + gap), fixed);
    let data = law${s}(values, x, time, exit, normal);
    let across = ${across};
    if (fixed) {
      ${offset} = data.x - ${layout.lane("here", s)};
      ${layout.lane("(*level).held", s)} = 1;
      (*level).crossing = time;
    } else if (across > 0) {
      // The flux is taken at the far end of the gap, where a transfer cannot overshoot its ambient value.
      ${offset} += outside * data.x / (across + outside * data.y);
    }
  }`;
  };
  return `${unroll(layout.species, (s) => `${lawFunctions(layout, s)}\n${diffusionFunction(layout, s)}`)}

fn enter(level: ptr<function, Level>, here: Species, exit: u32, span: f32, inside: f32, reach: vec3f, gap: vec3f) {
  let normal = ${tableVector(layout, boundary!.normal, "exit")};
  let outside = dot(gap, normal);
  let values = ${layout.eachGroup((g) => `here[${g}] + (*level).offset[${g}]`)};
  ${unroll(layout.species, species)}
}`;
}
