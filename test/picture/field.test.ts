import { expect, test } from "vitest";
import { colourTable, drawField, drawMesh } from "../../host/output.ts";
import { boundaryGroups } from "../../src/picture/boundary-labels.ts";
import { categoryColour } from "../../src/picture/colours.ts";
import { arc, cube, pipe, snapshotOf, square, twoPatches } from "../field/support.ts";
import { extentOf, isWhite, near, pixelAt, pixelsWhere } from "./support.ts";

const mesh = { degree: 2, elements: 4 };
const bare = { width: 100, height: 100, bare: true };
const viridis = colourTable("viridis");

/** The place on the colour bar, from 0 to 1, of the colour that is this one but for shading. */
function fractionOf(colour) {
  const angles = Array.from({ length: 256 }, (_, i) => {
    const entry = viridis.subarray(4 * i, 4 * i + 3);
    return entry.reduce((sum, channel, c) => sum + channel * colour[c], 0) / Math.hypot(...entry);
  });
  return angles.indexOf(Math.max(...angles)) / 255;
}

test("colour tables have the published ends", () => {
  expect([...viridis.subarray(0, 4), ...viridis.subarray(-4)]).toEqual([68, 1, 84, 255, 253, 231, 37, 255]);
  expect([...colourTable("diverging").subarray(0, 3)]).toEqual([5, 48, 97]);
});

test.each([
  ["disk", { shape: "disk" }, "x + y", (x, y) => Math.hypot(x, y) - 1],
  ["five-patch disk", { shape: "disk", layout: "five" }, "x + y", (x, y) => Math.hypot(x, y) - 1],
  ["ring", { shape: "annulus", inner: 0.5, outer: 1 }, "x + y", (x, y) => Math.abs(Math.hypot(x, y) - 0.75) - 0.25],
  [
    "tiny, distant disk",
    { shape: "disk", center: [5, 5], radius: 1e-6 },
    "1e6*(x + y - 10)",
    (x, y) => Math.hypot(x, y) - 1,
  ],
])("every pixel of a %s has the colour of its value", async (_, geometry, field, outside) => {
  const picture = await drawField(snapshotOf(geometry, mesh, field), "u", { ...bare, range: [-2, 2] });
  const wrong = pixelsWhere(picture, () => true).filter(([i, j]) => {
    const [x, y] = [i / 50 - 1, 1 - j / 50];
    const entry = 4 * Math.round((255 * (x + y + 2)) / 4);
    if (outside(x, y) > 0.015) return !isWhite(pixelAt(picture, i, j));
    return outside(x, y) < -0.015 && !near(viridis.subarray(entry, entry + 3), 3)(pixelAt(picture, i, j));
  });
  expect(wrong).toEqual([]);
});

test("edges are anti-aliased: the ink of a disk is its area", async () => {
  const picture = await drawField(snapshotOf({ shape: "disk" }, mesh, "0"), "u", { ...bare, range: [0, 1] });
  const shares = picture.data.filter((_, i) => i % 4 === 1);
  expect(shares.reduce((sum, green) => sum + (255 - green) / 254, 0) / 50 ** 2).toBeCloseTo(Math.PI, 2);
  expect(new Set(shares).size).toBeGreaterThan(8);
});

test("a sphere shows its near side", async () => {
  const snapshot = snapshotOf({ shape: "sphere" }, mesh, "y");
  for (const [azimuth, sign] of [
    [0, -1],
    [180, 1],
  ]) {
    const picture = await drawField(snapshot, "u", { ...bare, view: { azimuth, elevation: 0 } });
    const depth = Math.sqrt(1 - 0.61 ** 2 - 0.41 ** 2);
    expect(fractionOf(pixelAt(picture, 80, 70))).toBeCloseTo((1 + sign * depth) / 2, 1.7);
  }
});

test("a slice shows the inside of a curved volume", async () => {
  const view = { azimuth: 0, elevation: 90, cut: { z: 0.25 } };
  const picture = await drawField(snapshotOf(pipe, mesh, "x + 4*z"), "u", { ...bare, view, range: [0, 4] });
  expect(fractionOf(pixelAt(picture, 50, 50))).toBeCloseTo((1.01 + 1) / 4, 1.7);
  expect(isWhite(pixelAt(picture, 20, 80))).toBe(true);
});

test("by default a box is opened at its centre, also a periodic one", async () => {
  const snapshot = snapshotOf(
    { ...cube, periodic: ["x", "y", "z"] },
    { degree: 1, elements: 2 },
    "(x == 0.5)*(y == 0.5)*(z == 0.5)",
  );
  const brightest = async (view) => {
    const picture = await drawField(snapshot, "u", { ...bare, view });
    return pixelsWhere(picture, ([red, green, blue]) => green > 2 * blue && green > red).length;
  };
  expect(await brightest({})).toBeGreaterThan(20);
  expect(await brightest({ cut: {} })).toBe(0);
});

