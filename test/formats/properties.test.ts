import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { writeGismoXml } from "../../src/formats/write-gismo.ts";
import {
  geomdl,
  GEOMDL_SURFACE,
  GEOPDES_PAIR,
  iges,
  igesBounded,
  igesSurface,
  pointAt,
  read,
  SHEET_CORNERS,
  square,
} from "./samples.ts";

const between = (min, max) => fc.integer({ min: 0, max: 2 ** 30 }).map((n) => min + ((max - min) * n) / 2 ** 30);

/** The unit interval, square or cube in 3D, with its points and weights shaken too little to fold it. */
const patches = (dimensions) =>
  fc.array(fc.tuple(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 3 })), dimensions).chain((axes) => {
    const counts = axes.map(([degree, spans]) => degree + spans);
    const size = counts.reduce((a, b) => a * b);
    const shake = fc.tuple(between(-0.01, 0.01), between(-0.01, 0.01), between(0.95, 1.05));
    return fc.array(shake, { minLength: size, maxLength: size }).map((shakes) => ({
      degrees: axes.map(([degree]) => degree),
      knots: axes.map(([p, spans]) =>
        Array.from({ length: spans + 2 * p + 1 }, (_, i) => Math.min(1, Math.max(0, i - p) / spans)),
      ),
      points: shakes.map(([dx, dy], i) => {
        const [x, y = 0, z = x] = counts.map(
          (count, k) => (Math.floor(i / counts.slice(0, k).reduce((a, b) => a * b, 1)) % count) / (count - 1),
        );
        return [x + dx + 2, y + dy + 2, z];
      }),
      weights: shakes.map(([, , weight], i) => (i === 0 ? 1.06 : weight)),
    }));
  });

test("G+Smo XML keeps every bit of curves, surfaces and volumes", async () => {
  await fc.assert(
    fc.asyncProperty(patches({ minLength: 1, maxLength: 3 }), async (patch) => {
      expect(await read(writeGismoXml({ patches: [patch] }))).toEqual({ patches: [patch] });
    }),
    { seed: 2, numRuns: 40 },
  );
});

test("GeoPDEs text gives the patch back, whatever its dimension", async () => {
  await fc.assert(
    fc.asyncProperty(patches({ minLength: 1, maxLength: 3 }), async ({ degrees, knots, points, weights }) => {
      const counts = knots.map((vector, k) => vector.length - degrees[k] - 1);
      const rows = [0, 1, 2].map((c) => points.map((point, i) => point[c] * weights[i]));
      const text = [[degrees.length, 3, 1], degrees, counts, ...knots, ...rows, weights]
        .map((row) => row.join(" "))
        .join("\n");
      const close = points.map((point) => point.map((x) => expect.closeTo(x, 14)));
      expect((await read(text)).patches).toEqual([{ degrees, knots, points: close, weights }]);
    }),
    { seed: 3, numRuns: 40 },
  );
});

test("an IGES sub-range is the same surface on that range", async () => {
  const range = fc.tuple(fc.constantFrom(0, 0.1, 1 / 3), fc.constantFrom(0.5, 2 / 3, 0.9, 1));
  await fc.assert(
    fc.asyncProperty(patches({ minLength: 2, maxLength: 2 }), range, range, async (patch, u, v) => {
      const [part] = (await read(iges([igesSurface(patch, [...u, ...v])]))).patches;
      for (const t of [0, 0.3, 0.8, 1]) {
        const expected = pointAt(
          patch,
          [u, v].map(([low, high]) => low + t * (high - low)),
        );
        expect(pointAt(part, [t, t])).toEqual(expected.map((x) => expect.closeTo(x, 12)));
      }
    }),
    { seed: 4, numRuns: 60 },
  );
});

const INSERTS = [
  "",
  "0",
  "9",
  "-",
  ".",
  ",",
  ";",
  " ",
  "\n",
  "1e999",
  "99999999999",
  "null",
  "<",
  "&",
  "[",
  "{",
  '"',
  "#",
  "\0",
];

test.each([
  [
    "G+Smo",
    writeGismoXml({ patches: [square(0), { ...square(1), weights: [1, 2, 1, 2] }], boundaries: { a: [[0, 1]] } }),
  ],
  ["GeoPDEs", GEOPDES_PAIR],
  ["geomdl", geomdl("surface", GEOMDL_SURFACE)],
  ["IGES", iges(igesBounded(SHEET_CORNERS))],
])("a mutated %s file gives patches or an InputError", async (_, file) => {
  const edit = fc.tuple(fc.nat(file.length), fc.nat(2), fc.constantFrom(...INSERTS));
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
      const mutated = edits.reduce(
        (text, [at, cut, insert]) => text.slice(0, at) + insert + text.slice(at + cut),
        file,
      );
      const outcome = await read(mutated).catch((error) => error);
      if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
      else expect(outcome.patches.length).toBeGreaterThan(0);
    }),
    { seed: 5, numRuns: 600 },
  );
});
