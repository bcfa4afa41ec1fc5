import { execFile, spawnSync } from "node:child_process";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { DIFFUSIONS, KINETICS } from "../host/bench/problems.ts";
import { timed } from "../host/bench/stopwatch.ts";
import type { Answer, Task } from "./contender.ts";
import type { SplineSettings } from "./turing-square.ts";

export interface Timed extends Answer {
  /** From the start of the process to its exit. */
  processSeconds: number;
}

export interface ScipyTask extends SplineSettings {
  domain: "square" | "quarter ring";
  scheme: "strang" | "sbdf2";
  end: number;
  samples: number;
}

export const NO_SCIPY = "SciPy is absent: install python3-scipy, or set PYTHON to an interpreter that has it";

/** Mesa's and NVIDIA's shader caches are off. */
const COLD = { MESA_SHADER_CACHE_DISABLE: "true", __GL_SHADER_DISK_CACHE: "0" };
/** A run is repeated, up to `MOST_RUNS` times in all, until this long has been spent on it. The fastest counts. */
const PATIENCE_SECONDS = 6;
const MOST_RUNS = 3;

const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

async function fastest<Result extends Timed>(
  program: string,
  args: string[],
  environments: object[],
  runs: number,
): Promise<Result> {
  const results: Result[] = [];
  let spent = 0;
  do {
    const env = { ...process.env, ...environments[results.length % environments.length] };
    const [{ stdout }, processSeconds] = await timed(() =>
      promisify(execFile)(program, args, { env, maxBuffer: 2 ** 28 }),
    );
    results.push({ ...JSON.parse(stdout), processSeconds });
    spent += processSeconds;
  } while (results.length < runs && spent < PATIENCE_SECONDS);
  return results.reduce((best, result) => (result.processSeconds < best.processSeconds ? result : best));
}

export interface Repeats {
  runs?: number;
  /** Leaves the driver's shader cache on, as it is for a user, so that later runs need not compile. */
  cached?: boolean;
}

/** In a fresh process of the Deno that runs this one. */
export function inDeno(task: Task, { runs = MOST_RUNS, cached }: Repeats = {}): Promise<Timed> {
  return fastest(
    process.execPath,
    ["run", "-A", "--no-lock", beside("contender.ts"), JSON.stringify(task)],
    [cached ? {} : COLD],
    runs,
  );
}

export function findPython(): string | undefined {
  const candidates = process.env.PYTHON ? [process.env.PYTHON] : ["/usr/bin/python3", "python3", "python"];
  return candidates.find((python) => spawnSync(python, ["-c", "import scipy"]).status === 0);
}

/** Threads slow OpenBLAS down on small problems, so runs take turns without and with them. */
export function inScipy(python: string, task: ScipyTask, runs = MOST_RUNS): Promise<Timed & { points: number[][] }> {
  const settings = JSON.stringify({ ...task, kinetics: KINETICS, diffusions: DIFFUSIONS });
  return fastest(python, [beside("baselines/galerkin.py"), settings], [{ OPENBLAS_NUM_THREADS: "1" }, {}], runs);
}
