import { decode } from "fast-png";
import { expect, test } from "vitest";
import { contactSheet, drawPlot, encodePng } from "../../host/output.ts";
import { Canvas } from "../../src/picture/canvas.ts";
import { categoryColour } from "../../src/picture/colours.ts";
import { loadFont } from "../../src/picture/font.ts";
import { formatNumber, linearTicks, logarithmicTicks } from "../../src/picture/ticks.ts";
import { extentOf, near, pixelAt, pixelsWhere } from "./support.ts";

const BLACK = [0, 0, 0];
const inkOf = ({ data }) => data.reduce((sum, channel, i) => (i % 4 ? sum : sum + 1 - channel / 255), 0);

function inkAfter(draw) {
  const canvas = new Canvas(64, 64);
  draw(canvas);
  return inkOf(canvas);
}

test("shapes lay down their area in ink", () => {
  const triangle = [
    [3.3, 4.1],
    [43.3, 4.1],
    [20, 34.1],
  ];
  expect(inkAfter((canvas) => canvas.fill([triangle], BLACK)) / 600).toBeCloseTo(1, 2);
  expect(
    inkAfter((canvas) =>
      canvas.stroke(
        [
          [
            [10, 10],
            [40, 50],
            [10, 10],
          ],
        ],
        4,
        BLACK,
      ),
    ) /
      (200 + 4 * Math.PI),
  ).toBeCloseTo(1, 1.7);
});

test("Latin and Greek letters have shapes of their own, and other scripts a question mark", async () => {
  const font = await loadFont();
  const shape = (text) => {
    const canvas = new Canvas(32, 32);
    font.draw(canvas, text, [4, 16], { size: 20 });
    return canvas.data.join();
  };
  expect(new Set([..."aéłγΩ−×2²₂?"].map(shape)).size).toBe(11);
  expect(shape("水")).toBe(shape("?"));
  expect(shape(" ")).toBe(shape(""));
});

test("long text keeps to its room", async () => {
  const canvas = new Canvas(200, 32);
  (await loadFont()).draw(canvas, "a very long name ".repeat(100), [0, 16], { size: 14, room: 100 });
  expect(
    extentOf(
      pixelsWhere(canvas, ([red]) => red < 255),
      0,
    )[1],
  ).toBeLessThanOrEqual(100);
});

test("ticks are round and tell their values apart", () => {
  const labels = (ticks) => ticks.map(({ label }) => label).filter(Boolean);
  expect(labels(linearTicks(-0.11, 0.31, 4))).toEqual(["−0.1", "0.0", "0.1", "0.2", "0.3"]);
  expect(labels(linearTicks(0, 2e-6, 2))).toEqual(["0", "1×10⁻⁶", "2×10⁻⁶"]);
  expect(labels(linearTicks(1e6, 1e6 + 1, 2))).toEqual(["1000000.0", "1000000.5", "1000001.0"]);
  expect(labels(logarithmicTicks(5e-4, 2, 5))).toEqual(["10⁻³", "10⁻²", "10⁻¹", "10⁰"]);
  expect([0.1 + 0.2, -1.5e-12].map((value) => formatNumber(value))).toEqual(["0.3", "−1.5×10⁻¹²"]);
});

test("a power law is straight on logarithmic axes, and what cannot be shown is left out", async () => {
  const x = [1, 2, 10, 30, 100, 0, 200];
  const picture = await drawPlot([{ x, y: x.map((value) => (value > 100 ? NaN : value ** -3)) }], {
    x: { log: true },
    y: { log: true },
  });
  const line = pixelsWhere(picture, near(categoryColour(0), 10));
  const [[left, right], [top, bottom]] = [extentOf(line, 0), extentOf(line, 1)];
  expect(right - left).toBeGreaterThan(400);
  expect(line.every(([i, j]) => Math.abs(j - top - ((i - left) * (bottom - top)) / (right - left)) < 2.5)).toBe(true);
});

test("awkward data still gives a plot", async () => {
  const dot = await drawPlot([
    { x: [3], y: [0], line: "none" },
    { x: [], y: [] },
  ]);
  const [left, right] = extentOf(pixelsWhere(dot, near(categoryColour(0))), 0);
  expect(right - left).toBeLessThan(8);
  const steep = await drawPlot([{ x: [0, 1, 2], y: [0, 1, 1e300], line: "dashed" }], { y: { range: [0, 2] } });
  expect(pixelsWhere(steep, near(categoryColour(0), 10)).length).toBeGreaterThan(100);
  await expect(drawPlot([{ x: [1], y: [] }])).rejects.toThrow(/1 values of x but 0 of y/);
});

function plain(colour) {
  const canvas = new Canvas(40, 30);
  canvas.rectangle(0, 0, 40, 30, colour);
  return canvas.picture();
}

test("a contact sheet fills rows from the left, and keeps a missing picture's place", async () => {
  const [red, blue] = [
    [255, 0, 0],
    [0, 0, 255],
  ];
  const sheet = await contactSheet([plain(red), undefined, plain(blue)], ["a", "b", "c"], 2);
  const [first, third] = [red, blue].map((colour) => pixelsWhere(sheet, near(colour)));
  expect([first.length, third.length]).toEqual([1200, 1200]);
  expect(third[0][0]).toBe(first[0][0]);
  expect(third[0][1]).toBeGreaterThan(first[0][1] + 30);
});

test("a PNG holds the pixels exactly, or with a palette nearly", () => {
  const picture = new Canvas(64, 32).picture();
  for (let i = 0; i < 64 * 32; i++) picture.data.set([i % 64, 2 * (i >> 6), 99], 4 * i);
  const exact = decode(encodePng(picture));
  expect([exact.width, exact.height]).toEqual([64, 32]);
  expect([...exact.data]).toEqual([...picture.data.filter((_, i) => i % 4 < 3)]);
  const { data, palette } = decode(encodePng(picture, { palette: true }));
  expect(data.every((entry, i) => near(pixelAt(picture, i % 64, i >> 6), 2)(palette[entry]))).toBe(true);
});
