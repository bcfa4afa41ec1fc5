import { expect, test } from "vitest";
import { gismo, gismoSquare, LINEAR, multiPatch, read, refusal, square, tensorBasis } from "./samples.ts";

const ONE = gismo(gismoSquare());
const COEFS = '<coefs geoDim="2">0 0 1 0 0 1 1 1</coefs>';
const base64 = (...values) => Buffer.from(Float64Array.from(values).buffer).toString("base64");
const pair = (content) => gismo(gismoSquare(0, 0), gismoSquare(1, 1), multiPatch("0 1", content));

test.each([
  ["a blank line and a comment before the declaration", `\n<!-- a -- b -->\n${ONE}`],
  ["no declaration, and spaces round =", `<xml>${gismoSquare().replaceAll("type=", "type = ")}</xml>`],
  ["data in comments", `${ONE.replace("1 0 0 1", "1 0 <!-- 7 7 --> 0 1")}<!-- ${gismo(gismoSquare(1, 5))} -->`],
  ["unrelated elements", gismo("<Function>x>0 && y>0</Function>", gismoSquare())],
  ["fractions and Fortran exponents", ONE.replace("1 0 0 1 1 1<", "3/3 0/2 0 0.1D1 1 1<")],
  ["base64", ONE.replace(COEFS, `<coefs geoDim="2" format="b64float64">\n ${base64(0, 0, 1, 0, 0, 1, 1, 1)} </coefs>`)],
  [
    "coordinate order",
    ONE.replace(COEFS, '<coefs geoDim="2" order="coordinates" format="ASCII">0 1 0 1 0 0 1 1</coefs>'),
  ],
  ["no ids", gismo(gismoSquare().replace(' id="0"', ""), multiPatch("0 0"))],
  ["a MultiPatch first, which picks by id", gismo(multiPatch("100 100"), gismoSquare(0, 9), gismoSquare(100))],
])("reads the unit square with %s", async (_, file) => {
  expect(await read(file)).toEqual({ patches: [square()] });
});

test("weights may come before or after the inner basis", async () => {
  const weights = "<weights>1 2 3 4</weights>";
  for (const inner of [weights + tensorBasis(), tensorBasis() + weights]) {
    const file = gismo(
      `<Geometry type="TensorNurbs2"><Basis type="TensorNurbsBasis2">${inner}</Basis>${COEFS}</Geometry>`,
    );
    expect((await read(file)).patches).toEqual([{ ...square(), weights: [1, 2, 3, 4] }]);
  }
});

test("a curve with uniform knots", async () => {
  const basis = '<Basis type="BSplineBasis"><KnotVector degree="2" mode="uniform" csize="4"/></Basis>';
  const { patches } = await read(gismo(`<Geometry type="BSpline">${basis}${COEFS}</Geometry>`));
  expect(patches).toEqual([{ degrees: [2], knots: [[0, 0, 0, 0.5, 1, 1, 1]], points: square().points }]);
});

test("boundaries keep their names, and their patches are found by id", async () => {
  const { patches, boundaries } = await read(
    gismo(
      gismoSquare(3, 1),
      gismoSquare(8, 0),
      '<MultiPatch><patches type="id_index">8 3</patches><boundary name="a&amp;b">8 1</boundary>',
      '<boundary name="__proto__">3 2</boundary><boundary name="a&amp;b">3 4</boundary><boundary>8 3</boundary></MultiPatch>',
    ),
  );
  expect(patches).toEqual([square(0), square(1)]);
  expect(Object.entries(boundaries)).toEqual([
    [
      "a&b",
      [
        [0, 1],
        [1, 4],
      ],
    ],
    ["__proto__", [[1, 2]]],
  ]);
});

test("forty numbers are eight interfaces of 2014 or five of today", async () => {
  for (const [count, flags] of [
    [8, "1"],
    [5, "0 1 0 1"],
  ]) {
    const squares = Array.from({ length: count + 1 }, (_, i) => gismoSquare(i, i));
    const records = Array.from({ length: count }, (_, i) => `${i} 2 ${i + 1} 1 ${flags}`).join(" ");
    const file = gismo(...squares, multiPatch(`0 ${count}`, `<interfaces>${records}</interfaces>`));
    expect((await read(file)).patches).toHaveLength(count + 1);
  }
});

test.each([
  [ONE.replace("TensorBSpline2", "THBSpline2"), /shape\.dat:3: .*hierarchical/],
  [gismo(gismoSquare(), "<TrimSurface/>"), /:7: .*trimmed/],
  [gismo(gismoSquare(), '<Geometry type="TriangularBezier2"/>'), /TriangularBezier2.*not supported/],
  [ONE.replace(COEFS, `${COEFS}<transform><scale>2</scale></transform>`), /<transform>/],
  [ONE.replace(COEFS, `${COEFS}<weights>1 2 1 1</weights>`), /cannot have <weights>/],
  [ONE.replace('index="0"', 'index="2"'), /contradicts their index/],
  [ONE.replace("1 1 1<", "1\n\n0,5 1<"), /:7: "0,5" has a decimal comma.*point/],
  [ONE.replace("1 1 1<", "1 1<"), /:5: Expected 8 numbers.*found 7/],
  [ONE.replace("1 1 1<", "1 1 1 1<"), /too many/],
  [ONE.replace('geoDim="2"', 'geoDim="2" format="B64Float32"'), /B64Float32/],
  [ONE.replace(LINEAR, '<KnotVector degree="1" mode="uniform" csize="9999999999"/>'), /limit/],
  [ONE.replace(LINEAR, '<KnotVector degree="1" periodic="1">0 1 2 3</KnotVector>'), /periodic/],
  [ONE.replaceAll(LINEAR, '<KnotVector degree="1" mode="uniform" csize="9999"/>'), /99980001 control points.*limit/],
  [ONE.slice(0, -20), /not well formed/],
  [`<xml>${"<a>".repeat(100_000)}`, /nested too deeply/],
  ["<svg/>", /not a G\+Smo file/],
  [gismo(gismoSquare(), multiPatch("0 1")), /id 1, which no/],
  [gismo(gismoSquare(), multiPatch("0 999999999999")), /limit/],
  [gismo(gismoSquare(), gismoSquare(), multiPatch("0 0")), /Two <Geometry>/],
  [gismo(gismoSquare(), multiPatch("0 0"), multiPatch("0 0")), /several <MultiPatch>/],
  [
    pair("<interfaces>0 2 1 1 0 1 1 1</interfaces><interfaces>0 1 1 2 0 1 1 1</interfaces>"),
    /side 1 of patch 0.*do not coincide/,
  ],
  [pair("<interfaces>0 2 1 1 0 1 1</interfaces>"), /8 whole numbers/],
  [pair("<boundary>1 5</boundary>"), /no side 5/],
])("refusal %#", async (file, message) => {
  expect(await refusal(file)).toMatch(message);
});
