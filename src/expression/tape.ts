import type { Expression, Variable } from "./tree.ts";

export function operandsOf(node: Expression): Expression[] {
  if (node.kind === "unary") return [node.operand];
  if (node.kind === "binary") return [node.left, node.right];
  return node.kind === "conditional" ? [node.condition, node.then, node.otherwise] : [];
}

export function isVariable(node: Expression): node is Variable {
  return node.kind !== "number" && operandsOf(node).length === 0;
}

function keyOf(node: Expression, operands: number[]): string {
  switch (node.kind) {
    case "number":
      return Object.is(node.value, -0) ? "-0" : String(node.value);
    case "coordinate":
    case "normal":
      return `${node.kind} ${node.axis}`;
    case "parameter":
    case "species":
      return `${node.kind} ${node.index}`;
    case "random":
      return `random ${node.stream}`;
    case "unary":
    case "binary": {
      const commutes = node.operator === "+" || node.operator === "*";
      return `${node.operator} ${commutes ? operands.toSorted((a, b) => a - b) : operands}`;
    }
    default:
      return `${node.kind} ${operands}`;
  }
}

/**
 * The distinct subexpressions of some expressions, each after its operands. Every walk over a tree goes through a
 * tape, because a long sum is too deep for recursion and a tree that shares nodes may be exponentially large.
 */
export class Tape {
  readonly nodes: Expression[] = [];
  /** Per node, the positions of its operands. */
  readonly operands: number[][] = [];
  readonly #byIdentity = new Map<Expression, number>();
  readonly #byKey = new Map<string, number>();

  /** The expression's position. Expressions that are written alike get the same one. */
  add(expression: Expression): number {
    const known = this.#byIdentity;
    const pending = [expression];
    while (pending.length > 0) {
      const node = pending[pending.length - 1];
      const missing = operandsOf(node).find((operand) => !known.has(operand));
      if (missing) pending.push(missing);
      else known.set(pending.pop()!, this.#position(node));
    }
    return known.get(expression)!;
  }

  #position(node: Expression): number {
    const operands = operandsOf(node).map((operand) => this.#byIdentity.get(operand)!);
    const key = keyOf(node, operands);
    if (!this.#byKey.has(key)) {
      this.#byKey.set(key, this.nodes.length);
      this.nodes.push(node);
      this.operands.push(operands);
    }
    return this.#byKey.get(key)!;
  }
}

/** Visits each distinct subexpression once, with the results for its operands. Returns the expressions' results. */
export function fold<T>(expressions: readonly Expression[], visit: (node: Expression, operands: T[]) => T): T[] {
  const tape = new Tape();
  const roots = expressions.map((expression) => tape.add(expression));
  const results: T[] = [];
  tape.nodes.forEach((node, i) => {
    const operands = tape.operands[i].map((position) => results[position]);
    results.push(visit(node, operands));
  });
  return roots.map((position) => results[position]);
}
