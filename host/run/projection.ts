import type { Discretisation } from "../../src/discretisation/discretisation.ts";
import { lineFactors } from "../../src/discretisation/line-factors.ts";
import { slabsOf, type Slab } from "../../src/discretisation/quadrature.ts";
import { LARGEST_VALUE } from "../../src/discretisation/thresholds.ts";
import { InputError, SolveError, type Place } from "../../src/errors.ts";
import { compile } from "../../src/expression/emit-javascript.ts";
import { evaluate } from "../../src/expression/evaluate.ts";
import { isConstant } from "../../src/expression/inspect.ts";
import { fieldOnGrid } from "../../src/field/grid.ts";
import type { Snapshot } from "../../src/field/snapshot.ts";
import { sampleGeometry } from "../../src/geometry/evaluate.ts";
import { formatPoint } from "../../src/geometry/vector.ts";
import { LinearSolver } from "../cpu/linear-solver.ts";
import { Lines } from "../cpu/lines.ts";
import { LocalVectors } from "../cpu/local-vectors.ts";
import { stoppingFor } from "../solvers/stopping.ts";

/** A field to project. `at` gets a physical position, which it must not keep, and the point's number. */
export interface Source {
  at: (position: Float64Array, point: number) => number;
  /** Is told of each slab before its points are asked for. */
  enter?: (patch: number, slab: Slab) => void;
  place: Place;
}

/** The physical coordinates of a slab's points. */
function positionsOf({ space: { domain } }: Discretisation, patch: number, slab: Slab): Float64Array[] {
  if (!domain.box) return sampleGeometry(domain.patches[patch], slab.parameters).position;
  const { min, max } = domain.box;
  let repeats = 1;
  return slab.parameters.map((parameters, c) => {
    const coordinates = new Float64Array(slab.points);
    for (let i = 0, n = 0; i < coordinates.length; n = n + 1 === parameters.length ? 0 : n + 1) {
      const value = min[c] + parameters[n] * (max[c] - min[c]);
      for (const end = i + repeats; i < end; i++) coordinates[i] = value;
    }
    repeats *= parameters.length;
    return coordinates;
  });
}

/**
 * L2 projections, always in f64: a pattern may grow from a disturbance too small for f32 to project. Each source's
 * first value is taken out beforehand, so that the tolerance applies to its variation.
 */
export function project(discretisation: Discretisation, sources: Source[]): Float64Array[] {
  const { space, patches, pointGeometry } = discretisation;
  const lines = new Lines(discretisation);
  const [values, line] = [lines.pointBuffer(), lines.functionBuffer()];
  const position = new Float64Array(space.domain.physicalDimension);
  const loads = sources.map(() => new Float64Array(space.localSize));
  const datums: number[] = [];
  const slabs = patches.flatMap((patch) => slabsOf(patch, space.domain.dimension)).values();
  let current = { first: 0, end: 0, positions: [] as Float64Array[] };
  const positionAt = (point: number): Float64Array => {
    if (point >= current.end) {
      const slab = slabs.next().value!;
      for (const source of sources) source.enter?.(lines.patchIndex, slab);
      current = {
        first: point,
        end: point + slab.points,
        positions: positionsOf(discretisation, lines.patchIndex, slab),
      };
    }
    for (let c = 0; c < position.length; c++) position[c] = current.positions[c][point - current.first];
    return position;
  };
  const rows = sources.map(() => values.slice());
  lines.forEach(() => {
    const { parameters, values: basis } = lines.patch.rules[0];
    for (let i = 0, point = lines.firstPoint; i < parameters.length; i++, point++) {
      positionAt(point);
      for (let s = 0; s < sources.length; s++) {
        const value = sources[s].at(position, point);
        if (!(Math.abs(value) < LARGEST_VALUE)) {
          throw new InputError(
            `the value at ${formatPoint(position)} is ${value}; it must be finite, and below ${LARGEST_VALUE} in size`,
            sources[s].place,
          );
        }
        if (point === 0) datums[s] = value;
        rows[s][i] = pointGeometry.weight[point] * (value - datums[s]);
      }
    }
    rows.forEach((row, s) => {
      lines.integrate(row, basis, line);
      lines.expand(line, loads[s]);
    });
  });

  const solver = new LinearSolver(discretisation);
  const factors = lineFactors({ ...discretisation, boundary: undefined }, 0, 0);
  const stopping = stoppingFor("first order", "f64", { tolerance: 1e-12 });
  const state = new Float64Array(space.dofs);
  return loads.map((local, s) => {
    const [x, load] = [
      new Float64Array(space.dofs),
      space.dofs === space.localSize ? local : new Float64Array(space.dofs),
    ];
    new LocalVectors(space).sum(lines.weigh(local, local), load);
    if (solver.solve({ c: 0, typical: 0, factors, load, state, x, stopping }) !== "converged") {
      throw new SolveError("the projection on the splines did not converge; the geometry may be nearly degenerate", 0);
    }
    return x.map((value) => value + datums[s]);
  });
}

/** The initial data's coefficients, per species. */
export function initialState(discretisation: Discretisation, parameters: number[]): Float64Array[] {
  const { model, space } = discretisation;
  const uniform = model.species.map(({ initial }) => (isConstant(initial) ? evaluate(initial, { parameters }) : NaN));
  const varying = model.species.filter((_, s) => !(Math.abs(uniform[s]) < LARGEST_VALUE));
  const sources = varying.map(({ name, initial }): Source => {
    const [run, out] = [compile([initial]), new Float64Array(1)];
    const scope = { position: out as Float64Array, parameters, time: 0, point: 0 };
    const at: Source["at"] = (position, point) => {
      scope.position = position;
      scope.point = point;
      run(scope, out);
      return out[0];
    };
    return { at, place: { path: ["species", name, "initial"] } };
  });
  const projected = sources.length > 0 ? project(discretisation, sources) : [];
  return model.species.map(
    (species, s) => projected[varying.indexOf(species)] ?? new Float64Array(space.dofs).fill(uniform[s]),
  );
}

/** Another run's fields on this mesh. The two share their parametrisation, so no point need be located. */
export function projectSnapshot(discretisation: Discretisation, snapshot: Snapshot): Float64Array[] {
  const { domain } = discretisation.space;
  const other = snapshot.space.domain;
  if (other.dimension !== domain.dimension || other.patches.length !== domain.patches.length) {
    throw new InputError("the snapshot is of a domain with other patches");
  }
  const sources = discretisation.model.species.map(({ name }): Source => {
    const coefficients = snapshot.coefficients(name);
    let values: Float64Array;
    let first = 0;
    const enter: Source["enter"] = (patch, slab) => {
      values = fieldOnGrid(snapshot.space, patch, coefficients, slab.parameters);
      first = slab.pointOffset;
    };
    return { enter, at: (_, point) => values[point - first], place: { path: ["species", name] } };
  });
  return project(discretisation, sources);
}
