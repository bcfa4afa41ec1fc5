import type { Discretisation } from "../../src/discretisation/discretisation.ts";
import { kroneckerOperator } from "./kronecker-operator.ts";
import { stencilOperator } from "./stencil-operator.ts";

/** out = M a + c K b, on each patch's local functions. It is quicker when a and b are the same array. */
export type LocalOperator = (a: Float64Array, c: number, b: Float64Array, out: Float64Array) => void;

export function localOperator({ space, patches, stencils, separable }: Discretisation): LocalOperator {
  return stencils ? stencilOperator(space, patches, stencils) : kroneckerOperator(separable[0]);
}
