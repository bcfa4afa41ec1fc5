import { stridesOf, tensorIndices } from "./patch.ts";
import type { Side, SideReference } from "./types.ts";
import { range } from "./vector.ts";

export type InterfaceSide = Extract<Side, { kind: "interface" }>;

/** An interface, seen from the lower-numbered of its two sides. */
export interface Joint {
  from: SideReference;
  to: InterfaceSide;
}

/** The name by which users know a side: its patch from 0, then its number from 1. */
export function sideName({ patch, side }: SideReference): string {
  return `${patch}:${side + 1}`;
}

/** The directions that run along a side. */
export function tangentialDirections(dimension: number, side: number): number[] {
  return range(dimension).filter((k) => k !== side >> 1);
}

export function sidesOfKind(sides: Side[][], kind: Side["kind"]): SideReference[] {
  return sides.flatMap((own, patch) => own.flatMap((beyond, side) => (beyond.kind === kind ? [{ patch, side }] : [])));
}

/** Each interface once. */
export function jointsOf(sides: Side[][]): Joint[] {
  return sidesOfKind(sides, "interface")
    .map((from) => ({ from, to: sides[from.patch][from.side] as InterfaceSide }))
    .filter(({ from, to }) => from.patch < to.patch || (from.patch === to.patch && from.side < to.side));
}

/** The control points on a side of a net. */
export function sideIndices(shape: number[], side: number): Int32Array {
  return tensorIndices(
    shape,
    shape.map((size, k) => (k === side >> 1 ? [(side & 1) * (size - 1)] : range(size))),
  );
}

/** The neighbour's control points that match `sideIndices` of our side, in the same order. */
export function neighbourIndices(neighbourShape: number[], { side, directions, reversed }: InterfaceSide): Int32Array {
  let indices = [0];
  directions.forEach((direction, k) => {
    const size = neighbourShape[direction];
    const stride = stridesOf(neighbourShape)[direction];
    const steps = direction === side >> 1 ? [(side & 1) * (size - 1)] : range(size);
    if (reversed[k]) steps.reverse();
    indices = steps.flatMap((step) => indices.map((index) => index + step * stride));
  });
  return Int32Array.from(indices);
}

/** The neighbour's parameters of a point on our side of an interface. */
export function neighbourParameters({ side, directions, reversed }: InterfaceSide, parameters: number[]): number[] {
  const result = [...parameters];
  directions.forEach((direction, k) => (result[direction] = reversed[k] ? 1 - parameters[k] : parameters[k]));
  result[side >> 1] = side & 1;
  return result;
}

/** Every combination of one parameter per direction, the first direction fastest. */
export function parameterGrid(lists: number[][]): number[][] {
  return lists.reduce<number[][]>((grid, list) => list.flatMap((t) => grid.map((point) => [...point, t])), [[]]);
}

/** A grid on a side, given the parameters to take along each tangential direction. */
export function sideGrid(dimension: number, side: number, along: (direction: number) => number[]): number[][] {
  return parameterGrid(range(dimension).map((k) => (k === side >> 1 ? [side & 1] : along(k))));
}
