import type { Discretisation } from "../../src/discretisation/discretisation.ts";
import { localKnots } from "../../src/discretisation/quadrature.ts";
import { generate, unroll } from "./generate.ts";

/**
 * Evaluates several fields anywhere. A place is four numbers: the patch, and per direction the element plus the offset
 * within it. `data` holds the fields' B-spline coefficients interleaved, followed in a rational space by the weight.
 * `out` gets the values and then, if asked for, their derivatives by the offset in each direction.
 */
export type Sampler = (places: Float64Array, at: number, data: Float64Array, out: Float64Array) => void;

/** The Cox-de Boor recurrence on an element's own knots, into `n${k}_a` and `slope${k}_a`. */
function basisSource(k: number, degree: number, slopes: boolean): string {
  const name = (level: number, a: number): string => (level === degree ? `n${k}_${a}` : `n${k}_${level}_${a}`);
  const share = (level: number, a: number): string => (a >= 0 && a < level ? `share${k}_${level}_${a}` : "0");
  const levels = unroll(degree, (below) => {
    const level = below + 1;
    const shares = unroll(level, (a) => {
      const width = `(knot${k}_${degree + a} - knot${k}_${degree + a - level})`;
      return `const ${share(level, a)} = ${below === 0 ? "1" : `${name(below, a)} / ${width}`};`;
    });
    const values = unroll(level + 1, (a) => {
      const rising = a > 0 ? [`(t${k} - knot${k}_${degree + a - 1 - level}) * ${share(level, a - 1)}`] : [];
      const falling = a < level ? [`(knot${k}_${degree + a} - t${k}) * ${share(level, a)}`] : [];
      return `const ${name(level, a)} = ${[...rising, ...falling].join(" + ")};`;
    });
    return `${shares}\n${values}`;
  });
  return `const axis${k} = patch.axes[${k}], size${k} = axis${k}.size;
    const e${k} = Math.min(places[at + ${k + 1}] | 0, axis${k}.elements - 1), t${k} = places[at + ${k + 1}] - e${k};
    ${unroll(2 * degree, (i) => `const knot${k}_${i} = axis${k}.knots[e${k} * ${2 * degree} + ${i}];`)}
    ${levels}
    ${slopes ? unroll(degree + 1, (a) => `const slope${k}_${a} = ${degree} * (${share(degree, a - 1)} - ${share(degree, a)});`) : ""}
    const i${k}_0 = axis${k}.first[e${k}];
    ${unroll(degree, (a) => `const i${k}_${a + 1} = i${k}_${a} + 1 === size${k} ? 0 : i${k}_${a} + 1;`)}`;
}

export function createSampler({ space }: Discretisation, fields: number, slopes: boolean): Sampler {
  const { degrees, rational } = space;
  const stride = fields + Number(rational);
  const patches = space.patches.map(({ axes, offset }) => ({
    offset,
    axes: axes.map((axis) => ({
      size: axis.size,
      elements: axis.elements,
      first: axis.first,
      knots: localKnots(axis),
    })),
  }));
  // Kind 0 is the value, and kind j + 1 the derivative along direction j.
  const each = (k: number, code: (f: number, kind: number) => string): string =>
    unroll(stride, (f) => unroll(slopes ? k + 2 : 1, (kind) => code(f, kind)));
  const accumulate = (k: number, value: string, slope: string, inner: (f: number, kind: number) => string): string =>
    each(
      k,
      (f, kind) =>
        `sum${k}_${f}_${kind} += ${kind === k + 1 ? `${slope} * ${inner(f, 0)}` : `${value} * ${inner(f, kind)}`};`,
    );
  const contraction = (k: number, line: string): string => {
    const start = each(k, (f, kind) => `let sum${k}_${f}_${kind} = -0;`);
    if (k === 2) {
      // Unrolling a third direction would swamp the compiler.
      return `${start}
        ${unroll(degrees[2] + 1, (a) => `outer[${a}] = n2_${a}; ${slopes ? `outer[${16 + a}] = slope2_${a};` : ""}`)}
        for (let a = 0; a <= ${degrees[2]}; a++) {
          const plane = (i2_0 + a) % size2;
          ${contraction(1, "plane")}
          ${accumulate(2, "outer[a]", "outer[16 + a]", (f, kind) => `sum1_${f}_${kind}`)}
        }`;
    }
    const step = (a: number): string => {
      const index = `i${k}_${a} + size${k} * ${line}`;
      const inner =
        k === 0
          ? `const from = (patch.offset + ${index}) * ${stride};`
          : `const line = ${index};\n${contraction(0, "line")}`;
      const term = (f: number, kind: number): string => (k === 0 ? `data[from + ${f}]` : `sum0_${f}_${kind}`);
      return `{ ${inner}\n${accumulate(k, `n${k}_${a}`, `slope${k}_${a}`, term)} }`;
    };
    return `${start}\n${unroll(degrees[k] + 1, step)}`;
  };
  const top = degrees.length - 1;
  const sum = (f: number, kind: number): string => `sum${top}_${f}_${kind}`;
  return generate(
    `return (places, at, data, out) => {
      const patch = patches[places[at] | 0];
      ${degrees.map((degree, k) => basisSource(k, degree, slopes)).join("\n")}
      ${contraction(top, "0")}
      const inverse = ${rational ? `1 / ${sum(fields, 0)}` : "1"};
      ${unroll(fields, (f) => {
        const quotient = (j: number): string => (rational ? ` - value${f} * ${sum(fields, j + 1)}` : "");
        return `const value${f} = ${sum(f, 0)} * inverse; out[${f}] = value${f};
          ${unroll(slopes ? degrees.length : 0, (j) => `out[${(j + 1) * fields + f}] = (${sum(f, j + 1)}${quotient(j)}) * inverse;`)}`;
      })}
    };`,
    { patches, outer: new Float64Array(32) },
  );
}

/** Lays fields out for a sampler. `coefficient` gives field f's NURBS coefficient of local function i. */
export function interleave(
  { space }: Discretisation,
  fields: number,
  coefficient: (i: number, f: number) => number,
  data: Float64Array = new Float64Array((fields + Number(space.rational)) * space.localSize),
): Float64Array {
  const { weights, rational } = space;
  for (let i = 0, at = 0; i < weights.length; i++) {
    for (let f = 0; f < fields; f++) data[at++] = weights[i] * coefficient(i, f);
    if (rational) data[at++] = weights[i];
  }
  return data;
}
