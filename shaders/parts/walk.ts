import { scaledControlPoints } from "../../src/discretisation/scaling.ts";
import { SEARCH } from "../../src/discretisation/tracing.ts";
import type { Side } from "../../src/geometry/types.ts";
import type { Layout } from "../layout.ts";
import { float, unroll } from "../template.ts";
import { sumAtPlace } from "./places.ts";

/** A Newton step this short, in elements, leaves an error of about its square, and is well above f32's noise. */
const TOLERANCE = 3e-4;

const SIDE_KINDS = { boundary: 0, collapsed: 1, interface: 2 } as const;

/**
 * `fn beginWalk(place)` and `fn walkTo(goal) -> bool`, which finds the place of a physical point, or for a point
 * outside the domain the nearest place. They keep `place`, its `position` and `walls`, a bit for each boundary side
 * that stopped the walk. Positions count from the quadrature point, so short displacements lose nothing.
 */
export function walk(layout: Layout): string {
  return `var<private> place: Place;
var<private> position: vec3f;
var<private> walls: u32;
${layout.discretisation.space.domain.box ? boxWalk(layout) : newtonWalk(layout)}`;
}

function boxWalk({ discretisation: { space, scaling }, dimension }: Layout): string {
  const { min, max, periodic } = space.domain.box!;
  const { axes } = space.patches[0];
  const width = (k: number): number => (max[k] - min[k]) / scaling.length / axes[k].elements;
  const along = (k: number): string => {
    const count = float(axes[k].elements);
    return `{
    let wanted = begun.offset[${k}] + goal[${k}] * ${float(1 / width(k))};
    var element = f32(begun.element[${k}]) + floor(wanted);
    place.offset[${k}] = wanted - floor(wanted);
    ${
      periodic[k]
        ? `element -= ${count} * floor((element + 0.5) / ${count});`
        : `if (element < 0 || element >= ${count}) {
      walls |= select(${1 << (2 * k)}u, ${2 << (2 * k)}u, element > 0);
      place.offset[${k}] = f32(element > 0);
      element = clamp(element, 0, ${count} - 1);
      position[${k}] = (element - f32(begun.element[${k}]) + (place.offset[${k}] - begun.offset[${k}])) * ${float(width(k))};
    }`
    }
    place.element[${k}] = min(u32(element), ${axes[k].elements - 1}u);
  }`;
  };
  const coordinate = (k: number): string =>
    k < dimension
      ? `${float((min[k] - scaling.origin[k]) / scaling.length)} + (f32(start.element[${k}]) + start.offset[${k}]) * ${float(width(k))}`
      : "0";
  return `var<private> begun: Place;

// Returns the quadrature point's own position.
fn beginWalk(start: Place) -> vec3f {
  begun = start;
  place = start;
  return vec3f(${unroll(3, coordinate, ", ")});
}

fn walkTo(goal: vec3f) -> bool {
  walls = 0u;
  position = goal;
  ${unroll(dimension, along)}
  return isFinite(goal);
}`;
}

/** Two bits of kind, three of the neighbour's side, per direction two for its partner and one for reversal, then the patch. */
function packSide(side: Side): number {
  if (side.kind !== "interface") return SIDE_KINDS[side.kind];
  const directions = side.directions.reduce(
    (bits, to, k) => bits | ((to | (Number(side.reversed[k]) << 2)) << (3 * k)),
    0,
  );
  return SIDE_KINDS.interface | (side.side << 2) | (directions << 5) | (side.patch << 14);
}

