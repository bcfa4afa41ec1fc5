import { parseXml, XmlElement, XmlError } from "@rgrove/parse-xml";
import { InputError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { checkNodeCount } from "./budget.ts";
import { lineAt, locate } from "./locate.ts";
import { parseNumbers, quote } from "./numbers.ts";

/** Tags, attributes and entities. A patch takes about 30. */
const MOST_ITEMS = 128 * LIMITS.patches;

const COMMENT_OR_DECLARATION = /<!--[^]*?(?:-->|$)|<\?xml\s[^<>]*>/g;
const BARE_AMPERSAND = /&(?!#?\w+;)/g;

/** An element of a G+Smo file, which knows its line. */
export class XmlNode {
  readonly #element: XmlElement;
  readonly #source: string;

  constructor(element: XmlElement, source: string) {
    this.#element = element;
    this.#source = source;
  }

  get name(): string {
    return this.#element.name;
  }

  attribute(name: string): string | undefined {
    return this.#element.attributes[name];
  }

  children(name?: string): XmlNode[] {
    return this.#element.children
      .filter((child) => child instanceof XmlElement)
      .filter((child) => name === undefined || child.name === name)
      .map((child) => new XmlNode(child, this.#source));
  }

  /** The one child of that name. */
  child(name: string): XmlNode {
    const found = this.children(name);
    if (found.length !== 1) throw this.error(`<${this.name}> needs one <${name}>, but has ${found.length}.`);
    return found[0];
  }

  error(reason: string): InputError {
    return new InputError(reason, { line: this.#line() });
  }

  /** Runs `read`, and puts its errors on this element's line. */
  locate<T>(read: () => T): T {
    return locate(() => ({ line: this.#line() }), read);
  }

  /** The content, as text or as base64 doubles. */
  numbers(limit: number): number[] {
    if (this.children().length > 0) throw this.error(`<${this.name}> must hold numbers and no other elements.`);
    const text = this.#element.text;
    const format = this.attribute("format")?.trim() ?? "ASCII";
    switch (format.toLowerCase()) {
      case "ascii":
        return parseNumbers(text, limit, (offset) => this.#contentLine() + lineAt(text, offset) - 1);
      case "b64float64":
        return this.locate(() => decodeDoubles(text, limit));
      default:
        throw this.error(`The number format ${quote(format)} is not supported. Use ASCII or B64Float64.`);
    }
  }

  #line(): number {
    return lineAt(this.#source, this.#element.start);
  }

  #contentLine(): number {
    return lineAt(this.#source, this.#element.children[0].start);
  }
}

function decodeDoubles(base64: string, limit: number): number[] {
  let binary: string;
  try {
    binary = atob(base64);
  } catch {
    throw new InputError("The content is marked B64Float64, but is not base64.");
  }
  if (binary.length % 8 !== 0) throw new InputError("The base64 content is not a whole number of doubles.");
  if (binary.length > 8 * limit) throw new InputError(`There are too many numbers here: at most ${limit} fit.`);
  const view = new DataView(new ArrayBuffer(binary.length));
  for (let i = 0; i < binary.length; i++) view.setUint8(i, binary.charCodeAt(i));
  const values = Array.from({ length: binary.length / 8 }, (_, i) => view.getFloat64(8 * i, true));
  if (!values.every(Number.isFinite)) throw new InputError("The base64 content holds a number that is not finite.");
  return values;
}

/** The root element. G+Smo's own parser is lenient, so its files have misplaced declarations, `--` in comments and `&&`. */
export function readXml(text: string): XmlNode {
  checkNodeCount(text, "<=&", MOST_ITEMS);
  const source = text
    .replace(COMMENT_OR_DECLARATION, (skipped) => " " + "\n".repeat(lineAt(skipped, skipped.length) - 1))
    .replace(BARE_AMPERSAND, "&amp;");
  try {
    return new XmlNode(parseXml(source, { includeOffsets: true }).root!, source);
  } catch (error) {
    if (error instanceof XmlError) {
      const cause = error.message.split(" (line ")[0].slice(0, 200);
      throw new InputError(`The XML is not well formed. ${cause}.`, { line: error.line });
    }
    if (error instanceof RangeError) throw new InputError("The XML is nested too deeply.");
    throw error;
  }
}
