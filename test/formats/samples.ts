// Builders of small geometry files.
import { expect } from "vitest";
import { InputError } from "../../src/errors.ts";
import { readGeometry } from "../../src/formats/read-geometry.ts";
import { evaluatePatch } from "../../src/geometry/evaluate.ts";
import { normalisePatches } from "../../src/geometry/normalise.ts";

export const pointAt = (patch, fractions) => evaluatePatch(normalisePatches([patch])[0], fractions).position;
export const bytesOf = (text) => (typeof text === "string" ? new TextEncoder().encode(text) : text);
export const read = (content) => readGeometry(bytesOf(content), "shape.dat");

/** The message with which a file is refused. */
export async function refusal(content) {
  const outcome = await read(content).catch((error) => error);
  expect(outcome).toBeInstanceOf(InputError);
  expect(outcome.place.file).toBe("shape.dat");
  return outcome.message;
}

/** The unit square whose left side is at x. */
export const square = (x = 0) => ({
  degrees: [1, 1],
  knots: [
    [0, 0, 1, 1],
    [0, 0, 1, 1],
  ],
  points: [
    [x, 0],
    [x + 1, 0],
    [x, 1],
    [x + 1, 1],
  ],
});

export const LINEAR = '<KnotVector degree="1">0 0 1 1</KnotVector>';
export const tensorBasis = (u = LINEAR, v = LINEAR) =>
  `<Basis type="TensorBSplineBasis2"><Basis type="BSplineBasis" index="0">${u}</Basis>` +
  `<Basis type="BSplineBasis" index="1">${v}</Basis></Basis>`;
export const gismoSquare = (id = 0, x = 0) =>
  `<Geometry type="TensorBSpline2" id="${id}">\n${tensorBasis()}\n` +
  `<coefs geoDim="2">${square(x).points.flat().join(" ")}</coefs>\n</Geometry>`;
export const gismo = (...parts) => `<?xml version="1.0"?>\n<xml>\n${parts.join("\n")}\n</xml>\n`;
export const multiPatch = (range, content = "") =>
  `<MultiPatch parDim="2" id="0"><patches type="id_range">${range}</patches>${content}</MultiPatch>`;

export const geoPdesSquare = (x = 0) =>
  ["1 1", "2 2", "0 0 1 1", "0 0 1 1", `${x} ${x + 1} ${x} ${x + 1}`, "0 0 1 1", "1 1 1 1"].join("\n");
export const GEOPDES_PAIR = [
  "# nurbs mesh v.2.1",
  "2 2 2 1 1",
  "PATCH 1",
  geoPdesSquare(0),
  "PATCH 2",
  geoPdesSquare(1),
  "INTERFACE 1",
  "1 2",
  "2 1",
  "1",
  "SUBDOMAIN 1",
  "1 2",
  "  entrée – ouest ",
  "1",
  "1 1",
  "walls",
  "2",
  "1 3",
  "2 3",
  "",
].join("\n");

export const geomdl = (type, ...data) => JSON.stringify({ shape: { type, count: data.length, data } }, null, 1);
export const GEOMDL_SURFACE = {
  degree_u: 1,
  degree_v: 2,
  size_u: 2,
  size_v: 3,
  knotvector_u: [0, 0, 1, 1],
  knotvector_v: [0, 0, 0, 1, 1, 1],
  control_points: {
    points: [
      [0, 0, 0],
      [0, 1, 0],
      [0, 2, 0],
      [1, 0, 0],
      [1, 1, 5],
      [1, 2, 0],
    ],
    weights: [1, 2, 3, 4, 5, 6],
  },
};

/** Entities are `{ data, transform?, form? }`; the one at index i has the pointer 2 i + 1. */
export function iges(
  entities,
  { separator = ",", terminator = ";", units = [2, "2HMM"], scale = "1.", width = 64 } = {},
) {
  const record = (text, letter, i) => text.padEnd(72) + letter + String(i + 1).padStart(7);
  const fields = (...values) => values.map((value) => String(value).padStart(8)).join("");
  const product = `a${separator}b${terminator}c`.repeat(12);
  const header = [
    `1H${separator}`,
    `1H${terminator}`,
    `60H${product}`,
    "",
    "",
    "",
    32,
    38,
    6,
    308,
    15,
    "",
    scale,
    ...units,
  ];
  const G = (header.join(separator) + terminator).match(/.{1,72}/g);
  const D = [];
  const P = [];
  for (const { data, transform = 0, form = 0 } of entities) {
    const lines = [""];
    data.forEach((value, i) => {
      const token = value + (i === data.length - 1 ? terminator : separator);
      if (lines.at(-1).length + token.length > width) lines.push("");
      lines[lines.length - 1] += token;
    });
    const pointer = D.length + 1;
    D.push(
      fields(data[0], P.length + 1, 0, 0, 0, 0, transform, 0, "00000000"),
      fields(data[0], 0, 0, lines.length, form),
    );
    for (const line of lines) P.push(line.padStart(width).padEnd(65) + String(pointer).padStart(7));
  }
  return Object.entries({ S: ["A sample"], G, D, P, T: [""] })
    .flatMap(([letter, lines]) => lines.map((line, i) => record(line, letter, i) + "\n"))
    .join("");
}

/** The entity 128 of a patch in 3D. */
export function igesSurface({ degrees, knots, points, weights = points.map(() => 1) }, range) {
  const last = knots.map((vector, k) => vector.length - degrees[k] - 2);
  range ??= knots.flatMap((vector, k) => [vector[degrees[k]], vector[last[k] + 1]]);
  return { data: [128, ...last, ...degrees, 0, 0, 0, 0, 0, ...knots.flat(), ...weights, ...points.flat(), ...range] };
}

export const SHEET = {
  degrees: [1, 1],
  knots: [
    [0, 0, 2, 2],
    [1, 1, 4, 4],
  ],
  points: [
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 0],
    [1, 1, 1],
  ],
  weights: [1, 1, 1, 1],
};

/** SHEET inside a 144 whose outer boundary is the polygon of these parameter points. */
export function igesBounded(corners) {
  const lines = corners.map((from, i) => ({ data: [110, ...from, 0, ...corners[(i + 1) % corners.length], 0] }));
  return [
    igesSurface(SHEET),
    { data: [144, 1, 1, 0, 5] },
    { data: [142, 0, 1, 7, 0, 1] },
    { data: [102, lines.length, ...lines.map((_, i) => 9 + 2 * i)] },
    ...lines,
  ];
}
export const SHEET_CORNERS = [
  [0, 1],
  [2, 1],
  [2, 4],
  [0, 4],
];
