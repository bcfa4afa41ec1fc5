import { InputError } from "../errors.ts";
import { plainJson } from "../formats/json.ts";
import { listNames, speltName, suggestion } from "../expression/names.ts";
import { quote } from "../formats/numbers.ts";
import { LIMITS } from "../limits.ts";
import type { Path } from "./formulas.ts";
import { parseProblemJson } from "./problem-json.ts";
import { FORBIDDEN_KEYS, isRecord } from "./schema-parts.ts";
import type { Problem } from "./types.ts";
import { validateProblem } from "./validate.ts";

/** Setting a key removes its rivals in the same object. */
const RIVALS: [RegExp, string[]][] = [
  [/^time$/, ["step", "tolerance"]],
  [/^output$/, ["every", "times"]],
  [/^species\.[^.]+\.boundary\./, ["dirichlet", "flux", "robin"]],
];

/** These hold text, even if it looks like a number. */
const TEXT = /^(name|description|geometry\.(file|units))$/;

function readKeys(target: string): string[] {
  const keys = target.replace(/\[(\d+)\]/g, ".$1").split(".");
  if (keys.length > LIMITS.nesting || keys.some((key) => key === "" || FORBIDDEN_KEYS.includes(key))) {
    throw new InputError(`${quote(target)} names nothing in a problem. Write keys as in time.step or velocity[0].`);
  }
  return keys;
}

/** What is not JSON is an expression or a word, and stays text for the validator to judge. */
function readValue(text: string, target: string): unknown {
  if (/^[[{"]/.test(text)) {
    try {
      return parseProblemJson(plainJson(text));
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.reason, { path: [target] }) : error;
    }
  }
  return text === "null" ? undefined : text;
}

function knownParameter(name: string, { parameters = {} }: Problem): string {
  const known = Object.keys(parameters);
  const match = known.includes(name) ? name : known.find((other) => speltName(other) === speltName(name));
  if (match !== undefined) return match;
  const all = known.length > 0 ? `The parameters are ${listNames(known)}.` : "The problem has no parameters.";
  throw new InputError(`Unknown parameter ${quote(name)}.${suggestion(name, known)} ${all}`, { path: ["parameters"] });
}

/** The list or object at `path`, and the key as it takes it. A list may grow by one entry. */
function slot(parent: unknown, key: string, path: Path): [Record<string | number, unknown>, string | number] {
  if (isRecord(parent)) return [parent, key];
  if (!Array.isArray(parent)) {
    throw new InputError(`This is a single value, with no ${quote(key)} in it. Set it as a whole.`, { path });
  }
  if (!/^\d+$/.test(key) || Number(key) > parent.length) {
    throw new InputError(`This list has ${parent.length} entries, numbered from 0, and no ${quote(key)}.`, { path });
  }
  return [parent as Record<number, unknown>, Number(key)];
}

function assign(problem: Problem, assignment: string): void {
  const equals = assignment.indexOf("=");
  if (equals < 0) throw new InputError(`${quote(assignment)} has no "=". Write KEY=VALUE, as in time.step=0.002.`);
  const target = assignment.slice(0, equals).trim();
  const text = assignment.slice(equals + 1).trim();
  const keys = readKeys(target);
  const value = TEXT.test(target) && !text.startsWith('"') ? text : readValue(text, target);
  if (keys[0] === "parameters" && keys.length > 1) keys[1] = knownParameter(keys[1], problem);
  else if (keys.length === 1 && Object.hasOwn(problem.parameters ?? {}, target) && !Object.hasOwn(problem, target)) {
    throw new InputError(`${quote(target)} is a parameter. Set it as parameters.${target}.`);
  }
  const species = Object.keys(problem.species ?? {});
  if (keys[0] === "species" && keys.length > 2 && !species.includes(keys[1])) {
    const cure = `${suggestion(keys[1], species)} The species are ${listNames(species)}.`;
    throw new InputError(`Unknown species ${quote(keys[1])}.${cure}`, { path: ["species"] });
  }

  const path: Path = [];
  let parent: unknown = problem;
  keys.forEach((name, depth) => {
    const [container, key] = slot(parent, name, path);
    const rivals = RIVALS.find(([where, group]) => where.test(path.join(".")) && group.includes(name))?.[1];
    if (value !== undefined) for (const rival of rivals ?? []) if (rival !== name) delete container[rival];
    if (depth === keys.length - 1) container[key] = value;
    else if (!Object.hasOwn(container, key) || container[key] === undefined) {
      container[key] = name !== "boundary" && /^\d+$/.test(keys[depth + 1]) ? [] : {};
    }
    parent = container[key];
    path.push(key);
  });
}

/** A validated copy of the problem, changed by assignments such as `time.step=0.002`. The value `null` removes a key. */
export function overrideProblem(problem: Problem, assignments: string[]): Problem {
  const copy = validateProblem(problem);
  for (const assignment of assignments) assign(copy, assignment);
  return validateProblem(copy);
}
