import { InputError } from "../errors.ts";
import { elementBreaks, elementCount, fieldOnGrid, type Grid, pointCount, slabs, subdivide } from "../field/grid.ts";
import type { Snapshot } from "../field/snapshot.ts";
import { sampleGeometry } from "../geometry/evaluate.ts";
import { orientedJacobian } from "../geometry/measure.ts";
import { stridesOf, tensorIndices } from "../geometry/patch.ts";
import type { Domain, Patch, Space } from "../geometry/types.ts";
import { range } from "../geometry/vector.ts";
import { LIMITS } from "../limits.ts";
import { concatenate, dataArray, xmlAttribute } from "./vtk-xml.ts";

export interface VtuOptions {
  /** Cells per element and direction. By default the degree: more on a coarse mesh, and fewer on a very fine one. */
  subdivisions?: number;
}

/** By dimension: VTK's line, quadrilateral and hexahedron. */
const CELL_TYPES = [3, 9, 12];
/** VTK's order of a cell's corners, with bit k set at the far end of direction k. */
const CORNERS = [0, 1, 3, 2, 4, 5, 7, 6];
/** By dimension: the cells over the whole domain that make it look smooth. */
const SMOOTH_CELLS = [512, 96 ** 2, 24 ** 3];
/** By dimension: the cells past which files grow faster than they improve. */
const MANY_CELLS = [100_000, 100_000, 300_000];

function defaultSubdivisions(space: Space): number {
  const { dimension, box } = space.domain;
  const degree = Math.max(...space.degrees);
  if (box && degree === 1) return 1;
  const toReach = (cells: number) => (cells / elementCount(elementBreaks(space))) ** (1 / dimension);
  const smooth = Math.max(degree, Math.ceil(toReach(SMOOTH_CELLS[dimension - 1])));
  return Math.max(1, Math.min(smooth, Math.floor(toReach(MANY_CELLS[dimension - 1]) + 1e-9)));
}

function isLeftHanded(patch: Patch): boolean {
  if (patch.degrees.length < patch.physicalDimension) return false;
  const [determinants] = orientedJacobian(
    sampleGeometry(
      patch,
      patch.degrees.map(() => [0.13, 0.37, 0.61, 0.89]),
    ),
  );
  return determinants.reduce((sum, value) => sum + value) < 0;
}

function pointCoordinates(domain: Domain, grids: Grid[], count: number): Float64Array {
  const coordinates = new Float64Array(3 * count);
  let first = 0;
  grids.forEach((grid, patch) => {
    for (const slab of slabs(grid)) {
      sampleGeometry(domain.patches[patch], [...slab]).position.forEach((values, c) => {
        for (let i = 0; i < values.length; i++) coordinates[3 * (first + i) + c] = values[i];
      });
      first += pointCount(slab);
    }
  });
  return coordinates;
}

/** The points and cells, and the patch of each cell. */
function describeGrid(domain: Domain, grids: Grid[], points: number): Uint8Array {
  const corners = CORNERS.slice(0, 2 ** domain.dimension);
  const cells = elementCount(grids);
  const connectivity = new Int32Array(cells * corners.length);
  const patches = new Int32Array(cells);
  let [cell, first] = [0, 0];
  grids.forEach((grid, patch) => {
    const shape = grid.map(({ length }) => length);
    const mirror = Number(isLeftHanded(domain.patches[patch]));
    const steps = corners.map((corner) =>
      stridesOf(shape).reduce((sum, stride, k) => sum + stride * (((corner ^ mirror) >> k) & 1), first),
    );
    for (const origin of tensorIndices(
      shape,
      shape.map((size) => range(size - 1)),
    )) {
      for (let a = 0; a < steps.length; a++) connectivity[cell * steps.length + a] = origin + steps[a];
      patches[cell++] = patch;
    }
    first += pointCount(grid);
  });
  return concatenate([
    "<CellData>\n",
    dataArray("patch number", patches),
    "</CellData>\n<Points>\n",
    dataArray("points", pointCoordinates(domain, grids, points), 3),
    "</Points>\n<Cells>\n",
    dataArray("connectivity", connectivity),
    dataArray(
      "offsets",
      patches.map((_, i) => (i + 1) * corners.length),
    ),
    dataArray("types", new Uint8Array(cells).fill(CELL_TYPES[domain.dimension - 1])),
    "</Cells>\n",
  ]);
}

/** The grid is compressed once for all the frames of a run. */
const described = new WeakMap<Space, { subdivisions: number; bytes: Uint8Array }>();

/** A `.vtu` file for ParaView or VisIt. Its points lie on the true geometry and carry every species' exact values. */
export function encodeVtu(snapshot: Snapshot, options: VtuOptions = {}): Uint8Array<ArrayBuffer> {
  const { space } = snapshot;
  const { subdivisions = defaultSubdivisions(space) } = options;
  if (!Number.isInteger(subdivisions) || subdivisions < 1) {
    throw new InputError(`subdivisions must be a whole number from 1 up, not ${subdivisions}`);
  }
  const cells = elementCount(elementBreaks(space)) * subdivisions ** space.domain.dimension;
  if (cells > LIMITS.unknowns) {
    throw new InputError(
      `${subdivisions} subdivisions give ${cells} cells, past the limit of ${LIMITS.unknowns}; use fewer`,
    );
  }
  const grids = elementBreaks(space).map((grid) => grid.map((breaks) => subdivide(breaks, subdivisions)));
  const points = grids.reduce((count, grid) => count + pointCount(grid), 0);
  if (described.get(space)?.subdivisions !== subdivisions) {
    described.set(space, { subdivisions, bytes: describeGrid(space.domain, grids, points) });
  }
  const fields = snapshot.species.map((name) => {
    const values = new Float64Array(points);
    let first = 0;
    grids.forEach((grid, patch) => {
      values.set(fieldOnGrid(space, patch, snapshot.coefficients(name), grid), first);
      first += pointCount(grid);
    });
    return dataArray(name, values);
  });
  return concatenate([
    `<?xml version="1.0" encoding="UTF-8"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt32" compressor="vtkZLibDataCompressor">
<UnstructuredGrid>
<FieldData>
<DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">${snapshot.time}</DataArray>
</FieldData>
<Piece NumberOfPoints="${points}" NumberOfCells="${cells}">
<PointData Scalars="${xmlAttribute(snapshot.species[0])}">\n`,
    ...fields,
    "</PointData>\n",
    described.get(space)!.bytes,
    "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n",
  ]);
}

/** A `.pvd` file, which makes `.vtu` files a time series. Their paths are relative to it. */
export function encodePvd(frames: readonly { time: number; file: string }[]): string {
  const lines = frames.map(
    ({ time, file }) => `<DataSet timestep="${Number(time)}" part="0" file="${xmlAttribute(file)}"/>\n`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>
<VTKFile type="Collection" version="1.0" byte_order="LittleEndian">
<Collection>
${lines.join("")}</Collection>
</VTKFile>
`;
}