test("a curve is a thick line with the field's colours", async () => {
  const picture = await drawField(snapshotOf(arc, mesh, "x"), "u", { ...bare, view: { azimuth: 0, elevation: 90 } });
  const ink = pixelsWhere(picture, ([, , blue]) => blue < 150);
  expect(ink.length).toBeGreaterThan(300);
  const [left, right] = extentOf(ink, 0).map((x, end) => ink.filter(([i]) => Math.abs(i - x - (end ? -2 : 2)) < 1)[1]);
  expect(fractionOf(pixelAt(picture, ...left))).toBeLessThan(0.1);
  expect(
    Math.max(...ink.filter(([i]) => i === right[0]).map((at) => fractionOf(pixelAt(picture, ...at)))),
  ).toBeGreaterThan(0.9);
});

test("an interval is a graph", async () => {
  const picture = await drawField(snapshotOf({ shape: "interval" }, mesh, "abs(x - 0.5)"), "u");
  const line = pixelsWhere(picture, near(categoryColour(0), 10));
  const [left, right] = extentOf(line, 0);
  const lowest = line.filter(([, y]) => y === extentOf(line, 1)[1]);
  expect(Math.abs(extentOf(lowest, 0).reduce((a, b) => a + b) - left - right)).toBeLessThan(4);
});

test("rounding is not blown up into a pattern, and the colour bar runs upwards", async () => {
  const picture = await drawField(snapshotOf(square, mesh, "1 + 1e-7*random()"), "u", { width: 320 });
  const middle = near(viridis.subarray(4 * 128, 4 * 128 + 3), 1);
  expect(pixelsWhere(picture, middle).length).toBeGreaterThan(180 ** 2);
  const [[, top], [, bottom]] = [255, 0].map((i) => pixelsWhere(picture, near(viridis.subarray(4 * i, 4 * i + 3)))[0]);
  expect(bottom - top).toBeGreaterThan(150);
});

test("each boundary is drawn on its own side, in its own colour", async () => {
  const snapshot = snapshotOf(square, mesh, "0");
  const picture = await drawMesh(snapshot, { width: 320 });
  const centres = Object.fromEntries(
    boundaryGroups(snapshot.space.domain).map(({ label, colour }) => {
      const pixels = pixelsWhere(picture, near(colour, 30));
      return [label, [0, 1].map((k) => pixels.map((pixel) => pixel[k]).sort((a, b) => a - b)[pixels.length >> 1])];
    }),
  );
  expect(centres.right[0] - centres.left[0]).toBeGreaterThan(230);
  expect(centres.bottom[1] - centres.top[1]).toBeGreaterThan(230);
});

test("sides are labelled by name, or else by patch and number", () => {
  const geometry = {
    ...twoPatches,
    boundaries: {
      wall: [
        [0, 3],
        [1, 3],
      ],
      cold: [[1, 3]],
    },
  };
  const labels = boundaryGroups(snapshotOf(geometry, mesh, "0").space.domain).map(({ label }) => label);
  expect(labels.sort()).toEqual(["0:1", "0:4", "1:1", "1:4", "wall", "wall, cold"]);
});

test("arrows show where the flow is", async () => {
  const problem = {
    geometry: square,
    species: { u: { diffusion: 1, initial: "y > 0.5" } },
    velocity: ["u", 0],
    time: { end: 1 },
  };
  const [still, moving] = await Promise.all(
    [false, true].map((velocity) => drawMesh(problem, { width: 320, velocity, boundaries: false })),
  );
  const arrows = pixelsWhere(moving, () => true).filter(
    ([x, y]) => y < 280 && !near(pixelAt(still, x, y))(pixelAt(moving, x, y)),
  );
  expect(arrows.length).toBeGreaterThan(1000);
  expect(extentOf(arrows, 1)[1]).toBeLessThan(160);
});

test.each([
  [{ width: 0 }, /whole numbers/],
  [{ width: 1e5, height: 1e5 }, /too large/],
  [{ range: [1, 1] }, /smaller first/],
  [{ colourMap: "jet" }, /no colour map "jet"; choose from viridis/],
  [{ view: { azimuth: NaN } }, /degrees/],
  [{ view: { cut: { z: -1 } } }, /leaves nothing/],
])("options %j are refused", async (options, message) => {
  await expect(drawField(snapshotOf(cube, mesh, "x"), "u", options)).rejects.toThrow(message);
});
