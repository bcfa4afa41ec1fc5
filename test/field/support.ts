import { evaluate } from "../../src/expression/evaluate.ts";
import { Snapshot } from "../../src/field/snapshot.ts";
import { buildDomain } from "../../src/geometry/domain.ts";
import { buildSpace } from "../../src/geometry/space.ts";
import { buildModel } from "../../src/problem/build-model.ts";
import { validateProblem } from "../../src/problem/validate.ts";

/**
 * A snapshot whose coefficients are `initial` at the control points, so that no solver is needed. The space is
 * isoparametric, so a field that is linear in x, y and z comes out exactly.
 */
export function snapshotOf(geometry, mesh, species, rest = {}, time = 0) {
  const entries = Object.entries(typeof species === "string" ? { u: species } : species).map(([name, value]) => [
    name,
    { diffusion: 1, ...(typeof value === "object" ? value : { initial: value }) },
  ]);
  const problem = validateProblem({ geometry, mesh, species: Object.fromEntries(entries), time: { end: 1 }, ...rest });
  const domain = buildDomain(problem.geometry);
  const model = buildModel(problem, domain);
  const space = buildSpace(domain, model.mesh.degrees, model.mesh.elements);
  const coefficients = model.species.map(({ initial }) => {
    const values = new Float64Array(space.dofs);
    space.numbering.forEach((dof, point) => {
      const position = space.points.subarray(point * domain.physicalDimension, (point + 1) * domain.physicalDimension);
      values[dof] = evaluate(initial, { position, point, parameters: model.parameters });
    });
    return values;
  });
  return new Snapshot(space, model, time, coefficients, model.parameters);
}

export const square = { shape: "rectangle", min: [0, 0], max: [1, 1] };
export const cube = { shape: "box", min: [0, 0, 0], max: [1, 1, 1] };

/** [0, 2] x [0, 1] as two patches, the second of them left-handed. */
export const twoPatches = {
  patches: [
    [
      [0, 0],
      [1, 0],
      [0, 1],
      [1, 1],
    ],
    [
      [2, 0],
      [1, 0],
      [2, 1],
      [1, 1],
    ],
  ].map((points) => ({
    degrees: [1, 1],
    knots: [
      [0, 0, 1, 1],
      [0, 0, 1, 1],
    ],
    points,
  })),
};

/** A quarter of the unit circle, in the plane y = z. */
export const arc = {
  patches: [
    {
      degrees: [2],
      knots: [[0, 0, 0, 1, 1, 1]],
      points: [
        [1, 0, 0],
        [1, Math.SQRT1_2, Math.SQRT1_2],
        [0, Math.SQRT1_2, Math.SQRT1_2],
      ],
      weights: [1, Math.SQRT1_2, 1],
    },
  ],
};

/** A left-handed quarter of a pipe with radii 1 and 2, and height 1. */
export const pipe = {
  patches: [
    {
      degrees: [2, 1, 1],
      knots: [
        [0, 0, 0, 1, 1, 1],
        [0, 0, 1, 1],
        [0, 0, 1, 1],
      ],
      points: [0, 1].flatMap((z) =>
        [1, 2].flatMap((r) => [
          [r, 0, z],
          [r, r, z],
          [0, r, z],
        ]),
      ),
      weights: Array(4).fill([1, Math.SQRT1_2, 1]).flat(),
    },
  ],
};
