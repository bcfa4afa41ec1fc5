/** A distinct knot and how often it is repeated. */
export interface Break {
  at: number;
  multiplicity: number;
}

export function functionCount(knots: ArrayLike<number>, degree: number): number {
  return knots.length - degree - 1;
}

/** The distinct knots strictly inside the parameter range. */
export function interiorBreaks(knots: ArrayLike<number>, degree: number): Break[] {
  const count = functionCount(knots, degree);
  const breaks: Break[] = [];
  for (let i = degree + 1; i < count; i++) {
    if (knots[i] === knots[degree] || knots[i] === knots[count]) continue;
    if (knots[i] === knots[i - 1]) breaks[breaks.length - 1].multiplicity++;
    else breaks.push({ at: knots[i], multiplicity: 1 });
  }
  return breaks;
}

/** The distinct knots of a clamped vector on [0, 1], both ends included. */
export function distinctKnots(knots: ArrayLike<number>, degree: number): number[] {
  return [0, ...interiorBreaks(knots, degree).map(({ at }) => at), 1];
}

/** The clamped knots on [0, 1] with these interior breaks. */
export function clampedKnots(degree: number, breaks: Break[] = []): Float64Array {
  const inside = breaks.reduce((sum, { multiplicity }) => sum + multiplicity, 0);
  const knots = new Float64Array(2 * degree + 2 + inside);
  let next = degree + 1;
  for (const { at, multiplicity } of breaks) knots.fill(at, next, (next += multiplicity));
  return knots.fill(1, next);
}

/** The breaks that keep the same smoothness once the degree has risen by `rise`. */
export function elevateBreaks(breaks: Break[], rise: number): Break[] {
  return breaks.map(({ at, multiplicity }) => ({ at, multiplicity: multiplicity + rise }));
}

/** The breaks as seen from the other end of [0, 1]. */
export function mirrorBreaks(breaks: Break[]): Break[] {
  return breaks.map(({ at, multiplicity }) => ({ at: 1 - at, multiplicity })).reverse();
}

/** Splits every span of [0, 1] into equal parts with simple knots. */
export function splitBreaks(breaks: Break[], parts: number): Break[] {
  const result: Break[] = [];
  for (let span = 0; span <= breaks.length; span++) {
    const start = span > 0 ? breaks[span - 1].at : 0;
    const end = span < breaks.length ? breaks[span].at : 1;
    for (let i = 1; i < parts; i++) result.push({ at: start + ((end - start) * i) / parts, multiplicity: 1 });
    if (span < breaks.length) result.push(breaks[span]);
  }
  return result;
}

/** k-refinement: the degree rises first, so the knots that split each span into `parts` have full smoothness. */
export function kRefinedKnots(
  knots: ArrayLike<number>,
  degree: number,
  newDegree: number,
  parts: number,
): Float64Array {
  return clampedKnots(newDegree, splitBreaks(elevateBreaks(interiorBreaks(knots, degree), newDegree - degree), parts));
}
