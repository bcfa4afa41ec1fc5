import { quadratureOrders } from "../../src/discretisation/discretisation.ts";
import { linearTransportIsUnstable } from "../../src/discretisation/linear-transport.ts";
import { storedShifts } from "../../src/discretisation/stencils.ts";
import { InputError } from "../../src/errors.ts";
import { findCrease } from "../../src/geometry/creases.ts";
import { buildDomain } from "../../src/geometry/domain.ts";
import { locate } from "../../src/geometry/locate.ts";
import { estimateSpace } from "../../src/geometry/space.ts";
import type { Domain, PatchesInput, ShapeInput } from "../../src/geometry/types.ts";
import { formatPoint, product } from "../../src/geometry/vector.ts";
import { LIMITS } from "../../src/limits.ts";
import { buildModel } from "../../src/problem/build-model.ts";
import type { Model } from "../../src/problem/model.ts";
import type { Problem } from "../../src/problem/types.ts";
import { validateProblem } from "../../src/problem/validate.ts";
import type { SimulationOptions, Warning } from "../api.ts";

/** A problem that has been checked, with nothing yet allocated for its mesh. */
export interface Prepared {
  /** With a geometry file written out as patches. */
  problem: Problem;
  domain: Domain;
  model: Model;
  warnings: Warning[];
  /** Local functions, and the numbers in one of the two stencils. */
  size: { functions: number; stencil: number };
}

async function defaultLoadFile(path: string): Promise<Uint8Array> {
  const runtime = globalThis as { process?: { versions?: { node?: string } } };
  if (runtime.process?.versions?.node && !/^https?:/i.test(path)) {
    const name = "node:fs/promises";
    const files = (await import(
      /* @vite-ignore */ /* webpackIgnore: true */ name
    )) as typeof import("node:fs/promises");
    if ((await files.stat(path)).size > LIMITS.geometryBytes)
      throw new Error(`it is over ${LIMITS.geometryBytes / 2 ** 20} MiB`);
    return files.readFile(path);
  }
  const response = await fetch(path);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}

async function loadGeometry(file: string, loadFile = defaultLoadFile): Promise<PatchesInput> {
  const bytes = await loadFile(file).catch((error: Error) => {
    throw error instanceof InputError
      ? error
      : new InputError(`cannot read "${file}": ${error.message}`, { path: ["geometry", "file"] });
  });
  const { readGeometry } = await import("../../src/formats/read-geometry.ts");
  return readGeometry(bytes, file);
}

export async function prepare(
  input: Problem,
  { loadFile, velocity }: Pick<SimulationOptions, "loadFile" | "velocity">,
): Promise<Prepared> {
  const problem = validateProblem(input);
  const file = "file" in problem.geometry ? problem.geometry.file : undefined;
  if (file !== undefined) problem.geometry = await loadGeometry(file, loadFile);
  let domain: Domain;
  try {
    domain = buildDomain(problem.geometry as ShapeInput | PatchesInput);
  } catch (error) {
    if (file === undefined || !(error instanceof InputError)) throw error;
    throw new InputError(error.reason, { file, path: error.place.path?.slice(1) });
  }
  const model = buildModel(problem, domain);
  model.probes.forEach((probe, i) => {
    if (!locate(domain, probe))
      throw new InputError(`the probe ${formatPoint(probe)} is outside the domain`, { path: ["output", "probes", i] });
  });
  const warnings = domain.warnings.map((message): Warning => ({ kind: "geometry", message }));
  if (linearTransportIsUnstable(domain, model, velocity !== undefined)) {
    model.mesh.degrees = model.mesh.degrees.map((degree) => Math.max(degree, 2));
    const message =
      "linear splines are unstable in a flow that outweighs the diffusion, so degree 2 is used in their place";
    warnings.push({ kind: "stability", message });
  }
  const crease = (model.velocity ?? velocity) && findCrease(domain);
  if (crease) {
    const message = `the domain has a sharp bend at ${formatPoint(crease)}, across which a flow is carried only to first order in the step`;
    warnings.push({ kind: "geometry", message });
  }
  return { problem, domain, model, warnings, size: checkSize(domain, model, velocity !== undefined) };
}

function checkSize(domain: Domain, model: Model, hostVelocity: boolean): Prepared["size"] {
  const { degrees, localSize, elements } = estimateSpace(domain, model.mesh.degrees, model.mesh.elements);
  const unknowns = localSize * model.species.length;
  const points = elements * product(quadratureOrders(degrees, model, hostVelocity || model.velocity !== undefined));
  const stencil = domain.box ? 0 : storedShifts(degrees) * localSize;
  const excess = [
    [unknowns, LIMITS.unknowns, "unknowns"],
    [points, LIMITS.quadraturePoints, "quadrature points"],
    [stencil, LIMITS.matrixEntries, "stored matrix entries"],
  ] as const;
  for (const [count, limit, what] of excess) {
    if (count <= limit) continue;
    const [needed, allowed] = [count, limit].map((value) => value.toLocaleString("en"));
    throw new InputError(
      `the mesh is too large: it has ${needed} ${what}, and the limit is ${allowed}. Use fewer elements or a lower degree`,
      { path: ["mesh"] },
    );
  }
  return { functions: localSize, stencil };
}
