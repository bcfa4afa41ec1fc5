import fc from "fast-check";
import { expect, test } from "vitest";
import { writeGismoXml } from "../../src/formats/write-gismo.ts";
import { read, square } from "./samples.ts";

const content = (xml, tag) =>
  [...xml.matchAll(new RegExp(`<${tag}\\b[^>]*>([^<]*)<`, "g"))].map(([, text]) => text.trim().split(/\s*\n\s*/));

test("an interface is written once, with its direction map and orientation", () => {
  // Its u runs down the y axis and its v along x.
  const turned = {
    ...square(),
    points: [
      [1, 1],
      [1, 0],
      [2, 1],
      [2, 0],
    ],
  };
  expect(content(writeGismoXml({ patches: [square(), turned] }), "interfaces")).toEqual([["0 2 1 3 1 0 1 0"]]);
});

test("every free side is in one boundary, and second names survive", async () => {
  const input = { patches: [square(0), square(1)], boundaries: { 1: [[0, 1]], inlet: [[0, 1]] }, units: "µm" };
  const xml = writeGismoXml(input);
  expect(content(xml, "boundary")).toEqual([["0 1"], ["0 3", "0 4", "1 2", "1 3", "1 4"]]);
  expect(xml).toContain('<boundary name="inlet">');
  expect(await read(xml)).toEqual(input);
});

test("a flat patch keeps its height", async () => {
  const input = { patches: [{ ...square(), points: square().points.map((point) => [...point, 7]) }] };
  expect(await read(writeGismoXml(input))).toEqual(input);
});

test("names stay text", async () => {
  const name = fc.oneof(
    fc.string({ unit: "grapheme", minLength: 1 }),
    fc.constantFrom('"/><!--', "a\n\tb &amp;", "__proto__", "<?xml ?>"),
  );
  await fc.assert(
    fc.asyncProperty(name, async (name) => {
      const { boundaries, units } = await read(
        writeGismoXml({ patches: [square()], boundaries: { [name]: [[0, 2]] }, units: name }),
      );
      expect([Object.entries(boundaries), units]).toEqual([[[name, [[0, 2]]]], name]);
    }),
    { seed: 1 },
  );
  expect(writeGismoXml({ patches: [square()], boundaries: { "a\0": [[0, 1]] } })).toContain('name="a\ufffd"');
});
