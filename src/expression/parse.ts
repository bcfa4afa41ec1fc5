import { InputError } from "../errors.ts";
import { quote } from "../formats/numbers.ts";
import { LIMITS } from "../limits.ts";
import { binary, conditional, number, unary } from "./build.ts";
import { FUNCTIONS, isFunctionName } from "./functions.ts";
import { listNames, suggestion } from "./names.ts";
import { HASH, isComparison, mix } from "./operators.ts";
import { Symbols } from "./symbols.ts";
import { type Token, tokenise } from "./tokens.ts";
import type { BinaryOperator, Expression } from "./tree.ts";

/** From the loosest binding to the tightest. Signs and powers bind tighter still. */
const LEVELS: string[][] = [["||"], ["&&"], ["<", "<=", ">", ">=", "==", "!="], ["+", "-"], ["*", "/"]];

function fault(reason: string, { offset }: Token): InputError {
  return new InputError(reason, { offset });
}

class Parser {
  readonly #tokens: Token[];
  readonly #symbols: Symbols;
  #stream = 0;
  #at = 0;
  #depth = 0;

  constructor(text: string, symbols: Symbols, seed: string) {
    this.#tokens = tokenise(text);
    this.#symbols = symbols;
    for (let i = 0; i < seed.length; i++) this.#stream = mix(this.#stream ^ seed.charCodeAt(i));
  }

  parse(): Expression {
    if (this.#next.kind === "end") throw fault("The expression is empty. Write 0 for none.", this.#next);
    const expression = this.#conditional();
    if (this.#at < this.#tokens.length - 1) throw this.#unexpected("an operator");
    return expression;
  }

  get #next(): Token {
    return this.#tokens[this.#at];
  }

  #accept(symbol: string): boolean {
    const found = this.#next.kind === "symbol" && this.#next.text === symbol;
    if (found) this.#at++;
    return found;
  }

  #nested(parse: () => Expression): Expression {
    if (++this.#depth > LIMITS.nesting) {
      throw fault(`The expression is nested more than ${LIMITS.nesting} deep. Write it flatter.`, this.#next);
    }
    const expression = parse();
    this.#depth--;
    return expression;
  }

