import fc from "fast-check";
import { expect, test } from "vitest";
import { eigenvalues } from "../../src/analysis/eigenvalues.ts";

const square = (entry: fc.Arbitrary<number>) =>
  fc.integer({ min: 1, max: 7 }).chain((n) => {
    const size = { minLength: n, maxLength: n };
    return fc.array(fc.array(entry, size), size);
  });

test("the powers of the eigenvalues sum to the traces of the matrix's powers", () => {
  const sparse = fc.constantFrom(0, 0, 0, 1, -1);
  const dense = fc.integer({ min: -100, max: 100 }).map((n) => n / 100);
  const property = fc.property(fc.oneof(square(sparse), square(dense)), (matrix) => {
    const values = eigenvalues(matrix);
    let power = matrix;
    for (let k = 1; k <= matrix.length; k++) {
      const terms = values.map(({ re, im }) => Math.hypot(re, im) ** k * Math.cos(k * Math.atan2(im, re)));
      const difference = terms.reduce((sum, term, i) => sum + term - power[i][i], 0);
      expect(Math.abs(difference)).toBeLessThan(1e-10 * 3 ** k);
      power = power.map((row) => row.map((_, j) => row.reduce((sum, entry, m) => sum + entry * matrix[m][j], 0)));
    }
  });
  // prettier-ignore
  const stubborn = [
    [1, 1, 0, 1, 0, 0, 0], [0, 0, -1, 0, 0, 1, 0], [0, 0, 0, 0, 1, 0, 0], [1, -1, 1, 0, 0, -1, 0],
    [-1, 0, 0, -1, 0, 1, 0], [0, 0, 0, 0, 0, 0, 1], [-1, 0, -1, 0, -1, 0, 0],
  ];
  fc.assert(property, { seed: 8, numRuns: 1000, examples: [[stubborn]] });
});

test("a cycle of 32 species in wildly different units has the roots of unity", () => {
  const unit = (i: number) => 10 ** (6 * Math.sin(i));
  const indices = [...Array(32).keys()];
  const values = eigenvalues(indices.map((i) => indices.map((j) => (j === (i + 1) % 32 ? unit(i) / unit(j) : 0))));
  values.forEach(({ re, im }, i) => {
    const angle = (2 * Math.PI * Math.ceil(i / 2)) / 32;
    expect(Math.hypot(re - Math.cos(angle), Math.abs(im) - Math.sin(angle))).toBeLessThan(1e-9);
  });
});
