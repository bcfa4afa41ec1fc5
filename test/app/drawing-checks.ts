// Draws fields that lie in the spline space, so that the value of every pixel is known.
import { createSimulation, type Problem } from "../../host/index.ts";
import { colourTable, createRenderer } from "../../host/renderer.ts";

const SIDE = 64;

const arc = {
  degrees: [2],
  knots: [[0, 0, 0, 1, 1, 1]],
  points: [
    [1, 0],
    [1, 1],
    [0, 1],
  ],
  weights: [1, Math.SQRT1_2, 1],
};
const linear = ([x, y = 0, z = 0]: number[]) => x + y / 2 - z / 4;

export const CASES: Record<
  string,
  { geometry: Problem["geometry"]; field: (point: number[]) => number; elements?: number }
> = {
  "a disk far from the origin": {
    geometry: { shape: "disk", center: [1e6, 0] },
    field: ([x, y]) => linear([x - 1e6, y]),
  },
  "five joined patches": { geometry: { shape: "disk", layout: "five" }, field: linear },
  "a periodic rectangle": {
    geometry: { shape: "rectangle", periodic: ["x"] },
    field: ([x, y]) => y * Math.sin(2 * Math.PI * x),
    elements: 12,
  },
  "a curve": { geometry: { patches: [arc] }, field: linear },
  "a torus": { geometry: { shape: "torus", radius: 0.7, tube: 0.3 }, field: linear },
  "a box that is cut open": { geometry: { shape: "box" }, field: linear },
};

export async function simulationOf(name: string, options: Parameters<typeof createSimulation>[1]) {
  const { geometry, field, elements = 3 } = CASES[name];
  const species = { other: { diffusion: 1, initial: 7 }, u: { diffusion: 1, initial: 0 } };
  const simulation = await createSimulation(
    { geometry, mesh: { degree: 3, elements }, species, time: { end: 1, step: 0.1 } },
    options,
  );
  await simulation.setField("u", field);
  return simulation;
}

/** The entry of viridis that a lit colour stands for: the one that is nearest in direction. */
function entryOf(colour: ArrayLike<number>): number {
  const table = colourTable("viridis");
  const cosines = Array.from({ length: 256 }, (_, i) => {
    const [r, g, b] = table.subarray(4 * i);
    return (r * colour[0] + g * colour[1] + b * colour[2]) / Math.hypot(r, g, b);
  });
  return cosines.indexOf(Math.max(...cosines));
}

/** Errors are in parts of the colour map, over the pixels that lie well within the domain. */
export async function compareDrawing(name: string, options: Parameters<typeof createSimulation>[1]) {
  const simulation = await simulationOf(name, options);
  const side = name === "a curve" ? 3 * SIDE : SIDE;
  const renderer = createRenderer(simulation, { width: side, height: side } as never, {
    species: "u",
    range: [-1.5, 1.5],
  });
  const { data } = await renderer.picture(side, side, [0, 0, 0]);
  const errors = [];
  let strays = 0;
  for (let y = 1; y < side; y += 3) {
    for (let x = 1; x < side; x += 3) {
      const hits = [
        [0, 0],
        [-1, -1],
        [1, -1],
        [-1, 1],
        [1, 1],
      ].map(([dx, dy]) => renderer.pick(x + 0.5 + dx, y + 0.5 + dy));
      const colour = data.subarray(4 * (y * side + x));
      if (hits.every((hit) => !hit) && colour[0] + colour[1] + colour[2] > 0) strays++;
      if (!hits.every(Boolean)) continue;
      errors.push(Math.abs(entryOf(colour) / 255 - (CASES[name].field(hits[0]!.position) + 1.5) / 3));
    }
  }
  renderer.destroy();
  simulation.destroy();
  // A few lie where one part of a surface passes in front of another.
  return { pixels: errors.length, strays, error: errors.sort((a, b) => a - b)[Math.floor(0.95 * errors.length)] };
}
