import { InputError } from "../errors.ts";
import { evaluate } from "../expression/evaluate.ts";
import { isConstant } from "../expression/inspect.ts";
import { Tape } from "../expression/tape.ts";
import type { Expression } from "../expression/tree.ts";
import type { Path } from "./formulas.ts";
import type { Model } from "./model.ts";

const ROUNDING = 1e-12;

function checkNotNegative(expression: Expression, what: string, parameters: number[], path: Path): void {
  if (!isConstant(expression)) return;
  const value = evaluate(expression, { parameters });
  if (!Number.isFinite(value)) throw new InputError(`The ${what} is ${value}, but must be finite.`, { path });
  if (value < 0) throw new InputError(`The ${what} is negative (${value}), but must be 0 or more.`, { path });
}

/** By the principal minors of the matrix scaled to a unit diagonal, so that units do not matter. */
function isSemiDefinite(matrix: number[][]): boolean {
  const correlation = (i: number, j: number) =>
    matrix[i]?.[j] ? matrix[i][j] / Math.sqrt(matrix[i][i]) / Math.sqrt(matrix[j][j]) : 0;
  const [a, b, c] = [correlation(0, 1), correlation(0, 2), correlation(1, 2)];
  const minors = [1 - a * a, 1 - b * b, 1 - c * c, 1 + 2 * a * b * c - a * a - b * b - c * c];
  return minors.every((minor) => minor >= -ROUNDING);
}

function checkMatrix(matrix: Expression[][], parameters: number[], path: Path): void {
  const tape = new Tape();
  const values = matrix.map((row) => row.map((entry) => evaluate(entry, { parameters })));
  matrix.forEach((row, i) => {
    checkNotNegative(row[i], "diffusion", parameters, [...path, i, i]);
    for (let j = 0; j < i; j++) {
      const place = { path: [...path, i, j] };
      const [lower, upper] = [values[i][j], values[j][i]];
      const constant = isConstant([row[j], matrix[j][i]]);
      if (constant && !Number.isFinite(lower + upper)) throw new InputError("The diffusion must be finite.", place);
      const symmetric = constant
        ? Math.abs(lower - upper) <= ROUNDING * Math.abs(upper)
        : tape.add(row[j]) === tape.add(matrix[j][i]);
      if (!symmetric) {
        throw new InputError(`The diffusion matrix must be symmetric. Write [${i}][${j}] just as [${j}][${i}].`, place);
      }
    }
  });
  if (isConstant(matrix.flat()) && !isSemiDefinite(values)) {
    const reason = "The diffusion matrix is negative in some direction, but must be positive semi-definite.";
    throw new InputError(`${reason} Make the entries off its diagonal smaller.`, { path });
  }
}

/** Refuses values that make the problem ill-posed. What also varies in space or time is left to the run to check. */
export function checkParameters(model: Model, parameters: number[]): void {
  model.parameterNames.forEach((name, i) => {
    if (Number.isFinite(parameters[i])) return;
    throw new InputError("A parameter must be a finite number.", { path: ["parameters", name] });
  });
  for (const { name, diffusion, conditions } of model.species) {
    const path = ["species", name, "diffusion"];
    if (Array.isArray(diffusion)) checkMatrix(diffusion, parameters, path);
    else checkNotNegative(diffusion, "diffusion", parameters, path);
    for (const condition of conditions) {
      if (condition.kind !== "robin") continue;
      const place = [...condition.path, "robin", "coefficient"];
      checkNotNegative(condition.coefficient, "Robin coefficient", parameters, place);
    }
  }
}
