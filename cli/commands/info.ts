import type { Command } from "commander";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { isGeometryFile, readGeometry, writeGismoXml } from "../../host/formats.ts";
import { describeProblem, InputError, type Problem } from "../../host/index.ts";
import { formatDescription } from "../description.ts";
import { makeFolder, writeAtomically } from "../files.ts";
import { type InputFile, type LoadedProblem, loadProblem, readArgument } from "../input.ts";
import { type CommonOptions, jsonOption, outOption, overwriteOption, setOption } from "../options.ts";
import { printJson, printNote, printResult, printWarning } from "../terminal.ts";

const PICTURE = "mesh.png";
const GEOMETRY = "geometry.xml";

/** The least problem on a geometry file. Its mesh is the geometry's own, unless `--set` refines it. */
function problemOn({ path, bytes }: InputFile, assignments?: string[]): LoadedProblem {
  const problem: Problem = {
    geometry: { file: path },
    mesh: { degree: 1, elements: 1 },
    species: { u: { diffusion: 0, initial: 0 } },
    time: { end: 1 },
  };
  const loaded = loadProblem({ path, bytes: new TextEncoder().encode(JSON.stringify(problem)) }, assignments);
  return {
    problem: loaded.problem,
    loadFile: async () => bytes,
    locating: (work) =>
      work().catch((error: unknown) => {
        throw error instanceof InputError ? error.within({ file: path }) : error;
      }),
  };
}

async function exportMesh({ problem, loadFile }: LoadedProblem, folder: string): Promise<void> {
  const { drawMesh, encodePng } = await import("../../host/output.ts");
  const given = problem.geometry;
  const geometry = "file" in given ? await readGeometry(await loadFile(given.file), given.file) : given;
  const picture = await drawMesh({ ...problem, geometry }, { width: 1000, title: problem.name });
  makeFolder(folder);
  writeAtomically(join(folder, PICTURE), encodePng(picture));
  writeAtomically(join(folder, GEOMETRY), writeGismoXml(geometry));
  if ("periodic" in geometry && geometry.periodic?.length) {
    printWarning({ message: `${GEOMETRY} holds a plain box, since the format cannot say that it is periodic.` });
  }
  printNote(`\n${folder} holds the labelled mesh in ${PICTURE}, and the geometry for G+Smo in ${GEOMETRY}.`);
}

async function info(argument: string, { set, out, overwrite, json }: CommonOptions): Promise<void> {
  const taken = out && [PICTURE, GEOMETRY].map((name) => join(out, name)).find(existsSync);
  if (taken && !overwrite)
    throw new InputError(`${taken} exists. Add --overwrite to replace it, or choose another folder.`);
  const file = readArgument(argument);
  const loaded = isGeometryFile(file.bytes) ? problemOn(file, set) : loadProblem(file, set);
  await loaded.locating(async () => {
    const description = await describeProblem(loaded.problem, { loadFile: loaded.loadFile });
    for (const message of description.geometry.warnings) printWarning({ message });
    if (json) printJson(description);
    else printResult(formatDescription(description));
    if (out) await exportMesh(loaded, out);
  });
}

export function addInfo(program: Command): void {
  program
    .command("info")
    .description("describe a geometry and its mesh, without solving")
    .argument("<file>", "a problem file, the name of an example, a checkpoint or a geometry file")
    .addOption(setOption())
    .addOption(jsonOption())
    .addOption(outOption("a picture of the labelled mesh and the geometry as G+Smo XML"))
    .addOption(overwriteOption())
    .action(info);
}
