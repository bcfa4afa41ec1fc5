import { type JacobianQuality, jacobianQuality } from "./jacobian.ts";
import { patchMeasures, sideMeasure } from "./measure.ts";
import { controlPoint, isRational, netShape } from "./patch.ts";
import { type Joint, jointsOf, sideName, sidesOfKind } from "./sides.ts";
import type { Domain, Patch, PatchesInput, PatchInput, SideReference } from "./types.ts";
import { range } from "./vector.ts";

export interface PatchDescription {
  degrees: number[];
  /** Per direction. */
  controlPoints: number[];
  rational: boolean;
  measure: number;
  jacobian: JacobianQuality;
}

export interface InterfaceDescription {
  sides: [string, string];
  /** Whether the two run against each other in some direction. */
  reversed: boolean;
  /** Whether the first direction along one face is the second along the other. */
  swapped: boolean;
}

/** A domain as plain data. Sides are named "patch:side", with patches from 0 and sides from 1. */
export interface DomainDescription {
  dimension: number;
  physicalDimension: number;
  measure: number;
  units?: string;
  bounds: { min: number[]; max: number[] };
  patches: PatchDescription[];
  /** Between two patches. */
  interfaces: InterfaceDescription[];
  /** Where a patch meets itself, or is periodic. */
  seams: InterfaceDescription[];
  collapsed: string[];
  /** Each end of a curve has measure 1. */
  boundaries: { name: string; sides: string[]; measure: number }[];
  warnings: string[];
}

function describeJoint({ from, to }: Joint): InterfaceDescription {
  const tangential = to.directions.filter((direction) => direction !== to.side >> 1);
  return {
    sides: [sideName(from), sideName(to)],
    reversed: to.reversed.includes(true),
    swapped: tangential.length === 2 && tangential[0] > tangential[1],
  };
}

export function describeDomain(domain: Domain): DomainDescription {
  const { dimension, physicalDimension, measure, units, patches } = domain;
  const measures = patchMeasures(patches);
  const joints = jointsOf(domain.sides);
  const isSeam = ({ from, to }: Joint): boolean => from.patch === to.patch;
  const total = (sides: SideReference[]): number =>
    sides.reduce((sum, { patch, side }) => sum + sideMeasure(patches[patch], side), 0);
  return {
    dimension,
    physicalDimension,
    measure,
    ...(units === undefined ? {} : { units }),
    bounds: structuredClone(domain.bounds),
    patches: patches.map((patch, i) => ({
      degrees: [...patch.degrees],
      controlPoints: netShape(patch),
      rational: isRational(patch),
      measure: measures[i],
      jacobian: jacobianQuality(patch, patches.length),
    })),
    interfaces: joints.filter((joint) => !isSeam(joint)).map(describeJoint),
    seams: joints.filter(isSeam).map(describeJoint),
    collapsed: sidesOfKind(domain.sides, "collapsed").map(sideName),
    boundaries: [...domain.boundaries].map(([name, sides]) => ({
      name,
      sides: sides.map(sideName),
      measure: total(sides),
    })),
    warnings: [...domain.warnings],
  };
}

export function toPatchInput(patch: Patch): PatchInput {
  return {
    degrees: [...patch.degrees],
    knots: patch.knots.map((knots) => Array.from(knots)),
    points: range(patch.weights.length).map((i) => Array.from(controlPoint(patch, i))),
    ...(isRational(patch) ? { weights: Array.from(patch.weights) } : {}),
  };
}

/** Input from which `buildDomain` makes the same domain again, except that patches cannot say that a box is periodic. */
export function toPatchesInput({ patches, boundaries, units }: Domain): PatchesInput {
  const named = [...boundaries].filter(([name, [first]]) => name !== sideName(first));
  const pairs = (sides: SideReference[]) => sides.map(({ patch, side }): [number, number] => [patch, side + 1]);
  return {
    patches: patches.map(toPatchInput),
    ...(named.length > 0 ? { boundaries: Object.fromEntries(named.map(([name, sides]) => [name, pairs(sides)])) } : {}),
    ...(units === undefined ? {} : { units }),
  };
}
