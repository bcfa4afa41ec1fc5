import { InputError } from "../errors.ts";
import type { PatchesInput, PatchInput } from "../geometry/types.ts";
import { LIMITS } from "../limits.ts";
import { Budget, checkPatchCount } from "./budget.ts";
import { nonBlankLines, type Line } from "./locate.ts";
import { checkLength, parseNumbers, quote } from "./numbers.ts";
import { Topology, type NumberedSide } from "./topology.ts";

interface Header {
  dimension: number;
  physicalDimension: number;
  patches: number;
  interfaces: number;
  subdomains: number;
}

/** The data lines of a file, one after another. */
class Lines {
  readonly #lines: Iterator<Line, undefined>;
  readonly #ahead: Line[] = [];
  /** The number of the line last taken. */
  number = 1;

  constructor(text: string) {
    this.#lines = nonBlankLines(text);
  }

  peek(skip = 0): string | undefined {
    while (this.#ahead.length <= skip) {
      const line = this.#lines.next().value;
      if (!line) return undefined;
      const text = line.text.trimStart();
      if (!text.startsWith("#")) this.#ahead.push({ text, number: line.number });
    }
    return this.#ahead[skip].text;
  }

  take(what: string): string {
    const text = this.peek();
    if (text === undefined) throw new InputError(`The file ends here, before the ${what}.`);
    this.number = this.#ahead.shift()!.number;
    return text;
  }

  upTo(limit: number, what: string): number[] {
    return parseNumbers(this.take(what).split("#", 1)[0], limit, () => this.number);
  }

  exactly(count: number, what: string): number[] {
    const values = this.upTo(LIMITS.controlPoints, what);
    checkLength(values, count, what);
    return values;
  }
}

/** GeoPDEs text, versions 0.6 to 2.1. */
export function readGeoPdes(text: string): PatchesInput {
  // The header alone does not tell the version, so keep the reading that the rest of the file fits.
  const faults: InputError[] = [];
  for (const header of possibleHeaders(text)) {
    const lines = new Lines(text);
    lines.take("header");
    try {
      return readBody(lines, header);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(error.within({ line: lines.number }));
    }
  }
  throw faults.reduce((furthest, fault) => (fault.place.line! > furthest.place.line! ? fault : furthest));
}

function possibleHeaders(text: string): Header[] {
  const lines = new Lines(text);
  const values = lines.upTo(5, "header");
  const [dimension, ...rest] = values;
  const header = ([physicalDimension, patches = 1, interfaces = 0, subdomains = 0]: number[]): Header => ({
    dimension,
    physicalDimension,
    patches,
    interfaces,
    subdomains,
  });
  // Version 1.0 put the physical dimension second.
  const recent = rest[0] >= dimension && rest[0] <= 3 ? [header(rest)] : [];
  const early = values.length < 5 ? [header([dimension, ...rest])] : [];
  const major = /#[ \t]*nurbs[ \t]+(?:mesh|geometry)[ \t]+v\.?[ \t]*(\d)/i.exec(text)?.[1];
  const stated = major === undefined ? [] : major === "0" ? early : recent;
  const headers = stated.length > 0 ? stated : [...recent, ...early];
  if (headers.length === 0) {
    throw new InputError(`The physical dimension must be from ${dimension} to 3, not ${rest[0]}.`, {
      line: lines.number,
    });
  }
  return headers;
}

function readBody(lines: Lines, header: Header): PatchesInput {
  checkPatchCount(header.patches);
  if (header.patches < 1) throw new InputError("The header declares no patches.");
  const budget = new Budget();
  const patches = Array.from({ length: header.patches }, () => readPatch(lines, header, budget));
  const topology = new Topology(
    patches,
    patches.map((_, i) => i + 1),
  );
  for (let i = 0; i < header.interfaces; i++) readInterface(lines, header.dimension, topology);
  for (let i = 0; i < header.subdomains; i++) {
    lines.take("name of a subdomain");
    lines.upTo(LIMITS.patches, "patches of a subdomain");
  }
  if (lines.peek() !== undefined) {
    readBoundaries(lines, topology);
  } else if (patches.length === 1) {
    for (let side = 1; side <= 2 * header.dimension; side++) topology.nameBoundary(`${side}`, [[0, side]]);
  }
  return topology.toInput();
}

function isIntegers(line: string | undefined, count: number): boolean {
  const tokens = line
    ?.split("#", 1)[0]
    .trim()
    .split(/\s+/, count + 1);
  return tokens?.length === count && tokens.every((token) => /^[+−-]?\d+$/.test(token));
}

function readPatch(lines: Lines, { dimension, physicalDimension }: Header, budget: Budget): PatchInput {
  if (/[^\d\s.+eE-]/.test(lines.peek()?.split("#", 1)[0] ?? "")) lines.take("name of a patch");
  const degrees = lines.exactly(dimension, "degrees");
  const counts = lines.exactly(dimension, "counts of control points");
  const size = budget.addPatch(degrees, counts);
  const knots = counts.map((count, k) => lines.exactly(count + degrees[k] + 1, "knots"));
  const weighted = ["x", "y", "z"]
    .slice(0, physicalDimension)
    .map((axis) => lines.exactly(size, `${axis} coordinates`));
  const weights = lines.exactly(size, "weights");
  const points = weights.map((weight, i) => {
    const point = weighted.map((row) => row[i] / weight);
    if (weight > 0 && point.every(Number.isFinite)) return point;
    throw new InputError(`Weights must be positive, and large enough to divide by, but one is ${weight}.`);
  });
  return { degrees, knots, points, weights };
}

function readSide(lines: Lines, topology: Topology): NumberedSide {
  const [patch, side] = lines.exactly(2, "numbers of a patch and its side");
  return topology.side(patch, side);
}

function readInterface(lines: Lines, dimension: number, topology: Topology): void {
  if (!isIntegers(lines.peek(), 2)) lines.take("interfaces that the header declares");
  topology.checkInterface(readSide(lines, topology), readSide(lines, topology));
  // The orientation is found from the geometry. Curves have none, and their files may leave the line out.
  if (dimension > 1 || isIntegers(lines.peek(), 1)) lines.exactly(dimension === 3 ? 3 : 1, "orientation flags");
}

/** Each goes by its number, as in GeoPDEs scripts, and by its name. */
function readBoundaries(lines: Lines, topology: Topology): void {
  for (let number = 1; lines.peek() !== undefined; number++) {
    const unnamed = isIntegers(lines.peek(), 1) && isIntegers(lines.peek(1), 2);
    const name = unnamed ? `${number}` : lines.take("name of a boundary").replace(/\s+/g, " ");
    if (/^[1-9]\d*$/.test(name) && name !== `${number}`) {
      throw new InputError(`Boundary ${number} is named ${quote(name)}, which is another's number. Rename it.`);
    }
    const [count] = lines.exactly(1, `count of the sides of the boundary ${quote(name)}`);
    if (!Number.isInteger(count) || count < 0 || count > 6 * LIMITS.patches) {
      throw new InputError(`A boundary has from 0 to ${6 * LIMITS.patches} sides, not ${count}.`);
    }
    const sides = Array.from({ length: count }, () => readSide(lines, topology));
    for (const key of new Set([`${number}`, name])) topology.nameBoundary(key, sides);
  }
}
