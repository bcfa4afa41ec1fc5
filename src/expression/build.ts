import { applyUnary, BINARY } from "./operators.ts";
import { fold, isVariable } from "./tape.ts";
import type { BinaryOperator, Expression, UnaryOperator, Variable } from "./tree.ts";

const LARGEST_EXPANDED_POWER = 64;

export function number(value: number): Expression {
  return { kind: "number", value };
}

export function isNumber(expression: Expression, value: number): boolean {
  return expression.kind === "number" && expression.value === value;
}

export function unary(operator: UnaryOperator, operand: Expression): Expression {
  if (operand.kind === "number") return number(applyUnary(operator, operand.value));
  if (operator === "negate" && operand.kind === "unary" && operand.operator === "negate") return operand.operand;
  return { kind: "unary", operator, operand };
}

function wholePower(base: Expression, exponent: number): Expression {
  if (exponent < 0) return binary("/", number(1), wholePower(base, -exponent));
  if (exponent === 0) return number(1);
  const root = wholePower(base, exponent >> 1);
  const square = binary("*", root, root);
  return exponent % 2 === 1 ? binary("*", square, base) : square;
}

/** Folds constants and expands whole powers. `0*a` stays, since `a` may not be finite. */
export function binary(operator: BinaryOperator, left: Expression, right: Expression): Expression {
  if (left.kind === "number" && right.kind === "number") return number(BINARY[operator](left.value, right.value));
  if (operator === "^" && right.kind === "number") {
    const exponent = right.value;
    if (Number.isInteger(exponent) && Math.abs(exponent) <= LARGEST_EXPANDED_POWER) return wholePower(left, exponent);
    if (exponent === 0.5) return unary("sqrt", left);
  }
  if ((operator === "+" || operator === "-") && isNumber(right, 0)) return left;
  if ((operator === "*" || operator === "/") && isNumber(right, 1)) return left;
  if ((operator === "+" && isNumber(left, 0)) || (operator === "*" && isNumber(left, 1))) return right;
  return { kind: "binary", operator, left, right };
}

export function conditional(condition: Expression, then: Expression, otherwise: Expression): Expression {
  if (condition.kind === "number") return condition.value !== 0 ? then : otherwise;
  return { kind: "conditional", condition, then, otherwise };
}

export function withOperands(node: Expression, [a, b, c]: Expression[]): Expression {
  if (node.kind === "unary") return unary(node.operator, a);
  if (node.kind === "binary") return binary(node.operator, a, b);
  return node.kind === "conditional" ? conditional(a, b, c) : node;
}

export function substitute(expression: Expression, replace: (variable: Variable) => Expression): Expression {
  return fold<Expression>([expression], (node, operands) =>
    isVariable(node) ? replace(node) : withOperands(node, operands),
  )[0];
}
