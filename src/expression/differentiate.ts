import { binary, conditional, number, unary } from "./build.ts";
import { isZero } from "./inspect.ts";
import { fold, isVariable, Tape } from "./tape.ts";
import type { Expression, Variable } from "./tree.ts";

const [ZERO, ONE] = [number(0), number(1)];
const plus = (a: Expression, b: Expression) => binary("+", a, b);
const minus = (a: Expression, b: Expression) => (isZero(a) ? unary("negate", b) : binary("-", a, b));
const times = (a: Expression, b: Expression) => (isZero(a) || isZero(b) ? ZERO : binary("*", a, b));
const over = (a: Expression, b: Expression) => (isZero(a) ? ZERO : binary("/", a, b));
const square = (a: Expression) => times(a, a);
const root = (a: Expression) => unary("sqrt", a);

/** f'(a), where `f` is the node f(a). */
function slope(f: Expression & { kind: "unary" }): Expression {
  const a = f.operand;
  // prettier-ignore
  switch (f.operator) {
    case "not": case "sign": case "floor": case "ceil": case "round": return ZERO;
    case "negate": return number(-1);
    case "abs": return unary("sign", a);
    case "sqrt": return over(number(0.5), f);
    case "cbrt": return over(number(1 / 3), square(f));
    case "exp": return f;
    case "log": return over(ONE, a);
    case "log2": return over(number(Math.LOG2E), a);
    case "log10": return over(number(Math.LOG10E), a);
    case "sin": return unary("cos", a);
    case "cos": return unary("negate", unary("sin", a));
    case "tan": return plus(ONE, square(f));
    case "asin": return over(ONE, root(minus(ONE, square(a))));
    case "acos": return over(number(-1), root(minus(ONE, square(a))));
    case "atan": return over(ONE, plus(ONE, square(a)));
    case "sinh": return unary("cosh", a);
    case "cosh": return unary("sinh", a);
    case "tanh": return over(ONE, square(unary("cosh", a)));
    case "asinh": return over(ONE, root(plus(square(a), ONE)));
    case "acosh": return over(ONE, root(minus(square(a), ONE)));
    case "atanh": return over(ONE, minus(ONE, square(a)));
    case "erf": return times(number(2 / Math.sqrt(Math.PI)), unary("exp", unary("negate", square(a))));
  }
}

function binaryDerivative(f: Expression & { kind: "binary" }, da: Expression, db: Expression): Expression {
  const { left: a, right: b } = f;
  switch (f.operator) {
    case "+":
      return plus(da, db);
    case "-":
      return minus(da, db);
    case "*":
      return plus(times(da, b), times(a, db));
    case "/":
      return over(minus(da, times(f, db)), b);
    case "^": {
      // The conditions give the limits at a = 0, where the products would be 0 times infinity.
      const byBase = conditional(b, times(b, binary("^", a, minus(b, ONE))), ZERO);
      return plus(times(byBase, da), times(conditional(f, times(f, unary("log", a)), ZERO), db));
    }
    case "min":
    case "max":
      return conditional(binary(f.operator === "min" ? "<=" : ">=", a, b), da, db);
    case "mod":
      return minus(da, times(unary("floor", over(a, b)), db));
    case "atan2":
      return over(minus(times(b, da), times(a, db)), plus(square(a), square(b)));
    default:
      return ZERO;
  }
}

/** The partial derivative. Jumps are ignored, and at a kink one of the two slopes, or their mean, stands. */
export function differentiate(expression: Expression, variable: Variable): Expression {
  const variables = new Tape();
  return fold<Expression>([expression], (node, derivatives) => {
    if (isVariable(node)) return variables.add(node) === variables.add(variable) ? ONE : ZERO;
    if (node.kind === "number" || derivatives.every(isZero)) return ZERO;
    if (node.kind === "unary") return times(slope(node), derivatives[0]);
    if (node.kind === "binary") return binaryDerivative(node, derivatives[0], derivatives[1]);
    return conditional(node.condition, derivatives[1], derivatives[2]);
  })[0];
}
