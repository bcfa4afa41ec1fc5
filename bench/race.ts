// The methods that race on the Turing square, each in a fresh process.
import { createSimulation } from "../host/index.ts";
import { stableSteps } from "./baselines/differences.ts";
import { findPython, inDeno, inScipy, type Repeats, type Timed } from "./processes.ts";
import { whole } from "./row.ts";
import { SpectralSolution } from "./spectral.ts";
import { END, type Fields, sampleFields, SAMPLES, type SplineSettings, turingSquare } from "./turing-square.ts";

export const METHODS = {
  gpu: "Morphiga, WebGPU",
  cpu: "Morphiga, CPU",
  differences: "Differences, WebGPU",
  strang: "SciPy, Strang",
  sbdf2: "SciPy, sbdf2",
};
export type Method = keyof typeof METHODS;

/**
 * The cheapest settings found that reach `ACCURACY`, among degrees 2 to 8, with the fewest steps for each mesh. The
 * differences need about 290 cells, and take the next number that their blocks divide.
 */
const SPLINES: SplineSettings = { degree: 3, elements: 34, steps: 940 };
const STRANG_STEPS = 3560;
const CELLS = 292;

export interface Finish extends Omit<Timed, "fields"> {
  settings: string;
  steps: number;
  error: number;
}

let reference: SpectralSolution | undefined;

async function fromCoefficients(settings: SplineSettings, coefficients: number[][]): Promise<Fields> {
  const simulation = await createSimulation(turingSquare(settings), { backend: "cpu" });
  for (const [s, name] of simulation.species.entries()) await simulation.setField(name, coefficients[s]);
  return sampleFields(await simulation.snapshot());
}

/**
 * Runs a method with settings that should give `slack` times the error of its cheapest ones. It gives nothing if it
 * needs SciPy, and that is absent.
 */
export async function race(method: Method, slack = 1, repeats: Repeats = {}): Promise<Finish | undefined> {
  const finish = ({ fields, ...timing }: Timed, settings: string, steps: number, values: Fields = fields): Finish => {
    reference ??= new SpectralSolution(END);
    return { ...timing, settings, steps, error: reference.errorOf(values) };
  };
  if (method === "differences") {
    const cells = 4 * Math.round(CELLS / Math.sqrt(slack) / 4);
    return finish(
      await inDeno({ method, cells, end: END }, repeats),
      `${whole(cells)}² cells`,
      stableSteps(cells, END),
    );
  }
  const { degree } = SPLINES;
  // On these meshes the error falls a little faster than at the asymptotic order of 4.
  const elements = Math.round(SPLINES.elements / slack ** (1 / 5));
  const steps = Math.round((method === "strang" ? STRANG_STEPS : SPLINES.steps) / Math.sqrt(slack));
  const [splines, settings] = [{ degree, elements, steps }, `${elements}² elements of degree ${degree}`];
  if (method === "gpu" || method === "cpu") {
    const run = await inDeno({ method, problem: turingSquare(splines) }, repeats);
    return finish(run, settings, steps, await fromCoefficients(splines, run.fields));
  }
  const python = findPython();
  if (!python) return undefined;
  const task = { ...splines, domain: "square", scheme: method, end: END, samples: SAMPLES } as const;
  return finish(await inScipy(python, task, repeats.runs), settings, steps);
}
