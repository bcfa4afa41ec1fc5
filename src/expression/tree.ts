export type UnaryOperator =
  | "negate"
  | "not"
  | "abs"
  | "sign"
  | "floor"
  | "ceil"
  | "round"
  | "sqrt"
  | "cbrt"
  | "exp"
  | "log"
  | "log2"
  | "log10"
  | "sin"
  | "cos"
  | "tan"
  | "asin"
  | "acos"
  | "atan"
  | "sinh"
  | "cosh"
  | "tanh"
  | "asinh"
  | "acosh"
  | "atanh"
  | "erf";

export type BinaryOperator =
  "+" | "-" | "*" | "/" | "^" | "<" | "<=" | ">" | ">=" | "==" | "!=" | "&&" | "||" | "min" | "max" | "mod" | "atan2";

/** What an expression reads. Names are gone by now, so no user's text can reach generated code. */
export type Variable =
  | { kind: "coordinate"; axis: number }
  | { kind: "normal"; axis: number }
  | { kind: "time" }
  | { kind: "parameter"; index: number }
  | { kind: "species"; index: number }
  /** Uniform in [0, 1): a hash of `stream`, which stands for the seed and the call, and of the point's number. */
  | { kind: "random"; stream: number };

export type Expression =
  | Variable
  | { kind: "number"; value: number }
  | { kind: "unary"; operator: UnaryOperator; operand: Expression }
  | { kind: "binary"; operator: BinaryOperator; left: Expression; right: Expression }
  | { kind: "conditional"; condition: Expression; then: Expression; otherwise: Expression };

/** The values of the variables at one point. What is missing reads as 0. */
export interface Scope {
  position?: ArrayLike<number>;
  normal?: ArrayLike<number>;
  time?: number;
  parameters?: ArrayLike<number>;
  species?: ArrayLike<number>;
  /** The point's number, for `random()`. */
  point?: number;
}

/** Straight-line code: run `statements`, and then `results[i]` is the value of expression `i`. */
export interface Emitted {
  statements: string;
  results: string[];
}
