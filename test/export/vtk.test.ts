import { inflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { encodePvd, encodeVtu } from "../../host/output.ts";
import { dataArray } from "../../src/export/vtk-xml.ts";
import { arc, pipe, snapshotOf, square, twoPatches } from "../field/support.ts";

/** Reads the compressed arrays as VTK's file format describes them, with Node's own zlib. */
function readArrays(bytes) {
  const types = { Float64: Float64Array, Int32: Int32Array, UInt8: Uint8Array };
  const elements = new TextDecoder().decode(bytes).matchAll(/type="(\w+)" Name="([^"]*)"[^>]*"binary">([^<]*)</g);
  return Object.fromEntries(
    Array.from(elements, ([, type, name, text]) => {
      const blocks = Buffer.from(text.slice(0, 8), "base64").readUInt32LE();
      const headerLength = 4 * Math.ceil((4 * (3 + blocks)) / 3);
      const header = Buffer.from(text.slice(0, headerLength), "base64");
      const data = Buffer.from(text.slice(headerLength), "base64");
      const parts = [];
      for (let block = 0, from = 0; block < blocks; block++) {
        parts.push(inflateSync(data.subarray(from, (from += header.readUInt32LE(12 + 4 * block)))));
        expect(parts[block].length).toBe((block === blocks - 1 && header.readUInt32LE(8)) || header.readUInt32LE(4));
      }
      return [name, new types[type](new Uint8Array(Buffer.concat(parts)).buffer)];
    }),
  );
}

/** From the edges of a cell that run along each direction, averaged. Areas in the plane and volumes are signed. */
function cellMeasure(corners, planar) {
  const edge = (pairs) =>
    [0, 1, 2].map((c) => pairs.reduce((sum, [a, b]) => sum + corners[b][c] - corners[a][c], 0) / pairs.length);
  const within = (pairs) => edge(pairs.filter((pair) => Math.max(...pair) < corners.length));
  const u = within([
    [0, 1],
    [3, 2],
    [4, 5],
    [7, 6],
  ]);
  if (corners.length === 2) return Math.hypot(...u);
  const v = within([
    [0, 3],
    [1, 2],
    [4, 7],
    [5, 6],
  ]);
  const normal = [0, 1, 2].map((c) => u[(c + 1) % 3] * v[(c + 2) % 3] - u[(c + 2) % 3] * v[(c + 1) % 3]);
  if (corners.length === 4) return planar ? normal[2] : Math.hypot(...normal);
  return edge([
    [0, 4],
    [1, 5],
    [2, 6],
    [3, 7],
  ]).reduce((sum, w, c) => sum + w * normal[c], 0);
}

test.each([
  ["curve in space", arc, 3, Math.PI / 2],
  ["ring", { shape: "annulus", inner: 1, outer: 2 }, 9, 3 * Math.PI],
  ["left-handed pair", twoPatches, 9, 2],
  ["sphere", { shape: "sphere" }, 9, 4 * Math.PI],
  ["left-handed pipe", pipe, 12, (3 * Math.PI) / 4],
])("a %s has exact values on positive cells that fill it", (_, geometry, type, measure) => {
  const snapshot = snapshotOf(geometry, { degree: 2, elements: 4 }, { u: "x + 2*y", α: "7" });
  const { points, connectivity, offsets, types, u, α } = readArrays(encodeVtu(snapshot));
  expect(points.length).toBe(3 * u.length);
  expect(u.every((value, i) => Math.abs(value - points[3 * i] - 2 * points[3 * i + 1]) < 1e-12)).toBe(true);
  expect(α.every((value) => Math.abs(value - 7) < 1e-12)).toBe(true);
  expect(new Set(types)).toEqual(new Set([type]));
  const measures = Array.from(offsets, (end, cell) => {
    const corners = Array.from(connectivity.subarray(offsets[cell - 1] ?? 0, end), (i) =>
      points.subarray(3 * i, 3 * i + 3),
    );
    return cellMeasure(corners, snapshot.space.domain.physicalDimension === 2);
  });
  expect(measures.every((value) => value > 0)).toBe(true);
  expect(Math.abs(measures.reduce((a, b) => a + b) / measure - 1)).toBeLessThan(1e-3);
});

test("subdivisions can be chosen, within limits", () => {
  const snapshot = snapshotOf({ ...square, periodic: ["x"] }, { degree: 2, elements: 4 }, "y", {}, 0.25);
  expect([1, 3].map((subdivisions) => readArrays(encodeVtu(snapshot, { subdivisions })).u.length)).toEqual([25, 169]);
  expect(new TextDecoder().decode(encodeVtu(snapshot))).toMatch(/"TimeValue"[^>]*>0.25</);
  expect(() => encodeVtu(snapshot, { subdivisions: 0.5 })).toThrow(/whole number/);
  expect(() => encodeVtu(snapshot, { subdivisions: 1e5 })).toThrow(/past the limit/);
});

test("an array that fills its last block exactly", () => {
  const values = Int32Array.from({ length: 3 * 2 ** 15 }, (_, i) => i * i);
  expect(Buffer.from(readArrays(dataArray("a", values)).a.buffer).equals(Buffer.from(values.buffer))).toBe(true);
});

test("names stay text in XML", () => {
  expect(encodePvd([{ time: 1e-7, file: 'R&D "<é>"\0.vtu' }])).toContain(
    '<DataSet timestep="1e-7" part="0" file="R&#38;D &#34;&#60;é&#62;&#34;\ufffd.vtu"/>',
  );
});
