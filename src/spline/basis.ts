/**
 * The non-empty span with `knots[span] <= parameter < knots[span + 1]`. A parameter at or past an end of the range
 * `[knots[degree], knots[knots.length - degree - 1]]` gets the span at that end.
 */
export function findSpan(knots: ArrayLike<number>, degree: number, parameter: number): number {
  let low = degree;
  let high = knots.length - degree - 1;
  const end = knots[high];
  const target = Math.max(parameter, knots[low]);
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (knots[middle] <= target && knots[middle] < end) low = middle;
    else high = middle;
  }
  return low;
}

/**
 * Writes the B-splines `span - degree` to `span`, and their first derivatives if asked, by the Cox-de Boor recurrence.
 * Only knots `span - degree + 1` to `span + degree` are read. Outside the span this continues its polynomials.
 */
export function basisFunctions(
  knots: ArrayLike<number>,
  degree: number,
  span: number,
  parameter: number,
  values: Float64Array,
  derivatives?: Float64Array,
): void {
  values[0] = 1;
  for (let level = 1; level <= degree; level++) {
    const slopes = level === degree ? derivatives : undefined;
    let carried = 0;
    let previous = 0;
    for (let a = 0; a < level; a++) {
      const left = knots[span + 1 + a - level];
      const right = knots[span + 1 + a];
      const share = values[a] / (right - left);
      values[a] = carried + (right - parameter) * share;
      carried = (parameter - left) * share;
      if (slopes) slopes[a] = degree * (previous - share);
      previous = share;
    }
    values[level] = carried;
    if (slopes) slopes[level] = degree * previous;
  }
}
