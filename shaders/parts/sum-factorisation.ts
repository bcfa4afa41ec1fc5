import { product } from "../../src/geometry/vector.ts";
import type { Layout } from "../layout.ts";
import { unroll } from "../template.ts";

/** A field to evaluate. `coefficient` is WGSL for a V that may read `at`, which is slab * DOFS + dof. */
export interface Channel {
  name: string;
  coefficient: (group: number) => string;
  /** Whether to differentiate it too. */
  slopes?: boolean;
}

/** A kind is -1 for a value, or the direction of a derivative. */
const tag = (kind: number): string => (kind < 0 ? "v" : `d${kind}`);

/** In a point's `body`: the sum of w N times a channel's coefficients, or its derivative by one parameter. */
export function sampled(channel: string, group: number, kind = -1): string {
  return `${channel}${group}_${tag(kind)}_0_0`;
}

/** What a point's `body` must define: the factor of w N, or of its derivative, in the result. */
export function tested(group: number, kind = -1): string {
  return sampled("sum", group, kind);
}

/** WGSL for the first coefficient of the layer's element, as an index `at` of group 0. */
export function firstCoefficient(layout: Layout): string {
  return `member() * GROUPS * DOFS + ${layout.global(localFunction(layout, [0, 0, 0].map(String)))}`;
}

function localFunction(layout: Layout, shifts: string[]): string {
  const along = (k: number): string => layout.wrapped(k, `first${k} + ${shifts[k]}`);
  const nested = (k: number): string =>
    k === layout.dimension - 1 ? along(k) : `${along(k)} + ${layout.size(k)} * (${nested(k + 1)})`;
  return `${layout.perPatch(({ localOffset }) => localOffset)} + ${nested(0)}`;
}

/** Declares `part`, and `first${k}`: the first function of the layer's element along each direction. */
export function layerFunctions(layout: Layout): string {
  const first = (k: number): string => layout.perAxis(k, ({ axis }) => layout.tables.wholes(axis.first));
  return `let part = layer.part;\n${unroll(layout.dimension, (k) => `let first${k} = tables[${first(k)} + layer.element[${k}]];`)}`;
}

/** WGSL for B-spline `a` at point `along` of a direction, or for its derivative. */
export function basisEntry(layout: Layout, k: number, along: string, a: string, slope: boolean): string {
  const table = layout.perAxis(k, (rule) => layout.tables.reals(slope ? rule.slopes : rule.values));
  return `real(${table} + ${along} * ${layout.degrees[k] + 1}u + ${a})`;
}

/**
 * Evaluates the channels at each point of one layer, runs `body` there, and integrates what it defines against the
 * layer's B-splines, into `layerSums`. Both ways go one direction at a time, in registers. `body` also sees `along`
 * and `within`. With `slopes` the result has a second kind, which the last direction's derivatives are to multiply.
 * If `unrolled`, `body` is written out for each point along the first direction, whose basis is then read only once.
 */