  #conditional(): Expression {
    const cases: [Expression, Expression][] = [];
    let last = this.#level(0);
    while (this.#accept("?")) {
      cases.push([last, this.#nested(() => this.#conditional())]);
      if (!this.#accept(":")) throw this.#unexpected('the ":" of condition ? a : b');
      last = this.#level(0);
    }
    return cases.reduceRight((otherwise, [condition, then]) => conditional(condition, then, otherwise), last);
  }

  #level(level: number): Expression {
    if (level === LEVELS.length) return this.#signed();
    let left = this.#level(level + 1);
    for (let count = 0; LEVELS[level].includes(this.#next.text); count++) {
      const token = this.#tokens[this.#at++];
      if (count > 0 && isComparison(token.text)) {
        throw fault("Comparisons cannot be chained. For a < x < b write a < x && x < b.", token);
      }
      left = binary(token.text as BinaryOperator, left, this.#level(level + 1));
    }
    return left;
  }

  #signed(): Expression {
    const operand = () => this.#nested(() => this.#signed());
    if (this.#accept("-")) return unary("negate", operand());
    if (this.#accept("!")) return unary("not", operand());
    if (this.#accept("+")) return operand();
    const base = this.#primary();
    if (this.#next.kind === "superscript") return binary("^", base, number(Number(this.#tokens[this.#at++].text)));
    return this.#accept("^") ? binary("^", base, operand()) : base;
  }

  #primary(): Expression {
    const token = this.#next;
    if (this.#accept("(")) {
      const inner = this.#nested(() => this.#conditional());
      this.#close(token);
      return inner;
    }
    if (token.kind !== "number" && token.kind !== "name") throw this.#unexpected('a number, a name or "("');
    this.#at++;
    if (token.kind === "number") return this.#number(token);
    const meaning = this.#symbols.find(token.text);
    if (typeof meaning === "string") throw fault(meaning, token);
    if (meaning) return meaning;
    if (this.#accept("(")) return this.#call(token);
    throw fault(this.#symbols.explain(token.text), token);
  }

  #number(token: Token): Expression {
    const [, factor, letter, rest] = /^(\d+)([dD])(\D\d+)$/.exec(token.source) ?? [];
    if (letter && factor !== "1" && this.#symbols.find(letter)) {
      const readings = `Write ${token.text} for the number, or ${factor}*${letter}${rest} for the product.`;
      throw fault(`${quote(token.source)} is ambiguous, since ${letter} is also a name. ${readings}`, token);
    }
    return number(Number(token.text));
  }

  #close(opening: Token): void {
    if (this.#next.kind === "end") throw fault('This "(" is never closed. Add a ")".', opening);
    if (!this.#accept(")")) throw this.#unexpected('an operator or ")"');
  }

  #call(name: Token): Expression {
    if (!isFunctionName(name.text)) {
      const known = [...FUNCTIONS.keys(), "random"];
      const cure = suggestion(name.text, known, 0.4) || ` The functions include ${listNames(known)}.`;
      throw fault(`Unknown function ${quote(name.text)}.${cure}`, name);
    }
    const opening = this.#tokens[this.#at - 1];
    const operands: Expression[] = [];
    let decimalComma: InputError | undefined;
    if (this.#next.text !== ")") {
      do {
        operands.push(this.#nested(() => this.#conditional()));
        decimalComma ??= this.#decimalComma();
      } while (this.#accept(","));
    }
    this.#close(opening);

    const known = FUNCTIONS.get(name.text);
    const [least, most] = known?.arity ?? [0, 0];
    // max(u, 0,5) has a valid number of arguments, but hardly the intended one.
    const suspect = operands.length > least && operands.some((operand) => operand.kind !== "number");
    if (decimalComma && (suspect || operands.length > most)) throw decimalComma;
    if (operands.length < least || operands.length > most) {
      const count = least === most ? least : most === Infinity ? `${least} or more` : `${least} or ${most}`;
      throw fault(`${name.text} takes ${count} argument${most === 1 ? "" : "s"}, not ${operands.length}.`, name);
    }
    if (known) return known.build(operands);
    this.#stream = mix((this.#stream + HASH.offset) | 0);
    return { kind: "random", stream: this.#stream };
  }

  /** The fault to raise if the next token is a comma that has a digit on each side. */
  #decimalComma(): InputError | undefined {
    const [before, comma, after] = [-1, 0, 1].map((step) => this.#tokens[this.#at + step]);
    if (comma.text !== "," || before?.kind !== "number" || after.kind !== "number") return undefined;
    if (!/^\d+$/.test(before.source) || before.offset + before.source.length + 1 !== after.offset) return undefined;
    const written = quote(`${before.source},${after.source}`);
    const cure = "Write decimals with a point (0.5), no commas within a number, and a space between arguments.";
    return fault(`${written} has a decimal comma. ${cure}`, comma);
  }

  #unexpected(wanted: string): InputError {
    const token = this.#next;
    const before = this.#tokens[this.#at - 1];
    if (token.kind === "end") return fault(`The expression ends where ${wanted} should follow.`, token);
    if (token.kind === "name" && /^(and|or)$/i.test(token.text))
      return fault('Write "&&" for and, "||" for or.', token);
    if (token.kind === "name" || token.kind === "number" || token.text === "(") {
      const between = `${quote(before.source)} and ${quote(token.source)}`;
      const product = quote(`${before.source}*${token.source}`);
      return fault(`An operator is missing between ${between}. For a product write ${product}.`, token);
    }
    return this.#decimalComma() ?? fault(`Expected ${wanted}, but found ${quote(token.source)}.`, token);
  }
}

/** Expressions that are parsed with different `seed`s draw independent values from `random()`. */
export function parseExpression(text: string, symbols = new Symbols(), seed = ""): Expression {
  if (text.length > LIMITS.expressionLength) {
    const reason = `The expression has ${text.length} characters, and the limit is ${LIMITS.expressionLength}.`;
    throw new InputError(reason, { offset: LIMITS.expressionLength });
  }
  return new Parser(text, symbols, seed).parse();
}
