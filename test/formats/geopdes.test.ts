import { expect, test } from "vitest";
import { GEOPDES_PAIR, geoPdesSquare, read, refusal, square } from "./samples.ts";

const lines = (...parts) => parts.join("\n");
const unitSquare = (x) => ({ ...square(x), weights: [1, 1, 1, 1] });

test.each(["2", "2 1", "2 1\nPATCH 1", "2 2", "2 2 1\n# note\n  a patch ", "2\t2 1 0 0\nPATCH 1"])(
  "one patch under the header %j has its sides as boundaries",
  async (header) => {
    expect(await read(lines(header, geoPdesSquare()))).toEqual({
      patches: [unitSquare(0)],
      boundaries: { 1: [[0, 1]], 2: [[0, 2]], 3: [[0, 3]], 4: [[0, 4]] },
    });
  },
);

test("points are divided by their weights", async () => {
  const { patches } = await read(lines("1 2 1", "2", "3", "0 0 0 1 1 1", "1 0.5 0", "0 5D-1 2", "1 0.5 2"));
  expect(patches[0]).toMatchObject({
    points: [
      [1, 0],
      [1, 1],
      [0, 1],
    ],
    weights: [1, 0.5, 2],
  });
});

test("without a version, the rest of the file decides what 2 3 2 means", async () => {
  const joints = ["INTERFACE 1", "1 2", "2 1", "1", "INTERFACE 2", "2 2", "3 1", "1"];
  const planar = await read(lines("2 3 2", ...[0, 1, 2].map(geoPdesSquare), ...joints));
  expect(planar.patches).toEqual([0, 1, 2].map(unitSquare));
  const curved = await read(lines("2 3 2", geoPdesSquare(0), "1 1 1 1", geoPdesSquare(1), "1 1 1 1"));
  expect(curved.patches.map(({ points }) => points[0])).toEqual([
    [0, 0, 1],
    [1, 0, 1],
  ]);
});

test("boundaries go by number and by name, in versions 0.7 and 2.1", async () => {
  const old = GEOPDES_PAIR.replace("mesh v.2.1\n2 2 2 1 1", "geometry v.0.7\n2 2 1 1");
  const [west, walls] = [
    [[0, 1]],
    [
      [0, 3],
      [1, 3],
    ],
  ];
  for (const file of [GEOPDES_PAIR, old]) {
    expect(await read(file)).toEqual({
      patches: [0, 1].map(unitSquare),
      boundaries: { 1: west, "entrée – ouest": west, 2: walls, walls },
    });
  }
});

test("volumes have three orientation flags", async () => {
  const cube = (x) =>
    lines(
      "1 1 1",
      "2 2 2",
      ...Array(3).fill("0 0 1 1"),
      x.repeat(4),
      "0 0 1 1 0 0 1 1",
      "0 0 0 0 1 1 1 1",
      "1 ".repeat(8),
    );
  const file = lines("3 3 2 1 0", cube("0 1 "), cube("1 2 "), "INTERFACE 1", "1 2", "2 1", "1 1 1", "top", "1", "2 6");
  expect((await read(file)).boundaries.top).toEqual([[1, 6]]);
});

test.each([
  [GEOPDES_PAIR.replace("0 1 0 1", "0 1,0 0 1"), /:8: "1,0" has a decimal comma/],
  [GEOPDES_PAIR.replace("0 1 0 1", "0 1 0"), /:8: Expected 4 x coordinates, but found 3/],
  [GEOPDES_PAIR.replace("1 1 1 1", "1 0 1 1"), /:10: Weights must be positive/],
  [GEOPDES_PAIR.replace("1 2 1 2", "1.01 2 1 2"), /:21: .*side 2 of patch 1 and side 1 of patch 2.*do not coincide/],
  [GEOPDES_PAIR.replace("\n2 3\n", "\n3 3\n"), /no patch 3/],
  [GEOPDES_PAIR.replace("walls", "1"), /another's number/],
  [GEOPDES_PAIR.slice(0, -4), /The file ends here/],
  [lines("# nurbs mesh v.0.6", "2 2 1", geoPdesSquare()), /The file ends here/],
  [lines("2 2 1", geoPdesSquare(), geoPdesSquare(1)), /before the interfaces/],
  ["2 2 99999999 0 0", /limit/],
  [lines("2 2 1 0 0", "1 1", "9999 9999"), /:3: .*limit/],
])("refusal %#", async (file, message) => {
  expect(await refusal(file)).toMatch(message);
});
