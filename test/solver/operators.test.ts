import { expect, test } from "vitest";
import { HISTORY, type History } from "../../host/backend.ts";
import { CpuBackend } from "../../host/cpu/backend.ts";
import type { Problem } from "../../host/index.ts";
import { prepare } from "../../host/run/prepare.ts";
import { stageForm } from "../../host/schemes/advance.ts";
import { stoppingFor } from "../../host/solvers/stopping.ts";
import { discretise } from "../../src/discretisation/discretisation.ts";
import { evaluatePatch } from "../../src/geometry/evaluate.ts";
import { basisAt } from "../../src/geometry/space-basis.ts";
import { buildSpace } from "../../src/geometry/space.ts";
import type { Space } from "../../src/geometry/types.ts";
import { gaussLegendre } from "../../src/spline/gauss.ts";
import { CIRCLE, QUARTER_RING, TWISTED_BLOCKS, TWISTED_PATCHES } from "./domains.ts";

const dot = (a: number[], b: number[]) => a.reduce((sum, value, c) => sum + value * b[c], 0);

/** Calls `visit` at each Gauss point with the functions there. Their gradients are by central differences. */
function forEachPoint(
  space: Space,
  visit: (point: {
    x: number[];
    weight: number;
    dofs: Int32Array;
    values: Float64Array;
    gradients: number[][];
  }) => void,
) {
  space.patches.forEach(({ axes }, patch) => {
    let points = [{ parameters: [] as number[], weight: 1 }];
    for (const { degree, breaks } of axes) {
      const rule = gaussLegendre(degree + 1);
      const along = [...breaks.slice(1)].flatMap((end, e) =>
        [...rule.points].map((at, q) => [breaks[e] + at * (end - breaks[e]), rule.weights[q] * (end - breaks[e])]),
      );
      points = points.flatMap((p) =>
        along.map(([at, w]) => ({ parameters: [...p.parameters, at], weight: p.weight * w })),
      );
    }
    for (const { parameters, weight } of points) {
      const { position, tangents } = evaluatePatch(space.domain.patches[patch], parameters);
      const { dofs, values } = basisAt(space, { patch, parameters });
      // Gram-Schmidt gives orthogonal directions, along which the slopes add up to the gradient.
      const frame: { direction: number[]; slopes: number[] }[] = [];
      tangents.forEach((tangent, k) => {
        const nudged = (by: number) =>
          basisAt(space, { patch, parameters: parameters.with(k, parameters[k] + by) }).values;
        const [after, before] = [nudged(1e-6), nudged(-1e-6)];
        let [direction, slopes] = [tangent, [...after].map((value, a) => (value - before[a]) / 2e-6)];
        for (const earlier of frame) {
          const share = dot(direction, earlier.direction) / dot(earlier.direction, earlier.direction);
          direction = direction.map((value, c) => value - share * earlier.direction[c]);
          slopes = slopes.map((value, a) => value - share * earlier.slopes[a]);
        }
        frame.push({ direction, slopes });
      });
      const gradients = [...values].map((_, a) =>
        position.map((_, c) =>
          frame.reduce((sum, f) => sum + (f.slopes[a] * f.direction[c]) / dot(f.direction, f.direction), 0),
        ),
      );
      const volume = frame.reduce((product, { direction }) => product * Math.hypot(...direction), 1);
      visit({ x: position, weight: weight * volume, dofs, values, gradients });
    }
  });
}

const [DIFFUSION_TIME, RATE] = [0.3, 0.2];
const MATRIX = [
  [1, 0.3, 0],
  [0.3, 0.5, -0.2],
  [0, -0.2, 2],
];

