import type { Analysis } from "../../src/analysis/types.ts";
import { InputError } from "../../src/errors.ts";
import type { Picture } from "../../src/picture/canvas.ts";
import type { PictureOptions } from "../../src/picture/layout.ts";
import { drawPlot, type Series } from "../../src/picture/plot.ts";
import type { Convergence } from "./converge.ts";

const NORMS = [
  ["l1", "L1"],
  ["l2", "L2"],
  ["linf", "max"],
] as const;

/** One species' three errors against the size of an element or a step, with their fitted orders. */
export async function drawConvergence(
  study: Convergence,
  species: string,
  options: PictureOptions = {},
): Promise<Picture> {
  if (!Object.hasOwn(study.species, species))
    throw new InputError(`there is no species "${species}"; the study has ${Object.keys(study.species).join(", ")}`);
  const { levels, fitted, against, otherError } = study.species[species];
  const x = levels.map((_, i) => study.runs[i].size);
  const series = NORMS.map(([norm, name]): Series => ({
    x,
    y: levels.map(({ error }) => error[norm]),
    label: fitted ? `${name}, order ${fitted[norm].toFixed(2)}` : name,
    markers: true,
  }));
  const other = study.in === "space" ? "time" : "space";
  if (otherError && levels.some(({ limitedBy }) => limitedBy === other))
    series.push({ x, y: x.map(() => otherError.l2), label: `L2 error in ${other}`, line: "dashed", colour: 1 });
  return drawPlot(series, {
    title: `Convergence of ${species} in ${study.in}`,
    ...options,
    x: { label: study.in === "space" ? "element size" : study.runs[0].step ? "time step" : "tolerance", log: true },
    y: { label: against === "exact" ? "error" : "distance from the finest run", log: true },
  });
}

/** The growth rate of a small wave against its wavenumber, on one steady state, by default the first. */
export async function drawDispersion(
  { species, states }: Analysis,
  { state = 0, ...options }: PictureOptions & { state?: number } = {},
): Promise<Picture> {
  if (!states[state]?.dispersion) throw new InputError(`the analysis has no state ${state} with a dispersion relation`);
  const { dispersion, pattern, values } = states[state];
  const { wavenumbers: x, growth, frequency } = dispersion;
  const brief = (value: number): number => Number(value.toPrecision(4));
  const series: Series[] = [
    { x: [x[0], x.at(-1)!], y: [0, 0], line: "dashed", colour: 9 },
    { x, y: growth, label: "growth rate", colour: 0 },
  ];
  if (frequency.some(Boolean)) {
    const y = growth.map((rate, i) => (frequency[i] ? rate : NaN));
    series.push({ x, y, label: "where it oscillates", colour: 1 });
  }
  if (pattern) {
    const label = `wavelength ${brief(pattern.wavelength)}`;
    series.push({ x: [pattern.wavenumber], y: [pattern.growth], label, line: "none", colour: 2 });
  }
  return drawPlot(series, {
    title: `Waves on ${species.map((name, i) => `${name} = ${brief(values[i])}`).join(", ")}`,
    ...options,
    x: { label: "wavenumber" },
    y: { label: "growth rate" },
  });
}
