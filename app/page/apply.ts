import { batch, signal } from "@preact/signals";
import { type PatchesInput, type ProblemFile, readProblem } from "../../host/formats.ts";
import { InputError, type Problem } from "../../host/index.ts";
import { oneAtATime } from "../view/one-at-a-time.ts";
import { edited, layOut, type Path, text, valueAt } from "./draft.ts";
import { busy, dismiss, running, view } from "./state.ts";

/** Why the text is not what runs. */
export const fault = signal<Error>();
/** Counts the problems that were opened, as opposed to edited. */
export const openings = signal(0);
/** Geometry files that were opened, by the name that `geometry.file` may give. */
export const geometryFiles = new Map<string, PatchesInput>();

const TYPING_PAUSE_MS = 400;

interface Request {
  /** By default, an edit carries on unless it changes the geometry or the initial data. */
  carryOn?: boolean;
  checkpoint?: Uint8Array;
}

let request: Request = {};
let timer: ReturnType<typeof setTimeout> | undefined;

function withGeometry(problem: Problem): Problem {
  if (!("file" in problem.geometry)) return problem;
  const { file } = problem.geometry;
  const geometry = geometryFiles.get(file.split(/[\\/]/).at(-1)!);
  if (geometry) return { ...problem, geometry };
  throw new InputError(`drop the file "${file}" on the page, which cannot reach it`, { path: ["geometry", "file"] });
}

function alike(first: Problem, second: Problem, partOf: (problem: Problem) => unknown): boolean {
  const [a, b] = [first, second].map(partOf);
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}

const geometryOf = ({ geometry }: Problem): unknown => geometry;
const startOf = ({ species, seed }: Problem): unknown => [
  seed,
  Object.entries(species).map(([name, { initial }]) => [name, initial]),
];
const structureOf = ({
  name: _name,
  description: _text,
  geometry: _geometry,
  parameters,
  ...rest
}: Problem): unknown => [rest, Object.keys(parameters ?? {})];

async function start(problem: Problem, { carryOn, checkpoint }: Request): Promise<void> {
  const old = running.peek();
  const keeps = (partOf: (problem: Problem) => unknown): boolean => !!old && alike(old, problem, partOf);
  if (carryOn !== false && keeps(geometryOf) && keeps(structureOf)) return view.setParameters(problem.parameters ?? {});
  busy.value = true;
  try {
    await view.load(problem, { carryOn: carryOn ?? (keeps(geometryOf) && keeps(startOf)), checkpoint });
  } finally {
    busy.value = false;
  }
}

const applyLatest = oneAtATime(async () => {
  const [source, taken] = [text.peek(), request];
  request = {};
  let file: ProblemFile | undefined;
  try {
    file = readProblem(source);
    const problem = withGeometry(file.problem);
    await start(problem, taken);
    batch(() => {
      running.value = problem;
      fault.value = undefined;
      if (taken.carryOn === false) openings.value++;
    });
  } catch (error) {
    // A problem that was opened should start afresh once it has been mended.
    if (taken.carryOn === false) request = { carryOn: false, ...request };
    if (source === text.peek())
      fault.value = file && error instanceof InputError ? file.locate(error) : (error as Error);
  }
});

/** Resolves once the text runs, or `fault` says why not. */
export function applyText(source: string, wish: Request = {}): Promise<void> {
  clearTimeout(timer);
  text.value = source;
  request = { ...request, ...wish };
  dismiss("failure");
  return applyLatest();
}

/** Waits for a pause in the typing. */
export function typeText(source: string): void {
  clearTimeout(timer);
  text.value = source;
  timer = setTimeout(() => applyText(text.peek()), TYPING_PAUSE_MS);
}

export type Change = [path: Path, value: unknown];

export function textWith(...changes: Change[]): string {
  return changes.reduce((source, [path, value]) => edited(source, path, value), text.peek());
}

export function change(...changes: Change[]): Promise<void> {
  return applyText(textWith(...changes));
}

/** The problem that runs, as a file that needs no other. */
export function selfContainedText(): string {
  const problem = running.peek();
  if (!problem) throw new InputError("no problem is running");
  if (fault.peek()) return layOut(problem);
  return valueAt(["geometry", "file"]) === undefined ? text.peek() : textWith([["geometry"], problem.geometry]);
}
