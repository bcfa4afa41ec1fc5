import { reads } from "../expression/inspect.ts";
import type { Space } from "../geometry/types.ts";
import type { Model } from "../problem/model.ts";
import { buildBoundary, type Boundary } from "./boundary.ts";
import { sampleMetric } from "./metric.ts";
import { lawExpressions, physicsOf, type Physics } from "./physics.ts";
import { allocatePointGeometry, fillPointGeometry, type PointGeometry, type PointNeeds } from "./point-geometry.ts";
import { patchRules, slabsOf, tensorProduct, type PatchRule } from "./quadrature.ts";
import { scalingOf, type Scaling } from "./scaling.ts";
import { addSeparableDiagonals, separableMatrices, type AxisMatrices } from "./separable.ts";
import { StencilAssembler, storedShifts, type Stencils } from "./stencils.ts";

/** The diagonals of a mass and a unit stiffness matrix. */
export interface Diagonals {
  mass: Float64Array;
  stiffness: Float64Array;
}

/** All that the backends need and that no time step changes, computed once in f64. */
export interface Discretisation {
  space: Space;
  model: Model;
  physics: Physics;
  scaling: Scaling;
  patches: PatchRule[];
  pointGeometry: PointGeometry;
  /** Absent on a box, where `separable` is exact. */
  stencils?: Stencils;
  /** By patch and direction. */
  separable: AxisMatrices[][];
  /** Of each patch's own matrices and of their separable stand-ins, per local function. */
  diagonals: Diagonals;
  separableDiagonals: Diagonals;
  /** What the separable ones are scaled to. */
  matchedDiagonals: Diagonals;
  boundary?: Boundary;
}

/** With fewer points than this, transport at small Courant numbers is unstable for low degrees. */
const FEWEST_POINTS_WITH_FLOW = 4;

const MATCHED_SHARE = 0.4;

/** Gauss points per element in each direction. */
export function quadratureOrders(degrees: readonly number[], model: Model, advects: boolean): number[] {
  const fewest = model.mesh.quadrature ?? (advects ? FEWEST_POINTS_WITH_FLOW : 0);
  return degrees.map((degree) => Math.max(degree + 1, fewest));
}

export function discretise(space: Space, model: Model, hostVelocity = false): Discretisation {
  const scaling = scalingOf(space);
  const physics = physicsOf(model, scaling.length, hostVelocity);
  const patches = patchRules(space, quadratureOrders(space.degrees, model, physics.advects));
  const varying = physics.diffusions.filter(({ uniform }) => !uniform).flatMap(({ entries }) => entries);
  const boundary = buildBoundary(space, model, patches, scaling);
  const inflow = physics.advects && boundary ? physics.laws.flat().flatMap(lawExpressions) : [];
  const position = reads([...physics.reactions, ...varying, ...inflow], "coordinate");
  const needs = { position, gradient: varying.length > 0 };
  const { pointGeometry, stencils } = integrateGeometry(space, patches, scaling, needs);

  const separable = patches.map((patch, i) => separableMatrices(space.domain.patches[i], patch, scaling));
  const [mass, stiffness] = [new Float64Array(space.localSize), new Float64Array(space.localSize)];
  patches.forEach(({ localOffset }, i) =>
    addSeparableDiagonals(separable[i], mass.subarray(localOffset), stiffness.subarray(localOffset)),
  );
  const separableDiagonals = { mass, stiffness };
  const diagonals = stencils
    ? { mass: stencils.mass.subarray(0, space.localSize), stiffness: stencils.stiffness.subarray(0, space.localSize) }
    : separableDiagonals;
  return {
    space,
    model,
    physics,
    scaling,
    patches,
    pointGeometry,
    stencils,
    separable,
    diagonals,
    separableDiagonals,
    matchedDiagonals: stencils ? matchedDiagonals(diagonals, separableDiagonals) : diagonals,
    boundary,
  };
}

/**
 * A scaling that varies gives smooth fields a gradient that they do not have. So the mass is matched in full, but the
 * stiffness only part of the way, which on distorted patches takes the fewest iterations.
 */
function matchedDiagonals(own: Diagonals, separable: Diagonals): Diagonals {
  const stiffness = own.stiffness.map(
    (entry, i) => separable.stiffness[i] * (entry / separable.stiffness[i]) ** MATCHED_SHARE,
  );
  return { mass: own.mass, stiffness };
}

function integrateGeometry(
  space: Space,
  patches: PatchRule[],
  scaling: Scaling,
  needs: PointNeeds,
): { pointGeometry: PointGeometry; stencils?: Stencils } {
  const { domain } = space;
  const count = patches.reduce((total, { points }) => total + points, 0);
  const pointGeometry = allocatePointGeometry(space, count, needs);
  if (domain.box && !needs.position && !needs.gradient) {
    const weights = patches[0].rules.map((rule) => rule.weights);
    tensorProduct(weights, boxVolume(space, scaling), pointGeometry.weight);
    return { pointGeometry };
  }
  const size = storedShifts(space.degrees) * space.localSize;
  const stencils = domain.box ? undefined : { mass: new Float64Array(size), stiffness: new Float64Array(size) };
  patches.forEach((patch, index) => {
    const assembler = stencils && new StencilAssembler(space, patch, stencils);
    for (const slab of slabsOf(patch, domain.dimension)) {
      const metric = sampleMetric(domain.patches[index], slab.parameters, scaling.length);
      const measure = tensorProduct(slab.weights, scaling.measure, new Float64Array(slab.points));
      for (let i = 0; i < measure.length; i++) measure[i] *= metric.volume[i];
      fillPointGeometry(pointGeometry, slab, metric, measure, scaling);
      assembler?.add(slab, metric, measure);
    }
  });
  return { pointGeometry, stencils };
}

/** A box's constant volume element, in the scaled measure. */
export function boxVolume({ domain }: Space, { length, measure }: Scaling): number {
  return (measure * domain.measure) / length ** domain.dimension;
}
