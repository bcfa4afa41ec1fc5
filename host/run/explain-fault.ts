import type { Discretisation } from "../../src/discretisation/discretisation.ts";
import { diagonalEntries } from "../../src/discretisation/physics.ts";
import { locatePoint } from "../../src/discretisation/quadrature.ts";
import { InputError, SolveError } from "../../src/errors.ts";
import { evaluate } from "../../src/expression/evaluate.ts";
import { reads } from "../../src/expression/inspect.ts";
import type { Expression } from "../../src/expression/tree.ts";
import { evaluatePatch } from "../../src/geometry/evaluate.ts";
import { formatPoint } from "../../src/geometry/vector.ts";
import { LIMITS } from "../../src/limits.ts";
import type { Fault } from "../backend.ts";
import type { Advance } from "../schemes/step-size.ts";
import { MOST_ITERATIONS } from "../solvers/stopping.ts";

const short = (value: number): string => String(Number(value.toPrecision(6)));

function positionOf({ space, patches, boundary, scaling }: Discretisation, { kind, point = 0 }: Fault): number[] {
  if (kind === "negative-transfer")
    return scaling.origin.map((origin, c) => origin + scaling.length * boundary!.position[3 * point + c]);
  const { patch, parameters } = locatePoint(patches, point);
  return evaluatePatch(space.domain.patches[patch], parameters).position;
}

/** The error for a fault in the advance from `time`. A coefficient that is negative from the start is bad input. */
export function explainFault(
  discretisation: Discretisation,
  parameters: number[],
  fault: Fault,
  time: number,
  { end, h }: Advance,
): Error {
  const { model, physics, boundary } = discretisation;
  const { name, conditions } = model.species[fault.species];
  const position = positionOf(discretisation, fault);
  const [place, when] = [formatPoint(position), `t = ${short(end)}`];
  const failed = (message: string): SolveError => new SolveError(message, time, name);
  const negative = (what: string, entries: Expression[], path: (string | number)[], hint: string): Error => {
    const scope = { position, parameters, time: 0, point: fault.point };
    const species = model.species.map(({ initial }) => evaluate(initial, scope));
    const changes = reads(entries, "time") || reads(entries, "species");
    const always =
      !changes ||
      (time === 0 && diagonalEntries({ entries }).some((entry) => evaluate(entry, { ...scope, species }) < 0));
    return always
      ? new InputError(`${what} is negative at ${place}`, { path })
      : failed(`${what} of ${name} turned negative at ${place}, ${when}. ${hint}`);
  };
  const smallerStep = model.time.step === undefined ? "" : ", or time.step may be too large";
  switch (fault.kind) {
    case "negative-diffusion": {
      const hint = "If it only undershoots near a front, write it as max(..., 0)";
      return negative("the diffusion", physics.diffusions[fault.species].entries, ["species", name, "diffusion"], hint);
    }
    case "negative-transfer": {
      const condition = conditions[boundary!.species[fault.species].conditions[fault.point!]];
      const entries = condition.kind === "robin" ? [condition.coefficient] : [];
      return negative(
        "the Robin coefficient",
        entries,
        condition.path,
        "For a source that grows with the species, use a flux",
      );
    }
    case "untraceable":
      return new SolveError(
        `the characteristic that reaches ${place} at ${when} could not be traced: the velocity may not be finite there${smallerStep}`,
        time,
      );
    case "stiff":
      return failed(
        `the reaction of ${name} at ${place}, ${when}, needs more RK4 sub-steps than one step allows (at most ${LIMITS.reactionSubsteps}). ` +
          "Either the solution blows up there, or the kinetics are too stiff for this step and need a smaller one",
      );
    case "not-finite": {
      const stiff = model.time.scheme === "sbdf2" ? '; for stiff kinetics use the scheme "bdf2"' : "";
      return failed(
        `${name} is no longer finite at ${when}. The equations may blow up or leave a function's domain${smallerStep}${stiff}`,
      );
    }
    case "not-converged":
      return failed(
        `the linear solve for ${name} at ${when} did not converge in ${MOST_ITERATIONS} iterations. Try a smaller step, or on the GPU the "cpu" backend`,
      );
    case "inaccurate":
      return failed(
        `the step fell to ${short(h)} at ${when} and ${name} still misses time.tolerance. The solution may blow up there, or the tolerance may be too tight`,
      );
  }
}
