import { emitJavaScript, helpers } from "../../src/expression/emit-javascript.ts";
import type { Emitted, Expression, Variable } from "../../src/expression/tree.ts";

/**
 * Compiles a kernel whose loops over species and degree are unrolled, which makes it several times faster. `body`
 * returns the kernel and sees `bindings` by name. It is built from counts and expression trees, never from users' text.
 */
export function generate<Kernel>(body: string, bindings: Record<string, unknown> = {}): Kernel {
  // eslint-disable-next-line @typescript-eslint/no-implied-eval
  const factory = new Function("helpers", ...Object.keys(bindings), `"use strict";\n${body}`);
  return (factory as (...values: unknown[]) => Kernel)(helpers, ...Object.values(bindings));
}

export function unroll(count: number, line: (index: number) => string, separator = "\n"): string {
  return Array.from({ length: count }, (_, index) => line(index)).join(separator);
}

/** Code that reads the position from `x0`, `x1`, `x2`, the time from `time` and species s from `${species}${s}`. */
export function emitPointwise(expressions: Expression[], species: string, prefix: string): Emitted {
  const name = (variable: Variable): string => {
    if (variable.kind === "coordinate") return `x${variable.axis}`;
    if (variable.kind === "parameter") return `parameters[${variable.index}]`;
    if (variable.kind === "species") return `${species}${variable.index}`;
    return variable.kind === "time" ? "time" : "0";
  };
  return emitJavaScript(expressions, name, prefix);
}
