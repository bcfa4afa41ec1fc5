// Looks for patches that touch or overlap without being joined, which would leave the domain slit or counted twice.
import { interiorBreaks } from "../spline/knots.ts";
import { CellIndex, type Hit } from "./cell-index.ts";
import { evaluatePatch } from "./evaluate.ts";
import { boundsOf } from "./patch.ts";
import type { Cell } from "./projection.ts";
import { abridged, geometryError } from "./refusal.ts";
import { parameterGrid, sideGrid, sideName, sidesOfKind, tangentialDirections } from "./sides.ts";
import { netLengths, roundingDistance } from "./tolerance.ts";
import type { Location, Patch, Side, SideReference } from "./types.ts";
import { distance, formatPoint, range } from "./vector.ts";

/** Samples this close to the ends of a side catch slight overlaps. */
const END_OFFSET = 1e-3;
/** The most samples along one direction of a side, and of the inside of a patch, by dimension. */
const MOST_ON_SIDE = [1, 256, 32];
const MOST_INSIDE = [64, 16, 4];
/** A gap narrower than this many joining tolerances is more likely a mistake than a slit that was meant. */
const NEAR_MISS = 100;

/** Parameters that avoid simple fractions, where knots and chance crossings are. */
function spread(count: number): number[] {
  return range(count).map((i) => (i + 0.4637) / count);
}

class ContactSearch {
  private readonly patches: Patch[];
  private readonly tolerances: number[];
  private readonly index: CellIndex;
  private readonly lengths: number[][];
  private readonly rounding: number;

  constructor(patches: Patch[], tolerances: number[]) {
    this.patches = patches;
    this.tolerances = tolerances;
    this.index = new CellIndex(patches);
    this.lengths = patches.map(netLengths);
    this.rounding = roundingDistance(boundsOf(patches));
  }

  position({ patch, parameters }: Location): number[] {
    return evaluatePatch(this.patches[patch], parameters).position;
  }

  /** Where a free side lies on or in a patch, if anywhere. With `nearly`, where it comes close away from its ends. */
  onSide({ patch, side }: SideReference, nearly = false): Hit | undefined {
    const dimension = this.lengths[patch].length;
    const counts = this.sampleCounts(patch, MOST_ON_SIDE[dimension - 1]);
    const along = (k: number): number[] =>
      nearly ? spread(counts[k]).filter((t) => t > 0.2 && t < 0.8) : [...spread(counts[k]), END_OFFSET, 1 - END_OFFSET];
    const gap = nearly ? Math.min(NEAR_MISS * this.tolerances[patch], 1e-2 * Math.min(...this.lengths[patch])) : 0;
    return this.search(patch, sideGrid(dimension, side, along), tangentialDirections(dimension, side), counts, gap);
  }

  /** Where the inside of a patch is covered a second time, if anywhere. */
  inside(patch: number): Hit | undefined {
    const dimension = this.lengths[patch].length;
    const most = MOST_INSIDE[dimension - 1] / this.patches.length ** (0.5 / dimension);
    const counts = this.lengths[patch].map(() => Math.ceil(most));
    return this.search(patch, parameterGrid(counts.map(spread)), range(dimension), counts, 0);
  }

  /** More samples where a patch is long for its thickness or has many spans. */
  private sampleCounts(patch: number, most: number): number[] {
    const { knots, degrees } = this.patches[patch];
    const thickness = Math.min(...this.lengths[patch]);
    return this.lengths[patch].map((length, k) =>
      Math.min(most, Math.ceil((5 * length) / thickness) + 2 * interiorBreaks(knots[k], degrees[k]).length),
    );
  }

  /** A hit counts only if it persists a step away in each of `directions`: a crossing or a point contact does not. */
  private search(
    patch: number,
    grid: number[][],
    directions: number[],
    counts: number[],
    gap: number,
  ): Hit | undefined {
    for (const parameters of grid) {
      const hit = this.hitAt({ patch, parameters }, directions, gap);
      const persists = (k: number): boolean => {
        const t = parameters[k];
        const step = Math.min(0.25 / counts[k], t / 2, (1 - t) / 2);
        return [t - step, t + step].some((moved) =>
          this.hitAt({ patch, parameters: parameters.with(k, moved) }, directions, gap),
        );
      };
      if (hit && directions.every(persists)) return hit;
    }
    return undefined;
  }

