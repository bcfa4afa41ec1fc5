import { InputError } from "../errors.ts";
import { listNames, suggestion } from "../expression/names.ts";
import { quote } from "../formats/numbers.ts";
import type { Domain } from "../geometry/types.ts";
import type { FormulaReader, Path } from "./formulas.ts";
import type { Condition, SpeciesModel } from "./model.ts";
import type { ConditionInput, Formula, SpeciesInput } from "./types.ts";

function readCondition(input: ConditionInput, path: Path, read: FormulaReader): Condition {
  const data = (formula: Formula, ...keys: string[]) => read(formula, [...path, ...keys], "boundary");
  const common = input.where === undefined ? { path } : { path, where: read(input.where, [...path, "where"], "where") };
  if ("dirichlet" in input) return { kind: "dirichlet", value: data(input.dirichlet, "dirichlet"), ...common };
  if ("flux" in input) return { kind: "flux", value: data(input.flux, "flux"), ...common };
  const coefficient = data(input.robin.coefficient, "robin", "coefficient");
  return { kind: "robin", coefficient, ambient: data(input.robin.ambient, "robin", "ambient"), ...common };
}

function readList(input: ConditionInput | ConditionInput[], path: Path, read: FormulaReader): Condition[] {
  if (!Array.isArray(input)) return [readCondition(input, path, read)];
  return input.map((one, i) => {
    if (i > 0 && input[i - 1].where === undefined) {
      const reason = 'This condition can never apply, because the one before it has no "where". Put that one last.';
      throw new InputError(reason, { path: [...path, i] });
    }
    return readCondition(one, [...path, i], read);
  });
}

function unknownBoundary(name: string, domain: Domain, path: Path): InputError {
  const known = [...domain.boundaries.keys(), "all"];
  const cure =
    domain.boundaries.size === 0
      ? " This geometry is closed or periodic, and has no boundary."
      : `${suggestion(name, known)} The names on this geometry are ${listNames(known)}.`;
  return new InputError(`Unknown boundary ${quote(name)}.${cure}`, { path });
}

/** One species' `boundary`, which lies at `path`, resolved to the sides of the domain. */
export function readConditions(
  boundary: NonNullable<SpeciesInput["boundary"]>,
  path: Path,
  domain: Domain,
  read: FormulaReader,
): Pick<SpeciesModel, "conditions" | "sideConditions"> {
  const lists = new Map<string, Condition[]>();
  const owners = domain.sides.map((sides) => sides.map((): string | undefined => undefined));
  const written = (name: string) => JSON.stringify([boundary[name]].flat());
  for (const [name, input] of Object.entries(boundary)) {
    const place = [...path, name];
    const sides = name === "all" ? [] : domain.boundaries.get(name);
    if (!sides) throw unknownBoundary(name, domain, place);
    lists.set(name, readList(input, place, read));
    for (const { patch, side } of sides) {
      const owner = (owners[patch][side] ??= name);
      if (owner !== name && written(owner) !== written(name)) {
        const both = `${quote(owner)} and ${quote(name)} both cover side ${side + 1} of patch ${patch}`;
        throw new InputError(`${both}, with different conditions. Keep one of them.`, { path: place });
      }
    }
  }

  const conditions: Condition[] = [];
  const indices = new Map<string, number[]>();
  const indicesOf = (name: string) => {
    if (!indices.has(name)) indices.set(name, lists.get(name)?.map((one) => conditions.push(one) - 1) ?? []);
    return indices.get(name)!;
  };
  const sideConditions = domain.sides.map((sides, patch) =>
    sides.map(({ kind }, side) => (kind === "boundary" ? indicesOf(owners[patch][side] ?? "all") : [])),
  );
  return { conditions, sideConditions };
}
