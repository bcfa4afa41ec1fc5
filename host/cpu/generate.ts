import { emitJavaScript, helpers } from "../../src/expression/emit-javascript.ts";
import { variablesOf } from "../../src/expression/inspect.ts";
import type { Emitted, Expression, Variable } from "../../src/expression/tree.ts";

export { unroll } from "../../src/unroll.ts";

/**
 * Compiles a kernel whose loops over species and degree are unrolled, which makes it several times faster. `body`
 * returns the kernel and sees `bindings` by name. It is built from counts and expression trees, never from users' text.
 */
export function generate<Kernel>(body: string, bindings: Record<string, unknown> = {}): Kernel {
  const factory = new Function("helpers", ...Object.keys(bindings), `"use strict";\n${body}`);
  return (factory as (...values: unknown[]) => Kernel)(helpers, ...Object.values(bindings));
}

/** Copies the parameters that `expressions` read into constants, which unlike an array can stay in registers. */
export function readParameters(expressions: Expression[]): string {
  const indices = variablesOf(expressions).flatMap((variable) =>
    variable.kind === "parameter" ? [variable.index] : [],
  );
  return [...new Set(indices)].map((index) => `const parameter${index} = parameters[${index}];`).join("\n");
}

/** Code to follow `readParameters`. It reads the position from `x0`, `x1`, `x2`, the time from `time` and species s from `${species}${s}`. */
export function emitPointwise(expressions: Expression[], species: string, prefix: string): Emitted {
  const name = (variable: Variable): string => {
    if (variable.kind === "coordinate") return `x${variable.axis}`;
    if (variable.kind === "parameter") return `parameter${variable.index}`;
    if (variable.kind === "species") return `${species}${variable.index}`;
    return variable.kind === "time" ? "time" : "0";
  };
  return emitJavaScript(expressions, name, prefix);
}
