import { sampleGeometry } from "../geometry/evaluate.ts";
import type { SideReference, Space } from "../geometry/types.ts";
import { dualWeights } from "./dual-weights.ts";
import { dot, product } from "../geometry/vector.ts";
import type { PatchRule } from "./quadrature.ts";
import type { Scaling } from "./scaling.ts";

/** Quadrature on one side of a patch: a tensor grid over the tangential directions, the first fastest. */
export interface SidePoints {
  count: number;
  /** Three numbers per point: the physical position, and the outward unit normal. */
  position: Float64Array;
  normal: Float64Array;
  /** The quadrature weight times the scaled element of the side's measure. */
  weight: Float64Array;
  /** `width` per point: the local functions that do not vanish there, their values and their dual weights. */
  width: number;
  functions: Int32Array;
  values: Float64Array;
  duals: Float64Array;
}

/** The derivative across a side may vanish on it, so it is taken this far inside. */
const INSET = 1e-7;

/** Gram-Schmidt: takes from `vector` its parts along the unit vectors in `basis`, normalises it and adds it to them. */
function orthonormalise(basis: number[][], vector: number[]): number {
  for (const unit of basis) {
    const along = dot(unit, vector);
    vector = vector.map((value, c) => value - along * unit[c]);
  }
  const length = Math.sqrt(dot(vector, vector));
  basis.push(vector.map((value) => (length > 0 ? value / length : 0)));
  return length;
}

export function sidePoints(space: Space, patches: PatchRule[], scaling: Scaling, at: SideReference): SidePoints {
  const { dimension, patches: geometry } = space.domain;
  const { rules, localOffset } = patches[at.patch];
  const [across, end] = [at.side >> 1, at.side & 1];
  const grid = (parameter: number): ArrayLike<number>[] =>
    rules.slice(0, dimension).map((rule, k) => (k === across ? [parameter] : rule.parameters));
  const samples = sampleGeometry(geometry[at.patch], grid(end));
  const inside = sampleGeometry(geometry[at.patch], grid(Math.abs(end - INSET))).tangents[across];
  const [first, second] = rules.filter((_, k) => k !== across);
  const [firstDuals, secondDuals] = [dualWeights(first), dualWeights(second)];
  const strides = [1, rules[0].axis.size, rules[0].axis.size * rules[1].axis.size];
  const [firstStride, secondStride] = strides.filter((_, k) => k !== across);
  const base = localOffset + end * (rules[across].axis.size - 1) * strides[across];
  const widths = [first.axis.degree + 1, second.axis.degree + 1];

  const count = samples.weight.length;
  const width = product(widths);
  const side: SidePoints = {
    count,
    position: new Float64Array(3 * count),
    normal: new Float64Array(3 * count),
    weight: new Float64Array(count),
    width,
    functions: new Int32Array(count * width),
    values: new Float64Array(count * width),
    duals: new Float64Array(count * width),
  };
  for (let point = 0; point < count; point++) {
    const [i, j] = [point % first.parameters.length, Math.floor(point / first.parameters.length)];
    const vectorAt = (coordinates: Float64Array[]): number[] => coordinates.map((values) => values[point]);
    const basis: number[][] = [];
    side.weight[point] = scaling.measure * first.weights[i] * second.weights[j];
    samples.tangents.forEach((tangent, k) => {
      if (k !== across) side.weight[point] *= orthonormalise(basis, vectorAt(tangent)) / scaling.length;
    });
    orthonormalise(basis, vectorAt(inside));
    basis[dimension - 1].forEach((value, c) => (side.normal[3 * point + c] = end ? value : -value));
    side.position.set(vectorAt(samples.position), 3 * point);

    for (let entry = 0; entry < width; entry++) {
      const [a, b] = [entry % widths[0], Math.floor(entry / widths[0])];
      const local =
        base +
        firstStride * ((first.axis.first[Math.floor(i / first.order)] + a) % first.axis.size) +
        secondStride * ((second.axis.first[Math.floor(j / second.order)] + b) % second.axis.size);
      const rational = space.weights[local] / samples.weight[point];
      const [atFirst, atSecond] = [i * widths[0] + a, j * widths[1] + b];
      side.functions[point * width + entry] = local;
      side.values[point * width + entry] = first.values[atFirst] * second.values[atSecond] * rational;
      side.duals[point * width + entry] = (firstDuals[atFirst] * secondDuals[atSecond]) / rational;
    }
  }
  return side;
}
