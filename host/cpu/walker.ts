import type { Discretisation } from "../../src/discretisation/discretisation.ts";
import { scaledControlPoints } from "../../src/discretisation/scaling.ts";
import { SEARCH } from "../../src/discretisation/tracing.ts";
import type { Space } from "../../src/geometry/types.ts";
import { elementAt } from "../../src/spline/axis.ts";
import { createSampler, interleave, type Sampler } from "./sampler.ts";

/** A Newton step this short, in elements, leaves an error of about its square. */
const TOLERANCE = 1e-5;

/**
 * Finds the place of a physical point by Newton's method from a place nearby, crossing interfaces and poles. For a
 * point outside the domain it slides along the boundary to the nearest place. All in scaled coordinates.
 */
export class Walker {
  /** The patch, and per direction the element plus the offset. */
  readonly place = new Float64Array(4);
  /** The position, then the tangent per element in each direction. A periodic box does not wrap the position. */
  readonly frame = new Float64Array(12);
  /** A bit for each boundary side that stopped the last walk. */
  walls = 0;

  private readonly space: Space;
  private readonly dimension: number;
  private readonly sample: Sampler;
  private readonly controlPoints: Float64Array;
  private readonly corner: number[] = [];
  private readonly step = new Float64Array(3);
  private readonly residual = new Float64Array(3);

  constructor(discretisation: Discretisation) {
    const { space, scaling } = discretisation;
    const { box, dimension } = space.domain;
    this.space = space;
    this.dimension = dimension;
    this.sample = createSampler(discretisation, 3, true);
    const points = box ? undefined : scaledControlPoints(space, scaling);
    this.controlPoints = points ? interleave(discretisation, 3, (i, c) => points[3 * i + c]) : new Float64Array(0);
    box?.min.forEach((min, k) => {
      this.corner[k] = (min - scaling.origin[k]) / scaling.length;
      this.frame[3 + 4 * k] = (box.max[k] - min) / scaling.length / space.patches[0].axes[k].elements;
    });
  }

  /** Call after setting `place`. */
  updateFrame(): void {
    const { place, frame, corner } = this;
    if (corner.length === 0) return this.sample(place, 0, this.controlPoints, frame);
    for (let k = 0; k < corner.length; k++) frame[k] = corner[k] + place[k + 1] * frame[3 + 4 * k];
  }

  /** Replaces a vector by its part along the domain. */
  project(vector: Float64Array): void {
    this.residual.set(vector);
    this.solve(0);
    for (let c = 0; c < 3; c++) vector[c] = this.displacement(c);
  }

  /** Returns whether it got there, or as near as the domain allows. */
  walkTo(goal: Float64Array): boolean {
    this.walls = 0;
    if (this.corner.length > 0) return this.walkBox(goal);
    const { frame, residual, step } = this;
    let trust = 1;
    let before = Infinity;
    let entered = -1;
    let remaining = 0;
    for (let iteration = 0; iteration < SEARCH.iterations; iteration++) {
      for (let c = 0; c < 3; c++) residual[c] = goal[c] - frame[c];
      const distance = residual[0] ** 2 + residual[1] ** 2 + residual[2] ** 2;
      if (entered < 0 && distance > before) trust /= 2;
      before = distance;
      const leaving = this.constrainedStep(entered);
      entered = leaving < 0 ? -1 : this.cross(leaving);
      if (leaving < 0) {
        let longest = 0;
        for (let k = 0; k < this.dimension; k++) longest = Math.max(longest, this.tangentProduct(k, k));
        remaining = (this.displacement(0) ** 2 + this.displacement(1) ** 2 + this.displacement(2) ** 2) / longest;
        const done = remaining < TOLERANCE ** 2 && Math.abs(step[0]) + Math.abs(step[1]) + Math.abs(step[2]) < 0.01;
        this.move(trust);
        if (done) {
          for (let c = 0; c < 3; c++) frame[c] += this.displacement(c);
          return true;
        }
      }
      this.updateFrame();
    }
    const embedded = this.dimension < this.space.domain.physicalDimension;
    return Number.isFinite(remaining) && (remaining < SEARCH.nearEnough ** 2 || this.walls !== 0 || embedded);
  }

  private walkBox(goal: Float64Array): boolean {
    const { place, frame } = this;
    const { axes } = this.space.patches[0];
    for (let k = 0; k < axes.length; k++) {
      const { elements, periodic } = axes[k];
      const wanted = place[k + 1] + (goal[k] - frame[k]) / frame[3 + 4 * k];
      if (!Number.isFinite(wanted)) return false;
      place[k + 1] = periodic
        ? wanted - elements * Math.floor(wanted / elements)
        : Math.min(Math.max(wanted, 0), elements);
      frame[k] = periodic ? goal[k] : this.corner[k] + place[k + 1] * frame[3 + 4 * k];
      if (!periodic && wanted !== place[k + 1]) this.walls |= 1 << (2 * k + Number(wanted > 0));
    }
    return true;
  }

  private tangentProduct(k: number, l: number): number {
    const { frame } = this;
    return (
      frame[3 + 3 * k] * frame[3 + 3 * l] + frame[4 + 3 * k] * frame[4 + 3 * l] + frame[5 + 3 * k] * frame[5 + 3 * l]
    );
  }

  private displacement(c: number): number {
    const { frame, step } = this;
    return frame[3 + c] * step[0] + frame[6 + c] * step[1] + frame[9 + c] * step[2];
  }