export function sumFactorisedLayer(
  layout: Layout,
  channels: Channel[],
  { slopes, unrolled }: { slopes?: boolean; unrolled?: boolean },
  body: string,
): string {
  const { dimension, innerDimension, degrees, orders, groups, functionsPerLayer, wholeElements } = layout;
  /** At `level`, directions from `level` on have been summed over, and `count` functions of the others are left. */
  const count = (level: number): number => product(degrees.slice(0, level).map((degree) => degree + 1));
  const kinds = (level: number, differentiated?: boolean): number[] => [
    -1,
    ...(differentiated ? degrees.map((_, k) => k).slice(level) : []),
  ];
  const name = (channel: string, g: number, kind: number, level: number, i: number): string =>
    `${channel}${g}_${tag(kind)}_${level}_${i}`;
  const each = (
    level: number,
    differentiated: boolean | undefined,
    code: (g: number, kind: number, i: number) => string,
  ): string =>
    unroll(groups, (g) =>
      kinds(level, differentiated)
        .map((kind) => unroll(count(level), (i) => code(g, kind, i)))
        .join("\n"),
    );
  const declare = (channel: string, level: number, differentiated?: boolean): string =>
    each(level, differentiated, (g, kind, i) => `var ${name(channel, g, kind, level, i)} = V();`);
  const anySlopes = slopes || channels.some((channel) => channel.slopes);
  const basis = (k: number, a: string, suffix: string, along = `along[${k}]`): string =>
    `let value${k}${suffix} = ${basisEntry(layout, k, along, a, false)};
    ${anySlopes ? `let slope${k}${suffix} = ${basisEntry(layout, k, along, a, true)};` : ""}`;
  const firstBasis = (q: number): string =>
    unroll(degrees[0] + 1, (a) => basis(0, `${a}u`, `_${a}_${q}`, `(layer.first[0] + ${q}u)`));

  const readFunction = (i: number): string => {
    const shifts = degrees.map((degree, k) =>
      k < innerDimension ? `${Math.floor(i / count(k)) % (degree + 1)}u` : "a",
    );
    const factor = (kind: number): string =>
      wholeElements ? "1.0" : `${kind < 0 ? "value" : "slope"}${dimension - 1}`;
    const add = (channel: Channel, g: number): string => `{
      let at = (member() * GROUPS + ${g}u) * DOFS + dof;
      let coefficient = weight * (${channel.coefficient(g)});
      ${kinds(innerDimension, channel.slopes)
        .map((kind) => `${name(channel.name, g, kind, innerDimension, i)} += ${factor(kind)} * coefficient;`)
        .join("\n")}
    }`;
    return `{
      let local = ${localFunction(layout, shifts)};
      let dof = ${layout.global("local")};
      let weight = ${layout.weighed("local", "1.0")};
      ${channels.map((channel) => unroll(groups, (g) => add(channel, g))).join("\n")}
    }`;
  };
  const outer = dimension - 1;
  const read = wholeElements
    ? unroll(functionsPerLayer, readFunction)
    : `for (var a = 0u; a <= ${degrees[outer]}u; a++) { ${basis(outer, "a", "")} ${unroll(functionsPerLayer, readFunction)} }`;

  /** `suffix` ends the names of the basis at the point. */
  const atPoint = (k: number, suffix = ""): string => {
    const width = degrees[k] + 1;
    const forward = (channel: Channel): string =>
      each(k, channel.slopes, (g, kind, i) => {
        const term = (a: number): string =>
          `${kind === k ? "slope" : "value"}${k}_${a}${suffix} * ${name(channel.name, g, kind === k ? -1 : kind, k + 1, i + a * count(k))}`;
        return `let ${name(channel.name, g, kind, k, i)} = ${unroll(width, term, " + ")};`;
      });
    const back = each(k, slopes, (g, kind, i) =>
      unroll(width, (a) => {
        const into = name("sum", g, kind === k ? -1 : kind, k + 1, i + a * count(k));
        return `${into} += ${kind === k ? "slope" : "value"}${k}_${a}${suffix} * ${name("sum", g, kind, k, i)};`;
      }),
    );
    const within = `let within = q0${innerDimension > 1 ? ` + ${orders[0]}u * q1` : ""};`;
    return `along[${k}] = layer.first[${k}] + q${k};
      ${suffix ? "" : unroll(width, (a) => basis(k, `${a}u`, `_${a}`))}
      ${channels.map(forward).join("\n")}
      ${k > 0 ? `${declare("sum", k, slopes)}\n${sweep(k - 1)}` : `${within}\n${body}`}
      ${back}`;
  };
  const sweep = (k: number): string =>
    unrolled && k === 0
      ? unroll(orders[0], (q) => `{ const q0 = ${q}u; ${atPoint(0, `_${q}`)} }`)
      : `for (var q${k} = 0u; q${k} < ${orders[k]}u; q${k}++) { ${atPoint(k)} }`;

  const kindCount = kinds(innerDimension, slopes).length;
  const write = each(innerDimension, slopes, (g, kind, i) => {
    const row = `((member() * GROUPS + ${g}u) * ${kindCount}u + ${Number(kind >= 0)}u) * ${functionsPerLayer}u + ${i}u`;
    return `layerSums[(${row}) * job.y + index] = ${name("sum", g, kind, innerDimension, i)};`;
  });
  return `var along = layer.first;
  ${channels.map((channel) => declare(channel.name, innerDimension, channel.slopes)).join("\n")}
  ${read}
  ${unrolled ? unroll(orders[0], firstBasis) : ""}
  ${declare("sum", innerDimension, slopes)}
  ${sweep(innerDimension - 1)}
  ${write}`;
}
