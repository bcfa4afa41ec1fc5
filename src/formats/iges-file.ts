import { InputError } from "../errors.ts";
import { locate, nonBlankLines, type Line } from "./locate.ts";
import { parseInteger, parseNumber, quote } from "./numbers.ts";

const RECORD = 80;
const DATA_COLUMNS = 72;
const PARAMETER_COLUMNS = 64;

/** By the units flag of the global section. Flag 3 defers to the name beside it. */
const UNITS = [undefined, "in", "mm", undefined, "ft", "mi", "m", "km", "mil", "µm", "cm", "µin"];

export interface Entity {
  type: number;
  form: number;
  /** The sequence number of its first directory record, by which other entities point to it. */
  pointer: number;
  /** Points to an entity 124, or is 0. */
  transform: number;
  line: number;
  firstRecord: number;
  records: number;
}

export function entityError({ type, pointer, line }: Entity, reason: string): InputError {
  return new InputError(`Entity ${type} (D${pointer}) ${reason}`, { line });
}

/** The sections of an IGES file: its directory, its units, and each entity's parameters on demand. */
export class IgesFile {
  readonly entities: Entity[];
  readonly units: string | undefined;
  readonly #records: Line[];
  readonly #separator: string;
  readonly #terminator: string;
  /** Entities may share others, so a small file could otherwise ask for work without end. */
  #recordsLeft: number;

  constructor(text: string) {
    const { G, D, P } = splitSections(text);
    const global = G.map((record) => record.text).join("");
    const [, separator = ",", terminator = ";"] = /^ *(?:1H(.))?. *(?:1H(.))?/.exec(global) ?? [];
    this.#separator = separator;
    this.#terminator = terminator;
    this.units = locate(
      () => ({ line: G[0]?.number }),
      () => describeUnits(globalFields(global, separator, terminator)),
    );
    if (D.length % 2 !== 0) throw new InputError("The directory lacks a record.", { line: D.at(-1)!.number });
    this.entities = Array.from({ length: D.length / 2 }, (_, i) => readEntry(D[2 * i], D[2 * i + 1], 2 * i + 1));
    this.#records = P;
    this.#recordsLeft = 8 * P.length + 100_000;
  }

  /** The entity that a parameter of `owner` points to. */
  follow(owner: Entity, pointer: number): Entity {
    const entity: Entity | undefined = this.entities[(pointer - 1) / 2];
    if (!entity) throw entityError(owner, `points to D${pointer}, where no entity starts.`);
    return entity;
  }

  /** The numbers after the entity's type, of which there must be `atLeast`. */
  parameters(entity: Entity, atLeast: number): number[] {
    const { firstRecord, records } = entity;
    if (firstRecord < 1 || records < 1 || firstRecord + records - 1 > this.#records.length) {
      throw entityError(entity, "has parameters outside the parameter section. The file is damaged or cut short.");
    }
    if ((this.#recordsLeft -= records) < 0) throw entityError(entity, "is referred to more often than the limit.");
    const values: number[] = [];
    let token = "";
    for (let i = 0; i < records; i++) {
      const { text, number } = this.#records[firstRecord - 1 + i];
      // Some writers let a delimiter spill into the blank column 65.
      const spills = text[PARAMETER_COLUMNS] === this.#separator || text[PARAMETER_COLUMNS] === this.#terminator;
      const [data, afterEnd] = text.slice(0, PARAMETER_COLUMNS + Number(spills)).split(this.#terminator);
      const tokens = data.split(this.#separator);
      tokens[0] = token + tokens[0];
      if (afterEnd === undefined) token = tokens.pop()!.trim();
      locate(
        () => ({ line: number }),
        () => tokens.forEach((field) => values.push(field.trim() ? parseNumber(field) : 0)),
      );
      if (afterEnd === undefined) continue;
      if (values.shift() !== entity.type) throw entityError(entity, "points to the parameters of another entity.");
      if (values.length < atLeast) throw entityError(entity, "has too few parameters.");
      return values;
    }
    throw entityError(entity, `has parameters that do not end in ${quote(this.#terminator)}.`);
  }
}

function* records(text: string): Generator<Line> {
  for (const line of nonBlankLines(text)) {
    if (line.text.length > RECORD && line.text.length % RECORD === 0) {
      // Fixed-length records need no line ends.
      for (let at = 0; at < line.text.length; at += RECORD) yield { ...line, text: line.text.slice(at, at + RECORD) };
    } else if (line.text.length < RECORD) {
      // Columns and string lengths count bytes, so a character of UTF-8 takes several.
      const widen = (character: string): string => "?".repeat(new TextEncoder().encode(character).length);
      yield { ...line, text: line.text.replace(/\P{ASCII}/gu, widen) };
    } else {
      yield line;
    }
  }
}

function splitSections(text: string): Record<"G" | "D" | "P", Line[]> {
  const sections: Record<string, Line[]> = { G: [], D: [], P: [] };
  for (const { text: record, number } of records(text)) {
    // The start section is free text, which people edit without minding the columns.
    if (sections.G.length === 0 && !/G[ 0]{6}1$/.test(record)) continue;
    const letter = record.charAt(DATA_COLUMNS);
    if (letter === "T") return { G: sections.G, D: sections.D, P: sections.P };
    const section: Line[] | undefined = sections[letter];
    if (!section) {
      throw new InputError("An IGES record has 80 columns, with G, D, P or T in column 73.", { line: number });
    }
    if (Number(record.slice(DATA_COLUMNS + 1)) !== section.length + 1) {
      throw new InputError(`Record ${letter}${section.length + 1} should come here.`, { line: number });
    }
    section.push({ text: record.slice(0, DATA_COLUMNS), number });
  }
  throw new InputError("The IGES file is cut short: it has no terminate (T) record.");
}

/** As far as the name of the units. A string is its length, an H and then any characters, delimiters included. */
function globalFields(global: string, separator: string, terminator: string): string[] {
  const fields: string[] = [];
  const stringStart = / *(\d+)H/y;
  for (let at = 0; at < global.length && fields.length < 15; at++) {
    stringStart.lastIndex = at;
    const length = stringStart.exec(global)?.[1];
    const start = length ? stringStart.lastIndex : at;
    at = start + Number(length ?? 0);
    const stringEnd = at;
    while (at < global.length && global[at] !== separator && global[at] !== terminator) at++;
    fields.push(global.slice(start, length ? stringEnd : at).trim());
    if (global[at] === terminator) break;
  }
  return fields;
}

function describeUnits(fields: string[]): string | undefined {
  const [scaleField, flag, name] = fields.slice(12);
  const unit = (flag ? UNITS[parseInteger(flag, "The units flag")] : undefined) ?? (name?.toLowerCase() || undefined);
  // A scale of 0.125 means that one unit of the model is eight of the real world.
  const scale = scaleField ? parseNumber(scaleField) : 1;
  return unit && scale > 0 && scale !== 1 ? `${1 / scale} ${unit}` : unit;
}

function readEntry(first: Line, second: Line, pointer: number): Entity {
  const field = ({ text, number }: Line, position: number): number =>
    locate(
      () => ({ line: number }),
      () => parseInteger(text.slice(8 * position - 8, 8 * position).trim() || "0", `Directory field ${position}`),
    );
  if (field(first, 1) !== field(second, 1)) {
    throw new InputError("The two directory records of an entity give different types.", { line: first.number });
  }
  return {
    type: field(first, 1),
    form: field(second, 5),
    pointer,
    transform: field(first, 7),
    line: first.number,
    firstRecord: field(first, 2),
    records: field(second, 4),
  };
}
