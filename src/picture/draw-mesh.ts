import { InputError } from "../errors.ts";
import { evaluate } from "../expression/evaluate.ts";
import { Snapshot } from "../field/snapshot.ts";
import { buildDomain } from "../geometry/domain.ts";
import { buildSpace } from "../geometry/space.ts";
import type { PatchesInput, ShapeInput } from "../geometry/types.ts";
import { buildModel } from "../problem/build-model.ts";
import type { Problem } from "../problem/types.ts";
import { validateProblem } from "../problem/validate.ts";
import type { Picture } from "./canvas.ts";
import { velocityOf } from "./field.ts";
import { drawSpace, type MeshOptions } from "./mesh.ts";
import type { VelocityField } from "./overlays.ts";

/** A geometry alone is drawn with its own knots. */
export type MeshSource = Snapshot | Problem | ShapeInput | PatchesInput;

function asProblem(source: Exclude<MeshSource, Snapshot>): unknown {
  if (typeof source !== "object" || source === null || "geometry" in source) return source;
  return {
    geometry: source,
    mesh: { degree: 1, elements: 1 },
    species: { u: { diffusion: 0, initial: 0 } },
    time: { end: 1 },
  };
}

/** The mesh on the true geometry, with the boundaries coloured and labelled by the names that conditions use. */
export async function drawMesh(source: MeshSource, options: MeshOptions = {}): Promise<Picture> {
  if (source instanceof Snapshot)
    return drawSpace(source.space, options, options.velocity ? velocityOf(source) : undefined);
  const problem = validateProblem(asProblem(source));
  if ("file" in problem.geometry) {
    throw new InputError("drawMesh reads no files: put what readGeometry returns in place of the file", {
      path: ["geometry", "file"],
    });
  }
  const domain = buildDomain(problem.geometry);
  const model = buildModel(problem, domain);
  const initialVelocity: VelocityField = (_, position) => {
    const scope = { position, parameters: model.parameters };
    const species = model.species.map(({ initial }) => evaluate(initial, scope));
    return model.velocity?.map((component) => evaluate(component, { ...scope, species })) ?? [0];
  };
  const space = buildSpace(domain, model.mesh.degrees, model.mesh.elements);
  return drawSpace(space, options, options.velocity ? initialVelocity : undefined);
}
