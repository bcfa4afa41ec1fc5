import { expect, onTestFinished, test } from "vitest";
import { solveByDifferences } from "../../bench/baselines/differences.ts";
import { QUARTER_RING } from "../../bench/geometries.ts";
import { findPython, inScipy, NO_SCIPY } from "../../bench/processes.ts";
import { SpectralSolution } from "../../bench/spectral.ts";
import {
  bump,
  cellCentres,
  relativeError,
  sampleFields,
  STEADY_STATE,
  turingSquare,
} from "../../bench/turing-square.ts";
import { RIPPLE, schnakenberg } from "../../host/bench/problems.ts";
import { createSimulation } from "../../host/index.ts";
import { requestTestDevice } from "../support/gpu.ts";

// So early the bump is still small, and an error is measured beside it and not beside the steady state.
const END = 0.02;
const reference = new SpectralSolution(END, 40, 5e-4);
const lessSteadyState = (fields) => fields.map((field, s) => Array.from(field, (value) => value - STEADY_STATE[s]));
const distance = (fields, other) => relativeError(lessSteadyState(fields), lessSteadyState(other));
const errorOf = (fields) => distance(fields, reference.fields(Math.sqrt(fields[0].length)));
const order = (coarse, fine) => Math.log2(coarse / fine);

test("the spectral reference starts from the bump, is of fourth order in time, and agrees with fine splines", async () => {
  const [start] = new SpectralSolution(1e-12, 40).fields(7);
  cellCentres(7).forEach(([x, y], i) => expect(start[i] - STEADY_STATE[0]).toBeCloseTo(bump(x, y), 8));
  const [coarse, middle, fine] = [4e-4, 2e-4, 1e-4].map((step) => new SpectralSolution(0.004, 12, step).fields(12));
  expect(order(distance(coarse, middle), distance(middle, fine))).toBeCloseTo(4, 0);

  const simulation = await createSimulation(turingSquare({ degree: 4, elements: 32, steps: 10_000 }), {
    backend: "cpu",
  });
  await simulation.advanceTo(END);
  expect(errorOf(sampleFields(await simulation.snapshot(), cellCentres(23)))).toBeLessThan(1e-3);
});

test("the differences are of second order, however threads share the cells", async () => {
  const device = await requestTestDevice();
  onTestFinished(() => device.destroy());
  const [coarse, fine] = [await solveByDifferences(device, 30, END), await solveByDifferences(device, 60, END)];
  expect(Math.abs(order(errorOf(coarse), errorOf(fine)) - 2)).toBeLessThan(0.15);
  expect(errorOf(fine)).toBeLessThan(0.02);
  const cellByCell = await solveByDifferences(device, 30, END, { block: [1, 1], workgroupSize: 64 });
  expect(distance(cellByCell, coarse)).toBeLessThan(1e-5);
});

const python = findPython();
const scipy = async (task) => inScipy(python, { domain: "square", end: END, samples: 23, ...task }, 1);

test.for(["strang", "sbdf2"])("SciPy's %s is of second order in time", async (scheme, { skip }) => {
  skip(!python, NO_SCIPY);
  const errors = [];
  for (const steps of [20, 40]) errors.push(errorOf((await scipy({ scheme, degree: 4, elements: 32, steps })).fields));
  expect(Math.abs(order(errors[0], errors[1]) - 2)).toBeLessThan(0.25);
  expect(errors[1]).toBeLessThan(0.01);
});

test("SciPy's quadratic splines are of at least third order in space", async ({ skip }) => {
  skip(!python, NO_SCIPY);
  const errors = [];
  for (const elements of [16, 32])
    errors.push(errorOf((await scipy({ scheme: "sbdf2", degree: 2, elements, steps: 400, samples: 97 })).fields));
  expect(order(errors[0], errors[1])).toBeGreaterThan(2.9);
  expect(errors[1]).toBeLessThan(0.005);
});

test("with nested dissection on the quarter ring, SciPy agrees with the solver", async ({ skip }) => {
  skip(!python, NO_SCIPY);
  const [mesh, end, steps] = [{ degree: 2, elements: 100 }, 0.001, 20];
  const { fields, points } = await scipy({ ...mesh, domain: "quarter ring", scheme: "sbdf2", end, steps });
  const problem = schnakenberg(QUARTER_RING, mesh, RIPPLE, { end, step: end / steps, scheme: "sbdf2" });
  const simulation = await createSimulation(problem, { backend: "cpu" });
  await simulation.advanceTo(end);
  expect(distance(fields, sampleFields(await simulation.snapshot(), points))).toBeLessThan(1e-3);
});
