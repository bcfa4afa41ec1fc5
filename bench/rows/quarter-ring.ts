import { RIPPLE, schnakenberg, STEP } from "../../host/bench/problems.ts";
import { figure } from "../../host/bench/tables.ts";
import { QUARTER_RING } from "../geometries.ts";
import { findPython, inDeno, inScipy, NO_SCIPY } from "../processes.ts";
import { METHODS } from "../race.ts";
import { atLeast, type Findings, scientific } from "../row.ts";
import { relativeError } from "../turing-square.ts";

const MESH = { degree: 3, elements: 512 };
const STEPS = 20;

export async function quarterRing(): Promise<Findings> {
  const end = STEPS * STEP;
  const python = findPython();
  const task = { ...MESH, domain: "quarter ring", scheme: "sbdf2", end, steps: STEPS, samples: 23 } as const;
  const scipy = python ? await inScipy(python, task) : undefined;
  const problem = schnakenberg(QUARTER_RING, MESH, RIPPLE, { end, step: STEP, scheme: "sbdf2" });
  const ours = await inDeno({ method: "cpu", problem, points: scipy?.points ?? [] });
  const difference = scipy && relativeError(ours.fields, scipy.fields);
  const rows = [
    ["Method", "Set-up and solve, s", "Whole process, s", "PCG iterations per solve"],
    [METHODS.cpu, figure(ours.seconds), figure(ours.processSeconds), figure(ours.iterationsPerSolve)],
    ...(scipy ? [[METHODS.sbdf2, figure(scipy.seconds), figure(scipy.processSeconds), "–"]] : []),
  ];
  const name = `Quarter ring, ${MESH.elements}² cubic, set-up and ${STEPS} steps, CPU: speed over \`sbdf2\` in SciPy`;
  return {
    adapter: scipy?.adapter,
    targets: [atLeast(name, scipy && scipy.seconds / ours.seconds, 3, "×")],
    tables: [{ title: "", rows }],
    notes: [difference === undefined ? NO_SCIPY : `The two solutions differ by ${scientific(difference)}, relatively`],
    data: { seconds: ours.seconds, scipySeconds: scipy?.seconds, difference },
  };
}