function newtonWalk(layout: Layout): string {
  const { dimension, tables } = layout;
  const { space, scaling } = layout.discretisation;
  const { physicalDimension, sides } = space.domain;
  const points = tables.reals("control points", () => scaledControlPoints(space, scaling));
  const sideTable = tables.wholes("sides", () => sides.flat().map(packSide));
  const point = (local: string): string =>
    `vec3f(${unroll(3, (c) => (c < physicalDimension ? `real(${points + c}u + 3u * (${local}))` : "0"), ", ")})`;
  const homogeneous = {
    name: "sum",
    type: "vec4f",
    value: layout.weighed("local", `vec4f(${point("local")} - anchor, 1)`),
  };
  const firstFunction = (k: number): string =>
    `tables[${layout.perAxis(k, ({ axis }) => tables.wholes(axis.first))} + start.element[${k}]]`;
  const move = (k: number): string => `{
    let widths = ${layout.perAxis(k, ({ axis }) => tables.reals(axis.breaks, () => axis.breaks.slice(1).map((end, e) => end - axis.breaks[e])))};
    var element = place.element[${k}];
    var offset = place.offset[${k}] + clamp(change[${k}], -reach[${k}], reach[${k}]);
    while ((offset < 0 && element > 0u) || (offset > 1 && element + 1u < count[${k}])) {
      let next = select(element + 1u, element - 1u, offset < 0);
      let ratio = real(widths + element) / real(widths + next);
      offset = select((offset - 1) * ratio, 1 + offset * ratio, offset < 0);
      element = next;
    }
    place.element[${k}] = element;
    place.offset[${k}] = clamp(offset, select(0, margin(${2 * k}u), element == 0u),
      1 - select(0, margin(${2 * k + 1}u), element + 1u == count[${k}]));
  }`;
  return `const DIMENSION = ${dimension}u;
// A control point near the start, and the start's position from it.
var<private> anchor: vec3f;
var<private> home: vec3f;
// Per element, in each direction.
var<private> tangents: mat3x3f;

fn updateFrame() {
  ${sumAtPlace(layout, [homogeneous], true)}
  let fromAnchor = sum.xyz / sum.w;
  position = fromAnchor - home;
  ${unroll(dimension, (k) => `tangents[${k}] = (sumSlope${k}.xyz - fromAnchor * sumSlope${k}.w) / sum.w;`)}
}

// Returns the quadrature point's own position.
fn beginWalk(start: Place) -> vec3f {
  let part = start.part;
  let local = ${layout.perPatch(({ localOffset }) => localOffset)} + ${firstFunction(0)} + ${layout.size(0)} * (${firstFunction(1)} + ${layout.size(1)} * ${firstFunction(2)});
  anchor = ${point("local")};
  place = start;
  updateFrame();
  home = position;
  position = vec3f();
  return anchor + home;
}

// The least-squares step towards a displacement, with the directions where free is 0 held still.
fn solveStep(displacement: vec3f, free: vec3f) -> vec3f {
  // Gram-Schmidt, since the normal equations would square the conditioning near a singular corner.
  let a = tangents[0] * free.x;
  let inverseA = 1 / (dot(a, a) + 1e-30);
  var b = tangents[1] * free.y;
  let ab = dot(a, b) * inverseA;
  b -= ab * a;
  let inverseB = 1 / (dot(b, b) + 1e-11 * dot(tangents[1], tangents[1]) + 1e-30);
  var c = tangents[2] * free.z;
  let ac = dot(a, c) * inverseA;
  let bc = dot(b, c) * inverseB;
  c -= ac * a + bc * b;
  let z = dot(c, displacement) / (dot(c, c) + 1e-11 * dot(tangents[2], tangents[2]) + 1e-30);
  let y = dot(b, displacement) * inverseB - bc * z;
  return vec3f(dot(a, displacement) * inverseA - ab * y - ac * z, y, z);
}

fn project(vector: vec3f) -> vec3f { return tangents * solveStep(vector, vec3f(1)); }
fn sideOf(side: u32) -> u32 { return tables[${sideTable}u + 2u * DIMENSION * place.part + side]; }
fn margin(side: u32) -> f32 { return select(0, ${SEARCH.poleMargin}, (sideOf(side) & 3u) == ${SIDE_KINDS.collapsed}u); }
fn squaredLengths() -> vec3f { return vec3f(${unroll(3, (k) => `dot(tangents[${k}], tangents[${k}])`, ", ")}); }

var<private> change: vec3f;

// Finds a change that leaves through no wall. Returns the interface that it must cross first, or NONE.
fn constrainedStep(displacement: vec3f, entered: u32) -> u32 {
  let count = elementsOf(place.part);
  var free = vec3f(1);
  var poleScale = 0.0;
  var leaving = NONE;
  walls = 0u;
  for (var attempt = 0u; attempt <= DIMENSION; attempt++) {
    change = solveStep(displacement, free);
    // Straight across a pole the Newton step round it vanishes, though the way lies round it.
    let round = free * vec3f(squaredLengths() < vec3f(poleScale));
    change = select(change, select(vec3f(1e6), vec3f(-1e6), change < vec3f()), round > vec3f());
    let was = free;
    leaving = NONE;
    ${unroll(
      dimension,
      (
        k,
      ) => `if ((change[${k}] < 0 && place.element[${k}] == 0u) || (change[${k}] > 0 && place.element[${k}] + 1u == count[${k}])) {
      let side = ${2 * k}u + u32(change[${k}] > 0);
      let kind = sideOf(side) & 3u;
      if (select(place.offset[${k}], 1 - place.offset[${k}], change[${k}] > 0) <= 1.001 * margin(side)) {
        // Going straight back means that the goal lies beyond a crease, whose nearest point is on the interface.
        if (kind == ${SIDE_KINDS.interface}u && side != entered) { leaving = side; } else { free[${k}] = 0; }
        if (kind == ${SIDE_KINDS.boundary}u) { walls |= 1u << side; }
        if (kind == ${SIDE_KINDS.collapsed}u && abs(change[${k}]) > ${10 * SEARCH.poleMargin}) {
          poleScale = ${SEARCH.collapsed ** 2} * squaredLengths()[${k}];
        }
      }
    }`,
    )}
    if (all(free == was)) { break; }
  }
  return leaving;
}

// Moves to the same point in the neighbour, and returns the side by which it is entered.
fn crossSide(side: u32) -> u32 {
  let link = sideOf(side);
  let count = elementsOf(place.part);
  var moved = Place(link >> 14u, vec3u(), vec3f());
  for (var k = 0u; k < DIMENSION; k++) {
    let partner = (link >> (5u + 3u * k)) & 3u;
    let reversed = (link & (128u << (3u * k))) != 0u;
    moved.element[partner] = select(place.element[k], count[k] - 1u - place.element[k], reversed);
    moved.offset[partner] = select(place.offset[k], 1 - place.offset[k], reversed);
  }
  let entered = (link >> 2u) & 7u;
  moved.element[entered >> 1u] = (entered & 1u) * (elementsOf(moved.part)[entered >> 1u] - 1u);
  moved.offset[entered >> 1u] = f32(entered & 1u);
  place = moved;
  return entered;
}

fn takeStep(trust: f32) {
  let part = place.part;
  let count = elementsOf(part);
  let reach = trust * max(vec3f(1), ${SEARCH.reach} * vec3f(count));
  ${unroll(dimension, move)}
}

fn walkTo(goal: vec3f) -> bool {
  if (!isFinite(goal)) { return false; }
  var trust = 1.0;
  var before = LARGEST;
  var entered = NONE;
  var remaining = 0.0;
  for (var iteration = 0u; iteration < ${SEARCH.iterations}u; iteration++) {
    let displacement = goal - position;
    let distance = dot(displacement, displacement);
    if (entered == NONE && distance > before) { trust /= 2; }
    before = distance;
    let leaving = constrainedStep(displacement, entered);
    entered = NONE;
    if (leaving != NONE) {
      entered = crossSide(leaving);
    } else {
      let lengths = squaredLengths();
      let moved = tangents * change;
      remaining = dot(moved, moved) / max(lengths.x, max(lengths.y, lengths.z));
      takeStep(trust);
      if (remaining < ${float(TOLERANCE ** 2)} && dot(abs(change), vec3f(1)) < 0.01) {
        position += moved;
        return true;
      }
    }
    updateFrame();
  }
  return remaining < ${float(SEARCH.nearEnough ** 2)} || walls != 0u || ${dimension < physicalDimension};
}`;
}
