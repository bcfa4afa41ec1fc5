import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { readProblem } from "../../src/problem/read-problem.ts";
import { modelOf, refusalOf } from "./problems.ts";

const TEXT = `{ // a "comment
  "name": "Café 1d2 − // \\" /*",
  "geometry": { "shape": "interval", "min": [−1.5D0], }, /* it's " */
  "species": { "u": { "diffusion":\u00a01d−3, "initial": 0,
\t"reaction": "\\u0075 +\\t u" } },
  "time": { "end": 2, "step": 0.5 },
}`;

const PROBLEM = {
  name: 'Café 1d2 − // " /*',
  geometry: { shape: "interval", min: [-1.5] },
  species: { u: { diffusion: 0.001, initial: 0, reaction: "u +\t u" } },
  time: { end: 2, step: 0.5 },
};

test("reads the same problem however it was saved", () => {
  const windows = `\ufeff${TEXT.replaceAll("\n", "\r\n")}`;
  const sources = [TEXT, windows, TEXT.replaceAll("\n", "\r"), Buffer.from(windows), Buffer.from(windows, "utf16le")];
  for (const source of sources) expect(readProblem(source).problem).toEqual(PROBLEM);
});

test.each([
  ['"step": 0.5', '"stpe": 0.5', /^a\.json:6:23: time\.stpe: Unknown key/],
  ['"step": 0.5', '"end": 0.5', /^a\.json:6:23: .*"end" is given twice/],
  ['"step": 0.5', '"step": 0,5', /^a\.json:6:33: .*decimal comma/],
  ['"step": 0.5', '"step": 0,05', /decimal comma/],
  ['"step": 0.5', '"step": .5', /digit on each side/],
  ['"step": 0.5', '"step": 2*pi', /double quotes/],
  ['"step": 0.5', "“step”: 0.5", /straight double quotes/],
  ['"step": 0.5', '"step": 1e999', /found Infinity/],
  ['"step": 0.5', '"__proto__": {}', /Unknown key "__proto__"/],
  ['"end": 2, ', "", /^a\.json:6:3: time: .*"end" is missing/],
  [TEXT, " ", /^a\.json: .*empty/],
  [TEXT, "[".repeat(100_000), /limit of 64/],
  [TEXT, " ".repeat(2 ** 24 + 1), /limit of 16 MiB/],
])("refusal %#", (from, to, message) => {
  expect(refusalOf(() => readProblem(TEXT.replace(from, to), "a.json")).message).toMatch(message);
});

test("a later fault is traced into the expression, past its escapes", () => {
  const { problem, locate } = readProblem(TEXT.replace('\\t u"', '\\t gama"'), "a.json");
  const { line, column } = locate(refusalOf(() => modelOf(problem))).place;
  expect([line, column]).toEqual([5, TEXT.split("\n")[4].lastIndexOf("u") + 1]);
  expect(locate(new InputError("No.", { path: ["mesh", "elements"] })).message).toBe("a.json:1:1: mesh.elements: No.");
  const elsewhere = new InputError("No.", { file: "b.xml", path: ["geometry"] });
  expect(locate(elsewhere)).toBe(elsewhere);
});

test("a damaged file gives a problem or an InputError that names it", () => {
  const edit = fc.tuple(fc.nat(TEXT.length), fc.nat(6), fc.constantFrom("", ...'{}[]",:\\/*0-d\n'));
  const property = fc.property(fc.array(edit, { maxLength: 3 }), (edits) => {
    const text = edits.reduce((old, [at, cut, put]) => old.slice(0, at) + put + old.slice(at + cut), TEXT);
    try {
      expect(readProblem(text, "a.json").problem.time.end).toBeGreaterThan(0);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      expect(error.place.file).toBe("a.json");
    }
  });
  fc.assert(property, { seed: 7, numRuns: 1000 });
});
