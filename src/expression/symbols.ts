import { quote } from "../formats/numbers.ts";
import { number } from "./build.ts";
import { isFunctionName } from "./functions.ts";
import { listNames, normalName, speltName, suggestion } from "./names.ts";
import type { Expression } from "./tree.ts";

/** What each name stands for. A string says why the name cannot be used here. */
export type SymbolEntries = Iterable<readonly [string, Expression | string]>;

const LONGEST_PRODUCT = 32;

/** The names that an expression may use, besides `pi` and the functions. */
export class Symbols {
  readonly #exact = new Map<string, Expression | string>([["pi", number(Math.PI)]]);
  readonly #spelt = new Map(this.#exact);

  constructor(entries: SymbolEntries = []) {
    for (const [name, meaning] of entries) {
      this.#exact.set(normalName(name), meaning);
      this.#spelt.set(speltName(name), meaning);
    }
  }

  find(name: string): Expression | string | undefined {
    return this.#exact.get(normalName(name)) ?? this.#spelt.get(speltName(name));
  }

  /** The message for a name that `find` does not know. */
  explain(name: string): string {
    if (isFunctionName(name)) return `${name} is a function, so its arguments go in brackets: ${name}(...).`;
    const unknown = `Unknown symbol ${quote(name)}.`;
    if (name === "e") return `${unknown} Write exp(a) for e^a, or define it under "parameters".`;
    const usable = [...this.#exact].filter(([, meaning]) => typeof meaning !== "string").map(([key]) => key);
    const factors = this.#factors(name);
    if (factors) return `${unknown} For a product write ${factors.join("*")}.${suggestion(name, usable, 0.34)}`;
    return unknown + (suggestion(name, usable) || ` The names known here are ${listNames(usable)}.`);
  }

  /** Known names that spell `name` when run together. */
  #factors(name: string): string[] | undefined {
    if (name.length > LONGEST_PRODUCT) return undefined;
    const upTo: (string[] | undefined)[] = [[]];
    for (let end = 1; end <= name.length; end++) {
      const start = upTo.findIndex((before, i) => before && typeof this.find(name.slice(i, end)) === "object");
      upTo.push(start < 0 ? undefined : [...upTo[start]!, name.slice(start, end)]);
    }
    return upTo[name.length];
  }
}
