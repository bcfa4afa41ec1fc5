import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { clampedAxis, elementAt, periodicAxis } from "../../src/spline/axis.ts";
import { applyAlong } from "../../src/spline/band-matrix.ts";
import { basisFunctions, findSpan } from "../../src/spline/basis.ts";
import { gaussLegendre } from "../../src/spline/gauss.ts";
import { clampedKnots, functionCount, interiorBreaks, kRefinedKnots } from "../../src/spline/knots.ts";
import { refinementMatrix } from "../../src/spline/refinement.ts";

const runs = { seed: 2024, numRuns: 300 };
const parameter = fc.integer({ min: 0, max: 1000 }).map((i) => i / 1000);

/** Clamped splines of every degree, with uneven spans and repeated knots. */
const spline = fc
  .record({
    degree: fc.integer({ min: 1, max: 8 }),
    places: fc.uniqueArray(fc.integer({ min: 1, max: 199 }), { maxLength: 6 }),
    repeats: fc.array(fc.nat(7), { minLength: 6, maxLength: 6 }),
  })
  .map(({ degree, places, repeats }) => {
    const breaks = places
      .toSorted((a, b) => a - b)
      .map((i, j) => ({ at: i / 200, multiplicity: 1 + (repeats[j] % degree) }));
    return { degree, knots: clampedKnots(degree, breaks) };
  });

/** The textbook recursion, for t short of the last knot. */
function textbook(knots, i, degree, t) {
  if (degree === 0) return knots[i] <= t && t < knots[i + 1] ? 1 : 0;
  const ramp = (j) => (knots[j + degree] > knots[j] ? (t - knots[j]) / (knots[j + degree] - knots[j]) : 0);
  return ramp(i) * textbook(knots, i, degree - 1, t) + (1 - ramp(i + 1)) * textbook(knots, i + 1, degree - 1, t);
}

function basis(knots, degree, t, span = findSpan(knots, degree, t)) {
  const [values, derivatives] = [new Float64Array(degree + 1), new Float64Array(degree + 1)];
  basisFunctions(knots, degree, span, t, values, derivatives);
  return { span, values, derivatives };
}

function valueOf(knots, degree, coefficients, t) {
  const { span, values } = basis(knots, degree, t);
  return values.reduce((sum, value, a) => sum + value * coefficients[span - degree + a], 0);
}

function expectSameFunction(knots, degree, newKnots, newDegree, t) {
  const coefficients = Float64Array.from({ length: functionCount(knots, degree) }, (_, i) => Math.sin(7 * i * i + 1));
  const refined = new Float64Array(functionCount(newKnots, newDegree));
  applyAlong(refinementMatrix(knots, degree, newKnots, newDegree), 0, [coefficients.length], coefficients, refined);
  expect(valueOf(newKnots, newDegree, refined, t)).toBeCloseTo(valueOf(knots, degree, coefficients, t), 11);
}

describe("Gauss-Legendre rules", () => {
  it.each([1, 2, 3, 4, 5, 9, 16, 49])("with %i points integrate every power up to their degree", (count) => {
    const { points, weights } = gaussLegendre(count);
    for (let power = 0; power < 2 * count; power++) {
      expect(weights.reduce((sum, w, i) => sum + w * points[i] ** power, 0)).toBeCloseTo(1 / (power + 1), 13);
    }
    expect(points).toEqual(points.toSorted());
  });
});

describe("B-splines", () => {
  it("are a non-negative partition of unity that agrees with the textbook recursion", () => {
    fc.assert(
      fc.property(spline, parameter, ({ knots, degree }, t) => {
        const { span, values } = basis(knots, degree, t);
        expect(values.reduce((a, b) => a + b)).toBeCloseTo(1, 13);
        expect(Math.min(...values)).toBeGreaterThanOrEqual(0);
        if (t < 1)
          values.forEach((value, a) => expect(value).toBeCloseTo(textbook(knots, span - degree + a, degree, t), 12));
      }),
      runs,
    );
  });

  it("have derivatives that agree with central differences", () => {
    fc.assert(
      fc.property(spline, parameter, ({ knots, degree }, t) => {
        const { span, derivatives } = basis(knots, degree, t);
        const width = knots[span + 1] - knots[span];
        const [before, after] = [-1e-5, 1e-5].map((step) => basis(knots, degree, t + step * width, span).values);
        derivatives.forEach((slope, a) => expect(slope * width).toBeCloseTo((after[a] - before[a]) / 2e-5, 6));
      }),
      runs,
    );
  });

  it("need only a window of 2 degree knots", () => {
    fc.assert(
      fc.property(spline, parameter, ({ knots, degree }, t) => {
        const { span, values } = basis(knots, degree, t);
        expect(basis(knots.slice(span - degree + 1, span + degree + 1), degree, t, degree - 1).values).toEqual(values);
      }),
      runs,
    );
  });

  it("find non-empty spans at and past the ends of unclamped and over-clamped knots", () => {
    expect([-9, 2, 3, 4, 9].map((t) => findSpan([0, 1, 2, 3, 4, 5, 6], 2, t))).toEqual([2, 2, 3, 3, 3]);
    expect([-1, 0, 1, 2].map((t) => findSpan([0, 0, 0, 1, 1, 1], 1, t))).toEqual([2, 2, 2, 2]);
  });
});

describe("refinement", () => {
  it("keeps the function under degree elevation and knot insertion", () => {
    fc.assert(
      fc.property(spline, fc.nat(7), fc.integer({ min: 1, max: 5 }), parameter, ({ knots, degree }, rise, parts, t) => {
        const newDegree = Math.min(8, degree + rise);
        expectSameFunction(knots, degree, kRefinedKnots(knots, degree, newDegree, parts), newDegree, t);
      }),
      runs,
    );
  });

  it("clamps a periodic spline", () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 8 }), fc.integer({ min: 1, max: 6 }), parameter, (degree, elements, t) => {
        const { knots } = periodicAxis(degree, elements);
        expectSameFunction(knots, degree, clampedKnots(degree, interiorBreaks(knots, degree)), degree, t);
      }),
      runs,
    );
  });

  it("keeps the smoothness of old knots and gives new ones the most", () => {
    expect([...kRefinedKnots([0, 0, 0.5, 1, 1], 1, 2, 2)]).toEqual([0, 0, 0, 0.25, 0.5, 0.5, 0.75, 1, 1, 1]);
  });
});

describe("axes", () => {
  it("place each parameter in the element whose functions cover it", () => {
    fc.assert(
      fc.property(spline, parameter, ({ knots, degree }, t) => {
        const axis = clampedAxis(knots, degree);
        const element = elementAt(axis, t);
        expect(axis.first[element] + degree).toBe(findSpan(knots, degree, t));
        expect(axis.breaks[element] <= t && t <= axis.breaks[element + 1]).toBe(true);
      }),
      runs,
    );
  });
});
