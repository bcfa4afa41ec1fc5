import type { Axis } from "../../src/geometry/types.ts";
import type { Layout } from "../layout.ts";
import { unroll, wgsl } from "../template.ts";
import { functionAt, workEntry } from "./patches.ts";
import { basisEntry } from "./sum-factorisation.ts";

/** Per function, `degree + 1` entries of 16 element + its number within the element, padded with -1. */
function supports({ size, degree, elements, first }: Axis): Int32Array {
  const table = new Int32Array(size * (degree + 1)).fill(-1);
  const counts = new Int32Array(size);
  for (let element = 0; element < elements; element++) {
    for (let a = 0; a <= degree; a++) {
      const i = (first[element] + a) % size;
      table[i * (degree + 1) + counts[i]++] = 16 * element + a;
    }
  }
  return table;
}

/** Bits of `job.z`. */
export const GATHER = { accumulate: 1, whileSolving: 2, lastChunk: 4 } as const;

/**
 * `fn gather(slab, i)`, the last pass of an integration:
 *
 *     load_i (+)= w_i sum over the layers under function i of N_i(layer) layerSums.
 *
 * Each local function gathers its own sum in a fixed order, so there are no atomics and runs repeat bit for bit.
 * With `slopes`, a second kind of sums is multiplied by the derivative of N_i.
 */
export function gatherFunction(layout: Layout, slopes: boolean): string {
  const { dimension, innerDimension, degrees, orders, functionsPerLayer, wholeElements, tables } = layout;
  const outer = dimension - 1;
  const kinds = slopes && !wholeElements ? 2 : 1;
  const elements = (k: number): string => layout.perAxis(k, ({ axis }) => axis.elements);
  const support = (k: number, entry: string): string =>
    `tables[${layout.perAxis(k, (rule) => tables.wholes(rule, () => supports(rule.axis)))} + own[${k}] * ${degrees[k] + 1}u + ${entry}]`;
  const overSupport = (
    k: number,
    body: string,
  ): string => `for (var entry${k} = 0u; entry${k} <= ${degrees[k]}u; entry${k}++) {
    let pair${k} = ${support(k, `entry${k}`)};
    if (pair${k} == NONE) { break; }
    ${body}
  }`;
  const overRow = (firstLayer: string, firstFunction: string): string =>
    unroll(
      degrees[0] + 1,
      (i) => `{
      let layer = ${firstLayer} + (pair0_${i} >> 4u) - job.x;
      if (pair0_${i} != NONE && layer < job.y) {
        let at = (slab * ${kinds * functionsPerLayer}u + ${firstFunction} + (pair0_${i} & 15u)) * job.y + layer;
        plain += layerSums[at];
        ${kinds > 1 ? `sloped += layerSums[at + ${functionsPerLayer}u * job.y];` : ""}
      }
    }`,
    );
  const overPlane =
    innerDimension === 1
      ? overRow("planeStart", "0u")
      : overSupport(1, overRow(`planeStart + (pair1 >> 4u) * ${elements(0)}`, `(pair1 & 15u) * ${degrees[0] + 1}u`));
  const overPlanes = (): string =>
    overSupport(
      outer,
      `for (var q = 0u; q < ${orders[outer]}u; q++) {
      let along = (pair${outer} >> 4u) * ${orders[outer]}u + q;
      let planeSize = ${unroll(innerDimension, elements, " * ")};
      let planeStart = firstLayer + along * planeSize;
      if (planeStart + planeSize <= job.x || planeStart >= job.x + job.y) { continue; }
      var plain = V();
      var sloped = V();
      ${overPlane}
      sum += ${basisEntry(layout, outer, "along", `(pair${outer} & 15u)`, false)} * plain;
      ${kinds > 1 ? `sum += ${basisEntry(layout, outer, "along", `(pair${outer} & 15u)`, true)} * sloped;` : ""}
    }`,
    );
  return wgsl`
${functionAt(layout)}

fn gather(slab: u32, index: u32) {
  let own = functionAt(index);
  let part = own.w;
  let firstLayer = ${layout.perPatch((_, patch) => layout.layerOffsets[patch])};
  ${unroll(degrees[0] + 1, (i) => `let pair0_${i} = ${support(0, `${i}u`)};`)}
#if ${wholeElements}
  let planeStart = firstLayer;
  var plain = V();
  ${overPlane}
  var sum = plain;
#else
  var sum = V();
  ${wholeElements ? "" : overPlanes()}
#endif
  sum = ${layout.weighed("index", "sum")};
  if ((job.z & ${GATHER.accumulate}u) != 0u) { sum += ${workEntry(layout, "load", "index")}; }
  ${workEntry(layout, "load", "index")} = sum;
}`;
}
