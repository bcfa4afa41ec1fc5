import { CellIndex } from "./cell-index.ts";
import { roundingDistance } from "./tolerance.ts";
import type { Domain, Location } from "./types.ts";
import { distance } from "./vector.ts";

/** How far outside a point may be, as a fraction of the domain's size, where the domain fills its space. */
const SOLID_REACH = 1e-7;
/** The same for curves and surfaces, on which users cannot be expected to type an exact point. */
const EMBEDDED_REACH = 1e-3;

type Locator = (point: ArrayLike<number>) => Location | undefined;

const locators = new WeakMap<Domain, Locator>();

function createLocator({ patches, bounds, box, dimension, physicalDimension }: Domain): Locator {
  const size = distance(bounds.min, bounds.max);
  const rounding = roundingDistance(bounds);
  const reach = size * (dimension === physicalDimension ? SOLID_REACH : EMBEDDED_REACH) + rounding;
  if (box) {
    return (point) => {
      if (!box.min.every((low, k) => point[k] >= low - reach && point[k] <= box.max[k] + reach)) return undefined;
      const parameters = box.min.map((low, k) => Math.min(Math.max((point[k] - low) / (box.max[k] - low), 0), 1));
      return { patch: 0, parameters };
    };
  }
  const index = new CellIndex(patches);
  return (point) => {
    const hit = index.nearest(point, reach, 1e-13 * size + rounding / 4);
    return hit && { patch: hit.patch, parameters: hit.parameters };
  };
}

/** Where a physical point lies, or undefined if it is outside. A point that is only just outside gets the nearest one. */
export function locate(domain: Domain, point: ArrayLike<number>): Location | undefined {
  let locator = locators.get(domain);
  if (!locator) locators.set(domain, (locator = createLocator(domain)));
  return locator(point);
}
