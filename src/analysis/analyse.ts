import { isZero, reads } from "../expression/inspect.ts";
import type { Domain } from "../geometry/types.ts";
import { buildModel } from "../problem/build-model.ts";
import type { Model } from "../problem/model.ts";
import type { Problem } from "../problem/types.ts";
import { conservedSums, kineticsOf } from "./kinetics.ts";
import { dot } from "../geometry/vector.ts";
import { analyseState } from "./stability.ts";
import { findSteadyStates } from "./steady-states.ts";
import { survey } from "./survey.ts";
import type { Analysis } from "./types.ts";

const MOST_STATES = 16;

const brief = (value: number): number => Number(value.toPrecision(6));

function describeSum(weights: number[], names: string[]): string {
  const terms = weights.flatMap((weight, i) => {
    const factor = brief(Math.abs(weight));
    return weight === 0 ? [] : [`${weight < 0 ? "-" : "+"} ${factor === 1 ? "" : `${factor}*`}${names[i]}`];
  });
  return terms.join(" ").replace(/^\+ /, "");
}

function assumptions({ species, velocity }: Model, middle: number[]): string[] {
  const terms = species.flatMap(({ reaction, diffusion }) => [reaction, diffusion].flat(2));
  const conditions = species.flatMap((one) => one.conditions);
  const notes: [boolean, string][] = [
    [
      reads(terms, "coordinate"),
      `The reaction or diffusion depends on the position. The results hold only near (${middle.map(brief).join(", ")}).`,
    ],
    [reads(terms, "time"), "The reaction or diffusion depends on the time, and was frozen at t = 0."],
    [reads(terms, "random"), "The reaction or diffusion calls random(), and was frozen at one draw."],
    [
      species.some(({ diffusion }) => Array.isArray(diffusion)),
      "A diffusion is a matrix. Only waves along its principal axes were examined.",
    ],
    [velocity !== undefined, "The flow is left out. A rigid motion only carries a pattern, but shear can suppress it."],
    [
      conditions.some((condition) => condition.kind !== "flux" || !isZero(condition.value)),
      "The boundary conditions are left out. A uniform state need not satisfy them.",
    ],
  ];
  return notes.flatMap(([applies, note]) => (applies ? [note] : []));
}

/** Linear stability analysis of a validated problem's uniform steady states. */
export function analyseProblem(problem: Problem, domain: Domain): Analysis {
  const model = buildModel(problem, domain);
  const species = model.species.map(({ name }) => name);
  const reactions = model.species.map(({ reaction }) => reaction);
  const { middle, stretches, mean, sizes, extremes } = survey(model, domain);
  const scope = { position: middle, parameters: model.parameters };
  const kinetics = kineticsOf(reactions, scope);
  const sums = conservedSums(kinetics, sizes);
  const setting = { model, domain, scope, stretches, kinetics, conserved: sums, initial: mean, sizes };
  const roots = findSteadyStates(setting, extremes);
  const states = roots.slice(0, MOST_STATES).map((root) => analyseState(setting, root));
  const conserved = sums.map((weights) => ({ weights, value: dot(weights, mean) }));

  const notes = assumptions(model, middle);
  if (sums.length === species.length) {
    notes.push("There is no reaction, so every uniform state is steady. The mean of the initial data is shown.");
  } else {
    for (const { weights, value } of conserved) {
      const sum = describeSum(weights, species);
      notes.push(`The reaction conserves ${sum}. The states shown keep its initial mean, about ${brief(value)}.`);
    }
    if (roots.length === 0) notes.push("No uniform steady state was found.");
    else if (states.every(({ instability }) => instability === "none") && species.length > 1) {
      notes.push("No small disturbance grows. A large one may still start a pattern, as it does for Gray-Scott spots.");
    }
  }
  if (roots.length > MOST_STATES) {
    notes.push(`Of ${roots.length} steady states found, the ${MOST_STATES} nearest to the initial data are shown.`);
  }
  return { species, conserved, states, notes };
}
