import { emitStatements } from "./emit.ts";
import { helpers, isComparison } from "./operators.ts";
import type { BinaryOperator, Emitted, Expression, Scope, Variable } from "./tree.ts";

export { helpers };

function call(name: string, operands: string[]): string {
  return `${Object.hasOwn(helpers, name) ? "helpers" : "Math"}.${name}(${operands.join(", ")})`;
}

function binaryCode(operator: BinaryOperator, a: string, b: string): string {
  if (isComparison(operator)) return `${a} ${operator} ${b} ? 1 : 0`;
  if (operator === "&&" || operator === "||") return `${a} !== 0 ${operator} ${b} !== 0 ? 1 : 0`;
  if ("+-*/".includes(operator)) return `${a} ${operator} ${b}`;
  return call(operator === "^" ? "pow" : operator, [a, b]);
}

function code(node: Expression, [a, b, c]: string[], variable: (v: Variable) => string): string {
  switch (node.kind) {
    case "number":
      return Object.is(node.value, -0) ? "-0" : String(node.value);
    case "unary":
      if (node.operator === "negate") return `-${a}`;
      return node.operator === "not" ? `${a} === 0 ? 1 : 0` : call(node.operator, [a]);
    case "binary":
      return binaryCode(node.operator, a, b);
    case "conditional":
      return `${a} !== 0 ? ${b} : ${c}`;
    case "random":
      return `helpers.random(${node.stream}, point)`;
    default:
      return variable(node);
  }
}

/** The code needs `helpers` in scope, and for `random()` the point's number as `point`. */
export function emitJavaScript(expressions: Expression[], variable: (v: Variable) => string, prefix: string): Emitted {
  return emitStatements(
    expressions,
    prefix,
    (name, node, operands) => `const ${name} = ${code(node, operands, variable)};`,
  );
}

function scopeVariable(variable: Variable): string {
  if ("axis" in variable) return `scope.${variable.kind === "normal" ? "normal" : "position"}?.[${variable.axis}] ?? 0`;
  if (!("index" in variable)) return "scope.time ?? 0";
  return `scope.${variable.kind === "species" ? "species" : "parameters"}?.[${variable.index}] ?? 0`;
}

/** A function that writes the value of expression `i` to `out[i]`. */
export function compile(expressions: Expression[]): (scope: Scope, out: Float64Array | number[]) => void {
  const { statements, results } = emitJavaScript(expressions, scopeVariable, "e");
  const stores = results.map((result, i) => `out[${i}] = ${result};`).join("\n");
  const body = `const point = scope.point ?? 0;\n${statements}\n${stores}`;
  return new Function("helpers", `return (scope, out) => {\n${body}\n};`)(helpers);
}
