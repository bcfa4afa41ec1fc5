import { fold } from "./tape.ts";
import type { Emitted, Expression } from "./tree.ts";

/** One declaration for each distinct subexpression, so operands are always plain names. */
export function emitStatements(
  expressions: Expression[],
  prefix: string,
  declare: (name: string, node: Expression, operands: string[]) => string,
): Emitted {
  const lines: string[] = [];
  const results = fold<string>(expressions, (node, operands) => {
    const name = `${prefix}${lines.length}`;
    lines.push(declare(name, node, operands));
    return name;
  });
  return { statements: lines.join("\n"), results };
}
