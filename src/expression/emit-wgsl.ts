import { emitStatements } from "./emit.ts";
import { isComparison } from "./operators.ts";
import type { BinaryOperator, Emitted, Expression, UnaryOperator, Variable } from "./tree.ts";

/** The built-in functions that are exact on every adapter. */
const EXACT: UnaryOperator[] = ["abs", "floor", "ceil"];

function literal(value: number): string {
  const single = Math.fround(value);
  if (Number.isNaN(single)) return "math_nan()";
  if (!Number.isFinite(single)) return `${single < 0 ? "-" : ""}math_infinity()`;
  return `${single}f`;
}

// Truth is tested with == alone, because compilers disagree on whether NaN != 0.
function binaryCode(operator: BinaryOperator, a: string, b: string): string {
  if (operator === "!=") return `select(1f, 0f, ${a} == ${b})`;
  if (isComparison(operator)) return `f32(${a} ${operator} ${b})`;
  if (operator === "&&") return `select(1f, 0f, (${a} == 0f) | (${b} == 0f))`;
  if (operator === "||") return `select(1f, 0f, (${a} == 0f) & (${b} == 0f))`;
  if ("+-*/".includes(operator)) return `${a} ${operator} ${b}`;
  return `math_${operator === "^" ? "pow" : operator}(${a}, ${b})`;
}

function code(node: Expression, [a, b, c]: string[], variable: (v: Variable) => string): string {
  switch (node.kind) {
    case "number":
      return literal(node.value);
    case "unary":
      if (node.operator === "negate") return `-${a}`;
      if (node.operator === "not") return `f32(${a} == 0f)`;
      return `${EXACT.includes(node.operator) ? "" : "math_"}${node.operator}(${a})`;
    case "binary":
      return binaryCode(node.operator, a, b);
    case "conditional":
      return `select(${b}, ${c}, ${a} == 0f)`;
    case "random":
      return `math_random(${node.stream}u, point)`;
    default:
      return variable(node);
  }
}

/**
 * The code needs `mathLibrary`, and for `random()` the point's number as the u32 `point`. Numbers get a `let` too:
 * that makes them run-time values, whose overflow is no compile error.
 */
export function emitWgsl(expressions: Expression[], variable: (v: Variable) => string, prefix: string): Emitted {
  return emitStatements(
    expressions,
    prefix,
    (name, node, operands) => `let ${name}: f32 = ${code(node, operands, variable)};`,
  );
}
