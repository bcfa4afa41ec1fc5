import { evaluate } from "../expression/evaluate.ts";
import { estimateSpace } from "../geometry/space.ts";
import type { Domain } from "../geometry/types.ts";
import type { Model } from "../problem/model.ts";
import { diagonalEntries, initialSamples } from "./physics.ts";

/** Below this cell Peclet number, diffusion damps more than the quadrature can amplify. */
const SAFE_PECLET = 5;
/** Shares of the run at which an unsteady velocity is looked at. They avoid simple fractions, where it may rest. */
const TIMES = [0, 0.137, 0.382, 0.618, 0.921];

/**
 * Whether linear splines would be unstable here. A Gauss rule misses the kinks of a displaced linear spline, and for
 * any number of points some small Courant numbers then amplify short waves. Smoother splines do not suffer from it.
 */
export function linearTransportIsUnstable(domain: Domain, model: Model, hostVelocity: boolean): boolean {
  if (!hostVelocity && !model.velocity) return false;
  const { degrees, elements } = estimateSpace(domain, model.mesh.degrees, model.mesh.elements);
  if (!degrees.includes(1)) return false;
  if (hostVelocity) return true;
  const spacing = (domain.measure / elements) ** (1 / domain.dimension);
  const diffusions = model.species.flatMap(({ diffusion }) => diagonalEntries({ entries: [diffusion].flat(2) }));
  return initialSamples(model, domain, model.parameters).some((sample) =>
    TIMES.some((share) => {
      const scope = { ...sample, time: share * model.time.end };
      const speed = Math.hypot(...model.velocity!.map((component) => evaluate(component, scope)));
      return diffusions.some((diffusion) => speed * spacing > SAFE_PECLET * evaluate(diffusion, scope));
    }),
  );
}
