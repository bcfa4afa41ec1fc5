// What `info` prints for people.
import type { DomainDescription, ProblemDescription } from "../host/index.ts";
import { formatCount, formatNumber, formatPoint, formatTable } from "./format.ts";

const MEASURES = ["count", "length", "area", "volume"];
const LISTED_SIDES = 8;

function formatJacobian({ sign, min, max, vanishes, worst }: DomainDescription["patches"][number]["jacobian"]): string {
  const zero = {
    nowhere: "",
    boundary: "vanishes on the boundary",
    interior: `${min < 0 ? "changes sign" : "vanishes"} near ${formatPoint(worst.position)}`,
  };
  const range = `${formatNumber(min, 3)} to ${formatNumber(max, 3)}`;
  return [range, sign === -1 && "left-handed", zero[vanishes]].filter(Boolean).join(", ");
}

function formatSides(sides: string[]): string {
  const rest = sides.length - LISTED_SIDES;
  return sides.slice(0, LISTED_SIDES).join(" ") + (rest > 0 ? ` and ${rest} more` : "");
}

function section(heading: string[], rows: string[][]): string[] {
  return rows.length > 0 ? [formatTable([heading, ...rows])] : [];
}

export function formatDescription({ dofs, degrees, elements, geometry }: ProblemDescription): string {
  const { dimension, physicalDimension, measure, units, patches, boundaries, collapsed } = geometry;
  const kind =
    dimension === 2 && physicalDimension === 2 ? "planar domain" : ["curve", "surface", "volume"][dimension - 1];
  const overview = [
    ["geometry", `${kind} in ${physicalDimension}D, ${formatCount(patches.length, "patch", "patches")}`],
    [MEASURES[dimension], formatNumber(measure, 10)],
    ...(units ? [["units", units]] : []),
    [
      "mesh",
      `degree ${degrees.join(" x ")}, ${patches.length > 1 ? "up to " : ""}${elements.join(" x ")} elements${patches.length > 1 ? " a patch" : ""}`,
    ],
    ["unknowns", `${dofs} per species`],
    ...(collapsed.length > 0 ? [["collapsed sides", formatSides(collapsed)]] : []),
    ...(boundaries.length === 0 ? [["boundaries", "none"]] : []),
  ];
  const patchRows = patches.map((patch, i) => [
    String(i),
    patch.degrees.join(" x ") + (patch.rational ? ", rational" : ""),
    patch.controlPoints.join(" x "),
    formatNumber(patch.measure),
    formatJacobian(patch.jacobian),
  ]);
  const joints = (list: DomainDescription["interfaces"]): string[][] =>
    list.map(({ sides, reversed, swapped }) => [
      sides.join(" with "),
      [reversed && "reversed", swapped && "swapped"].filter(Boolean).join(", ") || "aligned",
    ]);
  return [
    formatTable(overview),
    ...section(["patch", "degree", "control points", MEASURES[dimension], "Jacobian"], patchRows),
    ...section(["interface (patch:side)", "orientation"], joints(geometry.interfaces)),
    ...section(["seam (patch:side)", "orientation"], joints(geometry.seams)),
    ...section(
      ["boundary", MEASURES[dimension - 1], "patch:side"],
      boundaries.map(({ name, measure, sides }) => [name, formatNumber(measure), formatSides(sides)]),
    ),
  ].join("\n\n");
}
