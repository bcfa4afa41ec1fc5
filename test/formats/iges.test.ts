import { expect, test } from "vitest";
import { iges, igesBounded, igesSurface, read, refusal, SHEET, SHEET_CORNERS } from "./samples.ts";

const surface = igesSurface(SHEET);
const ONE = iges([surface]);
const withCurve = (data) => iges([...igesBounded(SHEET_CORNERS).slice(0, 3), { data }]);
const LOOP = [...SHEET_CORNERS, SHEET_CORNERS[0]];
const splineLoop = (degree, knots) => [
  126,
  4,
  degree,
  1,
  1,
  1,
  0,
  ...knots,
  1,
  1,
  1,
  1,
  1,
  ...LOOP.flatMap((p) => [...p, 0]),
  0,
  4,
  0,
  0,
  1,
];

test.each([
  ["delimiters inside strings", ONE],
  ["other delimiters", iges([surface], { separator: "/", terminator: "#" })],
  ["default delimiters", ONE.replace("1H,,1H;,", "      ,,")],
  ["a comma in column 65", iges([surface], { width: 65 })],
  ["an edited start section", ONE.replace("A sample", "A longer title")],
  ["no line ends", ONE.replaceAll("\n", "")],
  ["UTF-8 in a string", ONE.replace("a,b", "é,")],
  [
    "D exponents and empty fields",
    iges([{ data: surface.data.map((x, i) => (i < 5 ? x : x === 0 ? "" : `${10 * x}.D-001`)) }]),
  ],
  [
    "trailing pointers, colours and curves",
    iges([{ data: [314, 1, 1, 1, "3Hred"] }, { data: [...surface.data, 0, 1, 1] }, { data: [110, 0, 0, 0, 1, 1, 1] }]),
  ],
  ["a range rounded past the knots", iges([igesSurface(SHEET, [0, 2.000001, 1.000001, 4])])],
  ["a 144 with no boundary", iges([surface, { data: [144, 1, 0, 0, 0] }])],
  ["a 144 bounded by four lines", iges(igesBounded(SHEET_CORNERS))],
  ["a 144 bounded clockwise", iges(igesBounded(SHEET_CORNERS.toReversed()))],
  ["a 144 bounded by a spline of degree 1", withCurve(splineLoop(1, [0, 0, 1, 2, 3, 4, 4]))],
  ["a 144 bounded by a polyline", withCurve([106, 1, 5, 0, ...LOOP.flat()])],
])("reads a surface with %s", async (_, file) => {
  expect(await read(file)).toEqual({ patches: [SHEET], units: "mm" });
});

test("units", async () => {
  const units = async (options) => (await read(iges([surface], options))).units;
  expect(await units({ units: [1, "4HINCH"] })).toBe("in");
  expect(await units({ units: [3, "2HNM"] })).toBe("nm");
  expect(await units({ scale: 0.125 })).toBe("8 mm");
});

test("matrices apply from the surface outwards", async () => {
  const { patches } = await read(
    iges([
      { ...surface, transform: 3 },
      { data: [124, 1, 0, 0, 10, 0, 1, 0, 0, 0, 0, 1, 0], transform: 5 },
      { data: [124, 0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0] },
      { data: [144, 1, 0, 0, 0], transform: 9 },
      { data: [124, 1, 0, 0, 5, 0, 1, 0, 0, 0, 0, 1, 7] },
    ]),
  );
  expect(patches.map(({ points }) => points)).toEqual([SHEET.points.map(([x, y, z]) => [5 - y, x + 10, z + 7])]);
});

test("a sub-range of a quarter cylinder is the exact eighth", async () => {
  const arc = [
    [1, 0],
    [1, 1],
    [0, 1],
  ];
  const w = Math.SQRT1_2;
  const cylinder = {
    degrees: [2, 1],
    knots: [
      [0, 0, 0, 2, 2, 2],
      [0, 0, 1, 1],
    ],
    points: [0, 4].flatMap((z) => arc.map((point) => [...point, z])),
    weights: [1, w, 1, 1, w, 1],
  };
  const [{ points, weights }] = (await read(iges([igesSurface(cylinder, [0, 1, 0.25, 0.5])]))).patches;
  const eighth = [
    [1, 0],
    [1, Math.tan(Math.PI / 8)],
    [w, w],
  ];
  expect(points).toEqual([1, 2].flatMap((z) => eighth.map((point) => [...point, z].map((x) => expect.closeTo(x, 13)))));
  expect(weights[1] / Math.sqrt(weights[0] * weights[2])).toBeCloseTo(Math.cos(Math.PI / 8), 13);
});

test.each([
  [
    iges(
      igesBounded([
        [0, 1],
        [2, 1],
        [2, 4],
      ]),
    ),
    /:\d+: Entity 144 \(D3\) is a trimmed surface/,
  ],
  [
    iges(
      igesBounded([
        [0, 1],
        [1.99, 1],
        [1.99, 4],
        [0, 4],
      ]),
    ),
    /trimmed/,
  ],
  [
    iges(
      igesBounded([
        [0, 1],
        [2, 1],
      ]),
    ),
    /trimmed/,
  ],
  [withCurve(splineLoop(2, [0, 0, 0, 1, 3, 4, 4, 4])), /trimmed/],
  [withCurve([100, 0, 1, 2, 2, 2, 2, 2]), /trimmed/],
  [iges([surface, { data: [144, 1, 0, 1, 0, 5] }]), /trimmed.*holes/],
  [iges([surface, { data: [144, 1, 1, 0, 5] }, { data: [142, 0, 1, 0, 7, 2] }]), /trimmed.*parameter-space/],
  [iges([{ data: [108, 0, 0, 1, 0] }, { data: [144, 1, 1, 0, 5] }]), /trimmed.*108/],
  [iges([surface, { data: [143, 0, 1, 0] }]), /trimmed/],
  [iges([surface, { data: [120, 0, 0, 0, 1] }]), /Entity 120 \(D3\).*revolution/],
  [iges([surface, { data: [408, 1, 0, 0, 0, 1] }]), /Entity 408/],
  [iges([{ data: [110, 0, 0, 0, 1, 1, 1] }]), /no surfaces/],
  [withCurve([102, 2, 7, 7]), /contains itself/],
  [
    iges([
      { ...surface, transform: 3 },
      { data: [124, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0], transform: 3 },
    ]),
    /without end/,
  ],
  [iges([igesSurface(SHEET, [0, 3, 1, 4])]), /range 0 to 3/],
  [iges([{ data: surface.data.with(22, "0,5") }]), /decimal commas/],
  [iges([{ data: surface.data.with(1, 9999).with(2, 9999) }]), /limit/],
  [ONE.slice(0, -162), /cut short/],
  [ONE.replace(/.*D {6}1\n/, ""), /Record D1/],
])("refusal %#", async (file, message) => {
  expect(await refusal(file)).toMatch(message);
});
