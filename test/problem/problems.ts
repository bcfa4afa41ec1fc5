import { InputError } from "../../src/errors.ts";
import { buildDomain } from "../../src/geometry/domain.ts";
import { buildModel } from "../../src/problem/build-model.ts";
import { validateProblem } from "../../src/problem/validate.ts";

export const heat = (changes = {}, species = {}) => ({
  geometry: { shape: "rectangle" },
  parameters: { k: 2 },
  species: { u: { diffusion: 1, initial: 0, ...species } },
  time: { end: 1 },
  ...changes,
});

export function modelOf(input: unknown) {
  const problem = validateProblem(input);
  return buildModel(problem, buildDomain(problem.geometry));
}

export function refusalOf(action: () => unknown): InputError {
  try {
    action();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error("The input was accepted.");
}