  /** Another point of the domain at the same place as this one, or within `gap` of it. */
  private hitAt(location: Location, directions: number[], gap: number): Hit | undefined {
    const { patch, parameters } = location;
    const point = this.position(location);
    const distanceTo = (moved: number[]): number => distance(point, this.position({ patch, parameters: moved }));
    let reach = gap || this.tolerances[patch];
    for (const k of directions) {
      // Neighbours close in towards a shared corner, and quadratically at a cusp.
      const toEnd = distanceTo(parameters.with(k, Math.round(parameters[k])));
      if (toEnd < 100 * this.rounding || toEnd < 1e-5 * this.lengths[patch][k]) return undefined;
      if (!gap) reach = Math.min(reach, (1e-2 * toEnd ** 2) / this.lengths[patch][k] + this.rounding);
    }
    // A cell of the same patch is another sheet only if the way to it leads off somewhere else first.
    const detour = 10 * (gap || this.tolerances[patch]);
    const isElsewhere = (cell: Cell): boolean =>
      cell.patch !== patch ||
      distanceTo(parameters.map((t, k) => (t + Math.min(Math.max(t, cell.low[k]), cell.high[k])) / 2)) > detour;
    const hit = this.index.nearest(point, reach, gap ? 0 : reach, isElsewhere);
    // A thin neighbour is not touched by everything that is within a thick patch's tolerance of it.
    return hit && (gap || hit.distance <= this.tolerances[hit.patch]) ? hit : undefined;
  }
}

/** The side that a hit lies on, if it does. */
function sideOf({ patch, parameters }: Hit): SideReference | undefined {
  const offsets = parameters.flatMap((t) => [t, 1 - t]);
  const least = Math.min(...offsets);
  return least < END_OFFSET / 10 ? { patch, side: offsets.indexOf(least) } : undefined;
}

function describeContact(side: SideReference, hit: Hit, place: string): string {
  const name = sideName(side);
  const other = sideOf(hit);
  if (!other) {
    return (
      `side ${name} lies inside patch ${hit.patch} near ${place}; patches must not overlap, and can be joined only ` +
      "side to side"
    );
  }
  if (sideName(other) === name) {
    return `side ${name} folds onto itself near ${place}, which would leave a slit; split the patch where the side turns back`;
  }
  return (
    `sides ${name} and ${sideName(other)} touch near ${place} but cannot be joined, which would leave a slit: they ` +
    "overlap only in part (a T-junction) or are parametrised differently; split or reparametrise the patches so that " +
    "whole sides agree point by point"
  );
}

/** Refuses overlaps and contacts that are not interfaces, and returns warnings about sides that only just miss. */
export function checkContacts(patches: Patch[], sides: Side[][], tolerances: number[]): string[] {
  const search = new ContactSearch(patches, tolerances);
  const place = (hit: Hit): string => formatPoint(search.position(hit));
  patches.forEach((_, patch) => {
    const hit = search.inside(patch);
    if (!hit) return;
    const which =
      hit.patch === patch
        ? `patch ${patch} folds over or overlaps itself`
        : `patches ${patch} and ${hit.patch} overlap`;
    throw geometryError(`${which} near ${place(hit)}; each part of the domain must be covered once`);
  });

  const free = sidesOfKind(sides, "boundary");
  for (const side of free) {
    const hit = search.onSide(side);
    if (hit) throw geometryError(describeContact(side, hit, place(hit)));
  }

  const reported = new Set<string>();
  const warnings = free.flatMap((side) => {
    const hit = reported.has(sideName(side)) ? undefined : search.onSide(side, true);
    if (!hit) return [];
    const other = sideOf(hit);
    if (other) reported.add(sideName(other));
    return (
      `Side ${sideName(side)} comes within ${hit.distance.toPrecision(2)} of ` +
      `${other ? `side ${sideName(other)}` : `patch ${hit.patch}`} near ${place(hit)} but is not joined to it, so ` +
      "nothing crosses there. If they should meet, give them the same control points."
    );
  });
  return abridged(warnings);
}
