import { InputError } from "../errors.ts";
import { number } from "../expression/build.ts";
import { isFunctionName } from "../expression/functions.ts";
import { NAME_PATTERN, normalName, speltName } from "../expression/names.ts";
import { parseExpression } from "../expression/parse.ts";
import { Symbols } from "../expression/symbols.ts";
import type { Expression } from "../expression/tree.ts";
import { quote } from "../formats/numbers.ts";
import { LIMITS } from "../limits.ts";
import type { Formula, Problem } from "./types.ts";

export type Path = (string | number)[];

/** Where a formula is evaluated, which decides what it may read. */
export type Setting = "interior" | "boundary" | "where";

const AXES = ["x", "y", "z"];

function builtInRole(name: string): string | undefined {
  if (AXES.includes(name)) return "a coordinate";
  if (/^n[xyz]$/.test(name)) return "a component of the normal";
  if (name === "t") return "the time";
  if (speltName(name) === "pi") return "the constant pi";
  return isFunctionName(name) ? "a function" : undefined;
}

function checkNames(problem: Problem): void {
  const pattern = new RegExp(`^${NAME_PATTERN}$`, "u");
  const roles = new Map<string, string>();
  for (const [group, role] of [
    ["parameters", "a parameter"],
    ["species", "a species"],
  ] as const) {
    for (const name of Object.keys(problem[group] ?? {})) {
      const place = { path: [group, name.slice(0, LIMITS.nameLength)] };
      if (name.length > LIMITS.nameLength || !pattern.test(name)) {
        const rule = `Use up to ${LIMITS.nameLength} letters, digits and underscores, and start with a letter.`;
        throw new InputError(`${quote(name)} cannot be written in an expression. ${rule}`, place);
      }
      const taken = builtInRole(normalName(name)) ?? roles.get(normalName(name));
      if (taken) {
        const reason = `${quote(name)} already names ${taken}, so it cannot name ${role} too.`;
        throw new InputError(`${reason} Rename it, for example to ${name}_1.`, place);
      }
      roles.set(normalName(name), role);
    }
  }
}

function symbolsFor(problem: Problem, physicalDimension: number, setting: Setting): Symbols {
  const fixed = (name: string, meaning: Expression): [string, Expression | string] => [
    name,
    setting === "where" ? `"where" cannot read ${name}: it may use the position, normal and parameters.` : meaning,
  ];
  const component = (kind: "coordinate" | "normal", axis: number): Expression =>
    axis < physicalDimension ? { kind, axis } : number(0);
  return new Symbols([
    ...Object.keys(problem.species).map((name, index) => fixed(name, { kind: "species", index })),
    ...Object.keys(problem.parameters ?? {}).map((name, index) => [name, { kind: "parameter", index }] as const),
    ...AXES.map((name, axis) => [name, component("coordinate", axis)] as const),
    fixed("t", { kind: "time" }),
    ...AXES.map((name, axis) => {
      const misplaced = `n${name} is part of the boundary's normal, so only boundary data can use it.`;
      return [`n${name}`, setting === "interior" ? misplaced : component("normal", axis)] as const;
    }),
  ]);
}

export type FormulaReader = (formula: Formula, path: Path, setting?: Setting) => Expression;

/** Checks the problem's names, and returns a parser for its formulas. */
export function formulaReader(problem: Problem, physicalDimension: number): FormulaReader {
  checkNames(problem);
  const symbols: Partial<Record<Setting, Symbols>> = {};
  let characters = 0;
  return (formula, path, setting = "interior") => {
    if (typeof formula === "number") return number(formula);
    try {
      symbols[setting] ??= symbolsFor(problem, physicalDimension, setting);
      const expression = parseExpression(formula, symbols[setting], JSON.stringify([problem.seed ?? 0, path]));
      if (expression.kind === "number" && !Number.isFinite(expression.value)) {
        throw new InputError(`${quote(formula)} comes to ${expression.value}, which is not a finite number.`);
      }
      if ((characters += formula.length) > LIMITS.allExpressionsLength) {
        throw new InputError(`The expressions together have more than ${LIMITS.allExpressionsLength} characters.`);
      }
      return expression;
    } catch (error) {
      throw error instanceof InputError ? error.within({ path }) : error;
    }
  };
}
