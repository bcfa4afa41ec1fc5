import { isNumber } from "./build.ts";
import { isVariable, Tape } from "./tape.ts";
import type { Expression, Variable } from "./tree.ts";

function distinctNodes(expression: Expression | Expression[]): Expression[] {
  const tape = new Tape();
  for (const one of [expression].flat()) tape.add(one);
  return tape.nodes;
}

/** Each once. */
export function variablesOf(expression: Expression | Expression[]): Variable[] {
  return distinctNodes(expression).filter(isVariable);
}

/** The number of distinct terms and operations. */
export function sizeOf(expression: Expression | Expression[]): number {
  return distinctNodes(expression).length;
}

export function reads(expression: Expression | Expression[], kind: Variable["kind"]): boolean {
  return variablesOf(expression).some((variable) => variable.kind === kind);
}

/** Whether the parameters alone decide its value. */
export function isConstant(expression: Expression | Expression[]): boolean {
  return variablesOf(expression).every((variable) => variable.kind === "parameter");
}

export function isZero(expression: Expression): boolean {
  return isNumber(expression, 0);
}
