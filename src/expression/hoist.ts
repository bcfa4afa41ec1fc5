import { binary, isNumber, number, substitute, unary, withOperands } from "./build.ts";
import { evaluateTape } from "./evaluate.ts";
import { isComparison } from "./operators.ts";
import { fold, Tape } from "./tape.ts";
import type { Expression } from "./tree.ts";

/** A value as host + device. The number 0 stands for a part that is absent. */
interface Parts {
  /** Evaluated in f64, at the origin and the reference time. */
  host: Expression;
  device: Expression;
  /** The best way for the device to get the whole value. */
  whole: Expression;
  /** Whether `host` carries the origin or the reference time, which may be large and cancel later. */
  shifted: boolean;
  readsSpecies?: boolean;
}

const ZERO = number(0);
const hasHost = (parts: Parts): boolean => !isNumber(parts.host, 0);
const hostOnly = (parts: Parts): boolean => parts.device === ZERO;
const deviceOnly = (whole: Expression): Parts => ({ host: ZERO, device: whole, whole, shifted: false });

function combine(operator: "+" | "-", a: Expression, b: Expression): Expression {
  return operator === "-" && isNumber(a, 0) ? unary("negate", b) : binary(operator, a, b);
}

/**
 * Moves to the host, and so to f64, whatever reads only the parameters, the origin and a reference time. That keeps
 * f32 accurate far from the origin and at late times, and lets parameters change without a new shader.
 */
export class HostConstants {
  readonly #origin: number[];
  readonly #tape = new Tape();
  /** From a position on the tape to its slot. */
  readonly #slots = new Map<number, number>();
  /** Host values that may get a slot. Only those left in a finished tree do. */
  readonly #candidates: Expression[] = [];
  #values = new Float64Array(0);

  constructor(origin: number[]) {
    this.#origin = [...origin];
  }

  /** The number of slots so far. */
  get count(): number {
    return this.#slots.size;
  }

  /** In the result a coordinate is x - origin, the time is t - reference time, and parameter `i` is slot `i`. */
  split(expression: Expression): Expression {
    const [{ whole }] = fold<Parts>([expression], (node, operands) => ({
      ...this.#parts(node, operands),
      readsSpecies: node.kind === "species" || operands.some((operand) => operand.readsSpecies),
    }));
    const result = substitute(whole, (variable) => {
      if (variable.kind !== "parameter") return variable;
      const position = this.#tape.add(this.#candidates[variable.index]);
      if (!this.#slots.has(position)) this.#slots.set(position, this.#slots.size);
      return { kind: "parameter", index: this.#slots.get(position)! };
    });
    this.#candidates.length = 0;
    return result;
  }

  /** Writes slot `i` to `out[offset + i]`, for the reference time `time`. */
  evaluate(parameters: ArrayLike<number>, time: number, out: Float32Array | Float64Array, offset: number): void {
    if (this.#values.length < this.#tape.nodes.length) this.#values = new Float64Array(this.#tape.nodes.length);
    evaluateTape(this.#tape, { position: this.#origin, time, parameters }, this.#values);
    for (const [position, slot] of this.#slots) out[offset + slot] = this.#values[position];
  }

  #upload(host: Expression): Expression {
    return host.kind === "number" ? host : { kind: "parameter", index: this.#candidates.push(host) - 1 };
  }

  #sum(host: Expression, device: Expression): Expression {
    return binary("+", this.#upload(host), device);
  }

  #shifted(host: Expression, device: Expression, whole = this.#sum(host, device)): Parts {
    return { host, device, whole, shifted: true };
  }

  #parts(node: Expression, operands: Parts[]): Parts {
    if (node.kind === "time" || (node.kind === "coordinate" && this.#origin[node.axis])) {
      return this.#shifted(node, node);
    }
    if (node.kind === "number" || node.kind === "parameter" || (operands.length > 0 && operands.every(hostOnly))) {
      const hosts = operands.map(({ host }) => host);
      const host = withOperands(node, hosts);
      return { host, device: ZERO, whole: this.#upload(host), shifted: false };
    }
    const wholes = operands.map(({ whole }) => whole);
    const asWritten = withOperands(node, wholes);
    const [a, b] = operands;
    if (node.kind === "binary" && (node.operator === "+" || node.operator === "-")) {
      return this.#addition(node.operator, a, b, asWritten);
    }
    if (!operands.some(({ shifted }) => shifted)) return deviceOnly(asWritten);
    if (node.kind === "unary") return this.#unary(node, a, asWritten);
    return node.kind === "binary" ? this.#binary(node, a, b, asWritten) : deviceOnly(asWritten);
  }

  #addition(operator: "+" | "-", a: Parts, b: Parts, asWritten: Expression): Parts {
    const shifted = a.shifted || b.shifted;
    // A difference such as 1 - u must keep its exact zero, so it is never taken apart.
    if (!shifted && (a.readsSpecies || b.readsSpecies)) return deviceOnly(asWritten);
    const host = combine(operator, a.host, b.host);
    const device = combine(operator, a.device, b.device);
    const mayCancel = shifted && hasHost(a) && hasHost(b);
    return { host, device, whole: mayCancel ? this.#sum(host, device) : asWritten, shifted };
  }

  #unary({ operator }: Expression & { kind: "unary" }, a: Parts, asWritten: Expression): Parts {
    if (operator === "negate") return this.#shifted(unary(operator, a.host), unary(operator, a.device), asWritten);
    if (operator === "sin" || operator === "cos" || operator === "tan") {
      const phase = binary("atan2", unary("sin", a.host), unary("cos", a.host));
      return deviceOnly(unary(operator, this.#sum(phase, a.device)));
    }
    if (operator === "floor" || operator === "ceil") {
      const integer = unary("round", a.host);
      return this.#shifted(integer, unary(operator, this.#sum(binary("-", a.host, integer), a.device)));
    }
    return deviceOnly(asWritten);
  }

  #binary({ operator }: Expression & { kind: "binary" }, a: Parts, b: Parts, asWritten: Expression): Parts {
    if (operator === "*" && hostOnly(a)) [a, b] = [b, a];
    if ((operator === "*" || operator === "/") && hostOnly(b)) {
      return this.#shifted(binary(operator, a.host, b.host), binary(operator, a.device, b.whole), asWritten);
    }
    if (operator === "mod" && hostOnly(b)) {
      const nearestMultiple = binary("*", b.host, unary("round", binary("/", a.host, b.host)));
      return deviceOnly(binary("mod", this.#sum(binary("-", a.host, nearestMultiple), a.device), b.whole));
    }
    if (isComparison(operator) && hasHost(a) && hasHost(b)) {
      const threshold = this.#upload(binary("-", b.host, a.host));
      return deviceOnly(binary(operator, combine("-", a.device, b.device), threshold));
    }
    return deviceOnly(asWritten);
  }
}