  /** The least-squares step towards `residual`, with the directions in the bit mask `frozen` held still. */
  private solve(frozen: number): void {
    const { frame, residual, step } = this;
    const free = ~frozen & ((1 << this.dimension) - 1);
    for (let k = 0; k < 3; k++) {
      const along = frame[3 + 3 * k] * residual[0] + frame[4 + 3 * k] * residual[1] + frame[5 + 3 * k] * residual[2];
      step[k] = free & (1 << k) ? along : 0;
    }
    // A slightly heavier diagonal keeps the step finite where the Jacobian vanishes.
    const g00 = free & 1 ? this.tangentProduct(0, 0) * (1 + 1e-12) + 1e-60 : 1;
    const g11 = free & 2 ? this.tangentProduct(1, 1) * (1 + 1e-12) + 1e-60 : 1;
    const g22 = free & 4 ? this.tangentProduct(2, 2) * (1 + 1e-12) + 1e-60 : 1;
    const g01 = (free & 3) === 3 ? this.tangentProduct(0, 1) : 0;
    const g02 = (free & 5) === 5 ? this.tangentProduct(0, 2) : 0;
    const g12 = (free & 6) === 6 ? this.tangentProduct(1, 2) : 0;
    const pivot1 = g11 - (g01 * g01) / g00;
    const coupling = g12 - (g01 * g02) / g00;
    const pivot2 = g22 - (g02 * g02) / g00 - (coupling * coupling) / pivot1;
    step[1] -= (g01 / g00) * step[0];
    step[2] = (step[2] - (g02 / g00) * step[0] - (coupling / pivot1) * step[1]) / pivot2;
    step[1] = (step[1] - coupling * step[2]) / pivot1;
    step[0] = (step[0] - g01 * step[1] - g02 * step[2]) / g00;
  }

  /** How far along a direction the walk may go at a side. */
  private limit(side: number): number {
    const patch = this.place[0] | 0;
    const margin = this.space.domain.sides[patch][side].kind === "collapsed" ? SEARCH.poleMargin : 0;
    return side & 1 ? this.space.patches[patch].axes[side >> 1].elements - margin : margin;
  }

  /** Finds a step that leaves through no wall. Returns the interface that it must cross first, or -1. */
  private constrainedStep(entered: number): number {
    const { place, step } = this;
    const sides = this.space.domain.sides[place[0] | 0];
    let frozen = 0;
    let overPole = -1;
    this.walls = 0;
    for (;;) {
      this.solve(frozen);
      if (overPole >= 0) this.turnRoundPole(overPole, frozen);
      const was = frozen;
      let leaving = -1;
      for (let k = 0; k < this.dimension; k++) {
        const side = 2 * k + Number(step[k] > 0);
        if (step[k] === 0 || (place[k + 1] - this.limit(side)) * step[k] < 0) continue;
        const { kind } = sides[side];
        // Going straight back means that the goal lies beyond a crease, whose nearest point is on the interface.
        if (kind === "interface" && side !== entered) leaving = side;
        else frozen |= 1 << k;
        if (kind === "boundary") this.walls |= 1 << side;
        if (kind === "collapsed" && Math.abs(step[k]) > 10 * SEARCH.poleMargin) overPole = k;
      }
      if (frozen === was) return leaving;
    }
  }

  /** Straight across a pole the Newton step round it vanishes, though the way lies round it. */
  private turnRoundPole(across: number, frozen: number): void {
    for (let k = 0; k < this.dimension; k++) {
      const collapsed = this.tangentProduct(k, k) < SEARCH.collapsed ** 2 * this.tangentProduct(across, across);
      if (collapsed && !(frozen & (1 << k))) this.step[k] = this.step[k] < 0 ? -1e6 : 1e6;
    }
  }

  /** Moves to the same point in the neighbour, and returns the side by which it is entered. */
  private cross(side: number): number {
    const { place, step } = this;
    const { axes } = this.space.patches[place[0] | 0];
    const link = this.space.domain.sides[place[0] | 0][side];
    if (link.kind !== "interface") return -1;
    for (let k = 0; k < axes.length; k++) step[k] = link.reversed[k] ? axes[k].elements - place[k + 1] : place[k + 1];
    place[0] = link.patch;
    for (let k = 0; k < axes.length; k++) place[link.directions[k] + 1] = step[k];
    place[(link.side >> 1) + 1] = this.limit(link.side);
    return link.side;
  }

  private move(trust: number): void {
    const { place, step } = this;
    const { axes } = this.space.patches[place[0] | 0];
    for (let k = 0; k < axes.length; k++) {
      const axis = axes[k];
      const { breaks, elements } = axis;
      const reach = trust * Math.max(1, SEARCH.reach * elements);
      const from = Math.min(place[k + 1] | 0, elements - 1);
      const offset = place[k + 1] - from + Math.min(Math.max(step[k], -reach), reach);
      let moved = from + offset;
      if (offset < 0 || offset > 1) {
        const parameter = breaks[from] + offset * (breaks[from + 1] - breaks[from]);
        const to = elementAt(axis, parameter);
        moved = to + (parameter - breaks[to]) / (breaks[to + 1] - breaks[to]);
      }
      place[k + 1] = Math.min(Math.max(moved, this.limit(2 * k)), this.limit(2 * k + 1));
    }
  }
}
