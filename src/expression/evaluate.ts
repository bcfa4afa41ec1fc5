import { applyUnary, BINARY, helpers } from "./operators.ts";
import { Tape } from "./tape.ts";
import type { Expression, Scope } from "./tree.ts";

function valueOf(node: Expression, at: number[], values: Float64Array, scope: Scope): number {
  switch (node.kind) {
    case "number":
      return node.value;
    case "binary":
      return BINARY[node.operator](values[at[0]], values[at[1]]);
    case "unary":
      return applyUnary(node.operator, values[at[0]]);
    case "conditional":
      return values[at[values[at[0]] !== 0 ? 1 : 2]];
    case "coordinate":
      return scope.position?.[node.axis] ?? 0;
    case "normal":
      return scope.normal?.[node.axis] ?? 0;
    case "time":
      return scope.time ?? 0;
    case "parameter":
      return scope.parameters?.[node.index] ?? 0;
    case "species":
      return scope.species?.[node.index] ?? 0;
    case "random":
      return helpers.random(node.stream, scope.point ?? 0);
  }
}

/** Fills `values` with the value of each node of the tape. */
export function evaluateTape({ nodes, operands }: Tape, scope: Scope, values: Float64Array): Float64Array {
  for (let i = 0; i < nodes.length; i++) values[i] = valueOf(nodes[i], operands[i], values, scope);
  return values;
}

const prepared = new WeakMap<Expression, (scope: Scope) => number>();

/** Interprets the expression in f64. For hot loops there is `compile`. */
export function evaluate(expression: Expression, scope: Scope): number {
  if (expression.kind === "number") return expression.value;
  let run = prepared.get(expression);
  if (!run) {
    const tape = new Tape();
    const root = tape.add(expression);
    const values = new Float64Array(tape.nodes.length);
    run = (at) => evaluateTape(tape, at, values)[root];
    prepared.set(expression, run);
  }
  return run(scope);
}
