import type { Boundary } from "../../src/discretisation/boundary.ts";
import type { BoundaryLaw } from "../../src/discretisation/physics.ts";
import type { Coefficients } from "./coefficients.ts";

/** One species' boundary data in one stage, and their parts in its linear system. All vectors are global. */
export class BoundaryTerms {
  readonly fixedDofs: Int32Array;
  readonly hasTransfer: boolean;
  private readonly boundary: Boundary;
  private readonly species: number;
  private readonly laws: BoundaryLaw[];
  /** Per point: the Dirichlet value; the weighted flux at the committed state; the weighted transfer. */
  private readonly prescribed: Float64Array;
  private readonly flux: Float64Array;
  private readonly transfer: Float64Array;

  constructor(boundary: Boundary, species: number, laws: BoundaryLaw[]) {
    this.boundary = boundary;
    this.species = species;
    this.laws = laws;
    this.fixedDofs = boundary.dofs.filter((_, row) => boundary.species[species].fixed[row]);
    this.hasTransfer = laws.some(({ transfer }) => transfer);
    this.prescribed = new Float64Array(boundary.count);
    this.flux = new Float64Array(boundary.count);
    this.transfer = new Float64Array(boundary.count);
  }

  /** `extrapolated` is what the data see of the species. Returns -1, or a point with a negative Robin coefficient. */
  evaluate(
    coefficients: Coefficients,
    diffusionTime: number,
    state: Float64Array,
    extrapolated: Float64Array[],
  ): number {
    const { boundary, species } = this;
    const { scope } = coefficients;
    for (let point = 0; point < boundary.count; point++) {
      const index = boundary.species[species].conditions[point];
      if (index < 0) continue;
      scope.point = point;
      for (let c = 0; c < 3; c++) {
        coefficients.setCoordinate(c, boundary.position[3 * point + c]);
        scope.normal[c] = boundary.normal[3 * point + c];
      }
      const u = (scope.species[species] = this.trace(state, point));
      for (let s = 0; s < extrapolated.length; s++) scope.species[s] = this.trace(extrapolated[s], point);
      const data = coefficients.condition(species, index);
      if (this.laws[index].fixed) {
        this.prescribed[point] = data[0];
        continue;
      }
      if (data[1] < 0) return point;
      const weight = diffusionTime * boundary.weight[point];
      this.transfer[point] = weight * data[1];
      this.flux[point] = weight * (data[0] + data[1] * (scope.species[species] - u));
    }
    return -1;
  }

  /** Adds the flux to the load, and sets the fixed coefficients of the increment x. */
  impose(state: Float64Array, load: Float64Array, x: Float64Array): void {
    const { dofs, rowStarts, entryPoints, entryValues } = this.boundary;
    const { fixed, shares } = this.boundary.species[this.species];
    dofs.forEach((dof, row) => {
      let value = 0;
      for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
        load[dof] += entryValues[entry] * this.flux[entryPoints[entry]];
        value += shares[entry] * (this.prescribed[entryPoints[entry]] - state[dof]);
      }
      if (fixed[row]) x[dof] = value;
    });
  }

  add(x: Float64Array, out: Float64Array): void {
    const { count, traceWidth, traceDofs, traceValues } = this.boundary;
    for (let point = 0; point < count; point++) {
      const flux = this.transfer[point] * this.trace(x, point);
      for (let i = point * traceWidth; i < (point + 1) * traceWidth; i++) out[traceDofs[i]] += traceValues[i] * flux;
    }
  }

  addDiagonal(out: Float64Array): void {
    const { traceWidth, traceDofs, traceValues } = this.boundary;
    traceDofs.forEach((dof, i) => (out[dof] += this.transfer[Math.floor(i / traceWidth)] * traceValues[i] ** 2));
  }

  private trace(vector: Float64Array, point: number): number {
    const { traceWidth, traceDofs, traceValues } = this.boundary;
    let sum = 0;
    for (let i = point * traceWidth; i < (point + 1) * traceWidth; i++) sum += traceValues[i] * vector[traceDofs[i]];
    return sum;
  }
}
