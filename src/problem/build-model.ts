import { InputError } from "../errors.ts";
import { substitute } from "../expression/build.ts";
import { isZero } from "../expression/inspect.ts";
import type { Expression } from "../expression/tree.ts";
import type { Domain } from "../geometry/types.ts";
import { checkParameters } from "./check-parameters.ts";
import { readConditions } from "./conditions.ts";
import { type FormulaReader, formulaReader, type Path } from "./formulas.ts";
import type { Model, SpeciesModel } from "./model.ts";
import { outputTimes } from "./output-times.ts";
import type { Problem, SpeciesInput } from "./types.ts";

export { checkParameters };

const DEFAULT_TOLERANCE = 1e-5;

function readMesh({ degree, elements, quadrature }: NonNullable<Problem["mesh"]>, dimension: number): Model["mesh"] {
  const perDirection = (value: number | number[], key: string): number[] => {
    if (!Array.isArray(value)) return new Array<number>(dimension).fill(value);
    if (value.length === dimension) return [...value];
    const reason = `Give one number, or one for each of the geometry's ${dimension} directions, not ${value.length}.`;
    throw new InputError(reason, { path: ["mesh", key] });
  };
  return {
    degrees: perDirection(degree ?? 3, "degree"),
    elements: perDirection(elements ?? (dimension === 3 ? 8 : 32), "elements"),
    quadrature,
  };
}

function readTime(time: Problem["time"]): Model["time"] {
  if (time.step !== undefined && time.tolerance !== undefined) {
    const reason = 'Give either "step" for fixed steps or "tolerance" for adaptive ones, not both.';
    throw new InputError(reason, { path: ["time", "tolerance"] });
  }
  const tolerance = time.step === undefined ? (time.tolerance ?? DEFAULT_TOLERANCE) : undefined;
  return { ...time, scheme: time.scheme ?? "bdf2", tolerance };
}

/** Drops surplus components that are zero, as z is in a planar problem. */
function physicalVector<T>(vector: T[], dimension: number, vanishes: (component: T) => boolean, path: Path): T[] {
  if (vector.length >= dimension && vector.slice(dimension).every(vanishes)) return vector.slice(0, dimension);
  const reason = `The geometry lies in ${dimension}D space, so this needs ${dimension} component${dimension > 1 ? "s" : ""}`;
  throw new InputError(`${reason}, not ${vector.length}.`, { path });
}

function readDiffusion(
  input: SpeciesInput["diffusion"],
  path: Path,
  size: number,
  read: FormulaReader,
): SpeciesModel["diffusion"] {
  if (!Array.isArray(input)) return read(input, path);
  if (input.length !== size || input.some((row) => row.length !== size)) {
    throw new InputError(`The geometry lies in ${size}D space, so a diffusion matrix is ${size} by ${size}.`, { path });
  }
  return input.map((row, i) => row.map((entry, j) => read(entry, [...path, i, j])));
}

/** Each species' `initial` or `exact`, in which another species stands for its own formula of that kind. */
function readFields(problem: Problem, key: "initial" | "exact", read: FormulaReader): (Expression | undefined)[] {
  const species = Object.entries(problem.species);
  const done = new Map<number, Expression>();
  const resolve = (index: number, waiting: string[]): Expression | undefined => {
    const [name, { [key]: formula }] = species[index];
    if (formula === undefined || done.has(index)) return done.get(index);
    const path = ["species", name, key];
    const chain = [...waiting, name];
    const expression = substitute(read(formula, path), (variable) => {
      if (variable.kind !== "species") return variable;
      const [other] = species[variable.index];
      if (chain.includes(other)) {
        const cycle = [...chain.slice(chain.indexOf(other)), other].join(" needs ");
        throw new InputError(`"${key}" is defined by itself: ${cycle}. Write one of them out.`, { path });
      }
      const field = resolve(variable.index, chain);
      if (!field) throw new InputError(`This reads ${other}, so ${other} needs "${key}" too.`, { path });
      return field;
    });
    done.set(index, expression);
    return expression;
  };
  return species.map((_, index) => resolve(index, []));
}

function readSpecies(problem: Problem, domain: Domain, read: FormulaReader): SpeciesModel[] {
  const species = Object.entries(problem.species);
  if (species.length === 0) throw new InputError("The problem needs at least one species.", { path: ["species"] });
  const initial = readFields(problem, "initial", read);
  const exact = readFields(problem, "exact", read);
  return species.map(([name, input], index) => ({
    name,
    diffusion: readDiffusion(input.diffusion, ["species", name, "diffusion"], domain.physicalDimension, read),
    reaction: read(input.reaction ?? 0, ["species", name, "reaction"]),
    initial: initial[index]!,
    exact: exact[index],
    ...readConditions(input.boundary ?? {}, ["species", name, "boundary"], domain, read),
  }));
}

function readVelocity({ velocity }: Problem, dimension: number, read: FormulaReader): Expression[] | undefined {
  if (!velocity) return undefined;
  const components = velocity.map((component, axis) => read(component, ["velocity", axis]));
  return components.every(isZero) ? undefined : physicalVector(components, dimension, isZero, ["velocity"]);
}

/** Parses a validated problem's expressions, fills in its defaults and resolves its names against the domain. */
export function buildModel(problem: Problem, domain: Domain): Model {
  const { physicalDimension } = domain;
  const read = formulaReader(problem, physicalDimension);
  const model: Model = {
    parameterNames: Object.keys(problem.parameters ?? {}),
    parameters: Object.values(problem.parameters ?? {}),
    species: readSpecies(problem, domain, read),
    velocity: readVelocity(problem, physicalDimension, read),
    mesh: readMesh(problem.mesh ?? {}, domain.dimension),
    time: readTime(problem.time),
    solverTolerance: problem.solver?.tolerance,
    outputTimes: outputTimes(problem.output ?? {}, problem.time.end),
    probes: (problem.output?.probes ?? []).map((probe, i) =>
      physicalVector(probe, physicalDimension, (coordinate) => coordinate === 0, ["output", "probes", i]),
    ),
  };
  checkParameters(model, model.parameters);
  return model;
}
