export interface QuadratureRule {
  points: Float64Array;
  weights: Float64Array;
}

/** The Legendre polynomial of the given degree and its derivative, at x in (-1, 1). */
function legendre(degree: number, x: number): [value: number, slope: number] {
  let previous = 1;
  let value = x;
  for (let n = 2; n <= degree; n++) [previous, value] = [value, ((2 * n - 1) * x * value - (n - 1) * previous) / n];
  return [value, (degree * (x * value - previous)) / (x * x - 1)];
}

/** The rule on [0, 1] that is exact up to degree `2 count - 1`. Its points increase. */
export function gaussLegendre(count: number): QuadratureRule {
  const points = new Float64Array(count);
  const weights = new Float64Array(count);
  for (let i = 0; 2 * i < count; i++) {
    let root = Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
    for (let iteration = 0; iteration < 20; iteration++) {
      const [value, slope] = legendre(count, root);
      root -= value / slope;
      if (Math.abs(value / slope) < 1e-15) break;
    }
    points[i] = (1 - root) / 2;
    points[count - 1 - i] = (1 + root) / 2;
    weights[i] = weights[count - 1 - i] = 1 / ((1 - root * root) * legendre(count, root)[1] ** 2);
  }
  return { points, weights };
}

/** A rule on [0, 1], repeated on each interval between breaks. */
export function compositeRule(breaks: Float64Array, rule: QuadratureRule): QuadratureRule {
  const count = rule.points.length;
  const points = new Float64Array((breaks.length - 1) * count);
  const weights = new Float64Array(points.length);
  for (let i = 0; i < points.length; i++) {
    const element = Math.floor(i / count);
    const length = breaks[element + 1] - breaks[element];
    points[i] = breaks[element] + length * rule.points[i % count];
    weights[i] = length * rule.weights[i % count];
  }
  return { points, weights };
}