test.each<[string, Problem["geometry"], Problem["mesh"], number]>([
  ["an interval", { shape: "interval", min: [-1], max: [3] }, { degree: 8, elements: 3 }, 1],
  ["a ring of fewer elements than the degree", { shape: "interval", periodic: ["x"] }, { degree: 4, elements: 2 }, 1],
  ["a rectangle", { shape: "rectangle", max: [3, 1], periodic: ["y"] }, { degree: [1, 5], elements: [4, 3] }, 2],
  ["a box", { shape: "box", max: [1, 2, 3], periodic: ["x"] }, { degree: [2, 3, 1], elements: [3, 1, 2] }, 3],
  ["one rational element", QUARTER_RING, { degree: [6, 7], elements: 1 }, 2],
  ["the disk", { shape: "disk", center: [5, 0] }, { degree: 3, elements: 3 }, 2],
  ["an annulus", { shape: "annulus", inner: 1, outer: 2 }, { degree: 2, elements: 3 }, 2],
  ["three patches", TWISTED_PATCHES, { degree: 3, elements: [2, 3] }, 2],
  ["two blocks", TWISTED_BLOCKS, { degree: 2, elements: 2 }, 3],
  ["a curve", CIRCLE, { degree: 3, elements: 4 }, 2],
  ["the sphere", { shape: "sphere" }, { degree: 2, elements: 4 }, 3],
  ["a torus", { shape: "torus", radius: 2, tube: 1 }, { degree: 3, elements: 4 }, 3],
])("a stage on %s satisfies the weak form, assembled point by point", async (_, geometry, mesh, width) => {
  const matrix = MATRIX.slice(0, width).map((row) => row.slice(0, width));
  const { domain, model } = await prepare(
    {
      geometry,
      mesh,
      species: {
        a: { diffusion: 0.7, reaction: "x*b - a^2", initial: 1 },
        b: { diffusion: "1 + a^2 + sin(x)/2", reaction: "a*c", initial: 1 },
        c: { diffusion: width > 1 ? matrix : 1, initial: 1 },
      },
      time: { end: 1, step: 1, scheme: "sbdf2" },
    },
    {},
  );
  const space = buildSpace(domain, model.mesh.degrees, model.mesh.elements);
  const backend = new CpuBackend(discretise(space, model), stageForm(model.time), [[]]);
  const before = [1, 2, 3].map((s) => Float64Array.from({ length: space.dofs }, (_, i) => Math.sin(s * (i + 1) ** 2)));
  const zeros = before.map((vector) => vector.map(() => 0));
  const vectors = Object.fromEntries(HISTORY.map((name) => [name, name === "state" ? before : zeros]));
  backend.writeHistory({ vectors: vectors as History["vectors"], magnitudes: [1, 1, 1], peaks: [1, 1, 1] });
  backend.solve({
    ...{ time: 1, stepSize: 1, diffusionTime: DIFFUSION_TIME, guess: [], into: "result" },
    terms: [{ weight: 1, span: 1, rate: RATE }],
    stopping: stoppingFor("first order", "f64", { tolerance: 1e-13 }),
  });
  backend.commit({ change: [], memoryA: [], memoryB: [] });
  expect(await backend.report()).toMatchObject({ committed: 1, faults: [] });
  const after = await backend.readState();

  const [residuals, sizes] = [0, 1].map(() => zeros.map((vector) => vector.slice()));
  forEachPoint(space, ({ x, weight, dofs, values, gradients }) => {
    const valueOf = (field: Float64Array) => values.reduce((sum, value, i) => sum + value * field[dofs[i]], 0);
    const [a, b, c] = before.map(valueOf);
    after.forEach((field, s) => {
      const gradient = x.map((_, k) => gradients.reduce((sum, own, i) => sum + own[k] * field[dofs[i]], 0));
      const scalar = [0.7, 1 + a * a + Math.sin(x[0]) / 2][s];
      const flux = s < 2 ? gradient.map((slope) => scalar * slope) : matrix.map((row) => dot(row, gradient));
      const change = valueOf(field) - [a, b, c][s] - RATE * [x[0] * b - a * a, a * c, 0][s];
      dofs.forEach((dof, i) => {
        residuals[s][dof] += weight * (values[i] * change + DIFFUSION_TIME * dot(gradients[i], flux));
        sizes[s][dof] += weight * values[i];
      });
    });
  });
  residuals.forEach((residual, s) =>
    expect(Math.max(...residual.map((value, i) => Math.abs(value) / sizes[s][i]))).toBeLessThan(1e-6),
  );
});
