import type { AxisRule } from "./quadrature.ts";

/** Solves a small symmetric positive definite system in place, by elimination. */
export function solveDense(matrix: number[][], rightSide: number[]): number[] {
  const size = rightSide.length;
  for (let pivot = 0; pivot < size; pivot++) {
    for (let row = 0; row < size; row++) {
      if (row === pivot) continue;
      const factor = matrix[row][pivot] / matrix[pivot][pivot];
      for (let column = pivot; column < size; column++) matrix[row][column] -= factor * matrix[pivot][column];
      rightSide[row] -= factor * rightSide[pivot];
    }
  }
  return rightSide.map((value, row) => value / matrix[row][row]);
}

/**
 * Weights, laid out as `rule.values`, that turn values at the points into spline coefficients: each coefficient is
 * that of the least-squares fit over its own function's support. Splines come back exactly, with no system to solve.
 */
export function dualWeights({ axis, order, weights, values }: AxisRule): Float64Array {
  const width = axis.degree + 1;
  const dual = new Float64Array(values.length);
  const functionAt = (element: number, a: number): number => (axis.first[element] + a) % axis.size;
  const supports = Array.from({ length: axis.size }, () => new Map<number, number>());
  for (let element = 0; element < axis.elements; element++) {
    for (let a = 0; a < width; a++) supports[functionAt(element, a)].set(element, a);
  }
  supports.forEach((support, own) => {
    const slots = new Map<number, number>([[own, 0]]);
    const slotsOf = [...support.keys()].map((element) =>
      Array.from({ length: width }, (_, a) => {
        if (!slots.has(functionAt(element, a))) slots.set(functionAt(element, a), slots.size);
        return slots.get(functionAt(element, a))!;
      }),
    );
    const forEachPoint = (visit: (point: number, slotOf: number[], ownIndex: number) => void): void =>
      [...support].forEach(([element, a], i) => {
        for (let q = 0; q < order; q++) visit(element * order + q, slotsOf[i], a);
      });
    const gram = Array.from({ length: slots.size }, () => new Array<number>(slots.size).fill(0));
    forEachPoint((point, slotOf) => {
      for (let a = 0; a < width; a++) {
        const weighted = weights[point] * values[point * width + a];
        for (let b = 0; b < width; b++) gram[slotOf[a]][slotOf[b]] += weighted * values[point * width + b];
      }
    });
    const fit = solveDense(
      gram,
      gram.map((_, slot) => Number(slot === 0)),
    );
    forEachPoint((point, slotOf, ownIndex) => {
      const value = slotOf.reduce((sum, slot, a) => sum + fit[slot] * values[point * width + a], 0);
      dual[point * width + ownIndex] = weights[point] * value;
    });
  });
  return dual;
}
