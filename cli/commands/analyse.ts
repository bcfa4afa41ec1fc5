import type { Command } from "commander";
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Analysis, Pattern, SteadyState } from "../../host/studies.ts";
import { makeFolder, writeAtomically, writing } from "../files.ts";
import { formatNumber, formatPoint, formatTable } from "../format.ts";
import { loadProblem, readArgument } from "../input.ts";
import { backendOption, type CommonOptions, jsonOption, outOption, overwriteOption, setOption } from "../options.ts";
import { formatNotes, refuseToReplace } from "../study.ts";
import { printJson, printNote, printResult } from "../terminal.ts";

const PLOT = /^dispersion-\d+\.png$/;

const VERDICTS: Record<SteadyState["instability"], string> = {
  none: "none: no small disturbance grows",
  turing: "Turing: diffusion makes a standing pattern grow",
  wave: "wave: diffusion makes an oscillating pattern grow",
  hopf: "Hopf: a uniform oscillation grows",
  uniform: "uniform: the state is left even without diffusion",
};

const brief = (value: number): string => formatNumber(value, 4);

function patternRows({
  wavelength,
  wavenumber,
  growth,
  frequency,
  band,
  direction,
  mesh,
  resolved,
}: Pattern): string[][] {
  const along = direction ? `, along ${formatPoint(direction)}` : "";
  const period = frequency ? `, with period ${brief((2 * Math.PI) / frequency)}` : "";
  const enough = resolved ? "the problem's mesh is fine enough" : "the problem's mesh is too coarse";
  return [
    ["fastest wave", `wavelength ${brief(wavelength)} (wavenumber ${brief(wavenumber)})${along}`],
    ["its growth rate", `${brief(growth)}, or tenfold in a time of ${brief(Math.LN10 / growth)}${period}`],
    ["growing wavenumbers", `${brief(band.from)} ${band.to === undefined ? "and above" : `to ${brief(band.to)}`}`],
    [
      "mesh needed",
      `${mesh.elements.join(" x ")} elements of degree ${[...new Set(mesh.degree)].join(" x ")}: ${enough}`,
    ],
  ];
}

function formatState({ values, eigenvalues, stability, instability, pattern, notes }: SteadyState, species: string[]) {
  const spectrum = eigenvalues
    .filter(({ im }) => im >= 0)
    .map(({ re, im }) => brief(re) + (im ? ` ± ${brief(im)}i` : ""));
  const undecided = instability === "none" && stability === "marginal";
  const rows = [
    ["without diffusion", spectrum.length > 0 ? `${stability}; eigenvalues ${spectrum.join(", ")}` : stability],
    ["instability", undecided ? "none that the linear terms show" : VERDICTS[instability]],
    ...(pattern ? patternRows(pattern) : []),
  ];
  const details = [formatTable(rows), ...formatNotes(notes)].join("\n").replace(/^/gm, "  ");
  return `${species.map((name, i) => `${name} = ${formatNumber(values[i])}`).join(", ")}\n${details}`;
}

function formatAnalysis({ species, states, notes }: Analysis): string {
  const blocks = states.map((state, i) => `Steady state ${i + 1}: ${formatState(state, species)}`);
  return [...blocks, ...formatNotes(notes)].join("\n\n");
}

async function run(argument: string, options: CommonOptions): Promise<void> {
  const { analyse, drawDispersion } = await import("../../host/studies.ts");
  const { out, json, set } = options;
  const { problem, loadFile, locating } = loadProblem(readArgument(argument), set);
  const earlier = out && existsSync(join(out, "/")) ? readdirSync(out).filter((name) => PLOT.test(name)) : [];
  refuseToReplace(options, earlier);
  const analysis = await locating(() => analyse(problem, { loadFile }));
  if (out) makeFolder(out);
  if (json) printJson(analysis);
  else printResult(formatAnalysis(analysis));
  if (!out) return;

  const { encodePng } = await import("../../host/output.ts");
  for (const path of earlier.map((name) => join(out, name))) writing(path, () => rmSync(path));
  const plots = analysis.states.flatMap(({ dispersion }, state) =>
    dispersion ? [{ state, file: `dispersion-${state + 1}.png` }] : [],
  );
  for (const { state, file } of plots)
    writeAtomically(join(out, file), encodePng(await drawDispersion(analysis, { state })));
  printNote(
    plots.length > 0 ? `\n${out} holds ${plots.map(({ file }) => file).join(", ")}.` : "\nThere is nothing to plot.",
  );
}

export function addAnalyse(program: Command): void {
  const backend = backendOption();
  backend.description = "makes no difference here, since nothing is solved";
  program
    .command("analyse")
    .alias("analyze")
    .description("find uniform steady states, their stability, and the wavelength and mesh of a Turing pattern")
    .argument("<problem>", "a problem file or the name of an example")
    .addOption(backend)
    .addOption(setOption())
    .addOption(jsonOption())
    .addOption(outOption("a plot of each state's dispersion relation"))
    .addOption(overwriteOption())
    .action(run);
}
