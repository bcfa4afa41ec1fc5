import { InputError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { geometrySchema } from "./geometry-schema.ts";
import { between, either, formula, isRecord, list, named, object, oneOf, oneOrList, optional } from "./schema-parts.ts";
import { real, refusal, required, type Schema, text, unknownKey, whole } from "./schema-parts.ts";

export const PROBLEM_VERSION = 1;

function conditionSchema(): Schema {
  const where = optional(formula(), "Limits the condition to where this is not 0.");
  const robin = object({ coefficient: required(formula(), "h, at least 0."), ambient: required(formula(), "g.") });
  const kinds: Record<string, Schema> = {
    dirichlet: object({ dirichlet: required(formula(), "u = g."), where }),
    flux: object({ flux: required(formula(), "d du/dn = q, so a positive q flows in."), where }),
    robin: object({ robin: required(robin, "d du/dn = h (g - u)."), where }),
  };
  const keys = [...Object.keys(kinds), "where"];
  const undecided = refusal((input) => {
    const unknown = Object.keys(input).find((key) => !keys.includes(key));
    if (unknown !== undefined) return unknownKey(unknown, keys);
    return new InputError('A condition needs exactly one of "dirichlet", "flux" and "robin".');
  });
  return either(Object.values(kinds), (input) => {
    const given = Object.keys(kinds).filter((kind) => isRecord(input) && input[kind] !== undefined);
    return given.length === 1 ? kinds[given[0]] : undecided;
  });
}

function speciesSchema(): Schema {
  const condition = conditionSchema();
  return object({
    diffusion: required(
      oneOrList(formula(), list(list(formula(), 3), 3)),
      "d in div(d grad u): at least 0, or a symmetric positive semi-definite matrix.",
    ),
    reaction: optional(formula(), "The source term f. The default is 0."),
    initial: required(formula(), "The field at time 0."),
    exact: optional(formula(), "A known solution, to measure the error against."),
    boundary: optional(
      named(oneOrList(condition, list(condition, LIMITS.conditions))),
      'Conditions by boundary name, or "all" for those not named. The default is zero flux.',
    ),
  });
}

function meshSchema(): Schema {
  const perDirection = (most: number) => oneOrList(whole(1, most), list(whole(1, most), 3, 1));
  return object({
    degree: optional(perDirection(LIMITS.degree), "The spline degree, or one per direction. The default is 3."),
    elements: optional(
      perDirection(LIMITS.elements),
      "The least number of elements along each direction of each patch. The default is 32, or 8 in a volume.",
    ),
    quadrature: optional(whole(2, LIMITS.quadrature), "Gauss points per element and direction."),
  });
}

function timeSchema(): Schema {
  return object({
    end: required(between(0), "The run goes from time 0 to this."),
    step: optional(between(0), "A fixed time step."),
    tolerance: optional(between(0, 1), "The error allowed in an adaptive step. Without a step the default is 1e-5."),
    scheme: optional(oneOf(["bdf2", "strang", "sbdf2"]), "The default is bdf2."),
    substeps: optional(whole(1, LIMITS.reactionSubsteps), "Fixes the number of RK4 sub-steps of the reaction."),
    steady: optional(between(0), "Stop once no species changes faster than this, relative to its size."),
  });
}

export function problemSchema(): Schema {
  return object({
    $schema: optional(text(), "Where editors find this schema."),
    version: optional(whole(1, PROBLEM_VERSION), "The version of the file format."),
    name: optional(text(), "A title."),
    description: optional(text(), "What the problem shows."),
    geometry: required(geometrySchema(), "A built-in shape, a geometry file, or NURBS patches written out."),
    mesh: optional(meshSchema(), "How the geometry is refined. Its shape does not change."),
    parameters: optional(named(real(), LIMITS.parameters), "Named numbers for use in expressions."),
    species: required(named(speciesSchema(), LIMITS.species), "The unknown fields, by name."),
    velocity: optional(list(formula(), 3), "The flow that carries all species, in physical components."),
    seed: optional(whole(0, Number.MAX_SAFE_INTEGER), "Selects the values of random(). The default is 0."),
    time: required(timeSchema(), "The end of the run, and how to step there."),
    solver: optional(
      object({ tolerance: optional(between(0, 1), "The relative residual at which a linear solve ends.") }),
      "Settings of the linear solver.",
    ),
    output: optional(
      object({
        every: optional(between(0), "The time between outputs."),
        times: optional(list(real(), LIMITS.frames), "The times of outputs, besides 0 and the end."),
        probes: optional(list(list(real(), 3, 1), LIMITS.probes), "Physical points at which to report the fields."),
      }),
      "When and where to report.",
    ),
  });
}
