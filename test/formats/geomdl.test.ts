import { expect, test } from "vitest";
import { geomdl, GEOMDL_SURFACE, read, refusal } from "./samples.ts";

const surface = (changes) => geomdl("surface", { ...GEOMDL_SURFACE, ...changes });

test("a surface is stored with v fastest", async () => {
  const { patches } = await read(surface({ trims: { count: 0, data: [] }, reversed: true, delta: [0.1, 0.1] }));
  expect(patches).toEqual([
    {
      degrees: [1, 2],
      knots: [
        [0, 0, 1, 1],
        [0, 0, 0, 1, 1, 1],
      ],
      points: [
        [0, 0, 0],
        [1, 0, 0],
        [0, 1, 0],
        [1, 1, 5],
        [0, 2, 0],
        [1, 2, 0],
      ],
      weights: [1, 4, 2, 5, 3, 6],
    },
  ]);
});

test("a volume is stored by v, then u, then w", async () => {
  const [us, vs, ws] = [
    [0, 1],
    [0, 1, 2],
    [0, 1, 2, 3],
  ];
  const volume = { control_points: { points: ws.flatMap((w) => us.flatMap((u) => vs.map((v) => [u, v, w]))) } };
  for (const [name, values] of Object.entries({ u: us, v: vs, w: ws })) {
    volume[`degree_${name}`] = 1;
    volume[`size_${name}`] = values.length;
    volume[`knotvector_${name}`] = [0, ...values, values.at(-1)];
  }
  const { patches } = await read(geomdl("volume", volume));
  expect(patches[0].points).toEqual(ws.flatMap((w) => vs.flatMap((v) => us.map((u) => [u, v, w]))));
});

test("a curve, with quoted numbers and a comment", async () => {
  const curve = {
    degree: "1",
    knotvector: [0, 0, 1, 1],
    control_points: {
      points: [
        [0, "1/2"],
        ["−1", 2],
      ],
    },
  };
  expect((await read(`// Edited\n${geomdl("Curve", curve)}`)).patches).toEqual([
    {
      degrees: [1],
      knots: [[0, 0, 1, 1]],
      points: [
        [0, 0.5],
        [-1, 2],
      ],
    },
  ]);
});

test.each([
  [surface({ trims: { count: 1, data: [{}] } }), /shape\.data\[0\]\.trims: .*trimmed/],
  [surface({ trims: [{}] }), /trimmed/],
  [surface({ size_v: undefined }), /size_v: This is missing/],
  [surface({ size_u: 1e5, size_v: 1e5 }), /limit/],
  [surface({ knotvector_u: [0, 0, 1, 0, 1, 0] }), /knotvector_u: Expected 4.*decimal commas/],
  [
    surface().replace('"size_u": 2', '"size_u": 3, "size_u": 2'),
    /size_u.*(twice|duplicate)|(twice|duplicate).*size_u/i,
  ],
  [surface().replace('"count": 1', '"count": 2'), /shape\.count/],
  [surface().slice(0, -9), /shape\.dat:\d+/],
  [JSON.stringify({ shape: { type: "surface", data: GEOMDL_SURFACE } }), /shape\.data: Expected a list/],
  [geomdl("constructor", GEOMDL_SURFACE), /shape\.type/],
])("refusal %#", async (file, message) => {
  expect(await refusal(file)).toMatch(message);
});

test("bare numbers may have Fortran exponents and a Unicode minus", async () => {
  const curve = {
    degree: 1,
    knotvector: [0, 0, 1, 1],
    control_points: {
      points: [
        [0, 0],
        [77, 88],
      ],
    },
  };
  const { patches } = await read(geomdl("curve", curve).replace("77", "2.5D-1").replace("88", "−3"));
  expect(patches[0].points[1]).toEqual([0.25, -3]);
});
