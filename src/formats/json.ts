import { printParseErrorCode, visit } from "jsonc-parser";
import { InputError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { quote } from "./numbers.ts";

type Container = unknown[] | Record<string, unknown>;

const MARKS = /\\.|["\n]|\/\/|\/\*|\*\/|(?<=\d)[dD](?=[-+−]?\d)|[−\t\u00a0\u2009\u202f\ufeff]/g;
const CLOSERS: Record<string, string> = { '"': '"', "//": "\n", "/*": "*/" };

/** Makes Fortran exponents, Unicode minus signs and odd spaces into JSON. Every character keeps its offset. */
export function plainJson(text: string): string {
  let closer: string | undefined;
  return text.replace(MARKS, (mark) => {
    if (mark === "\t") return " ";
    if (closer) {
      if (mark === closer || (closer === '"' && mark === "\n")) closer = undefined;
      return mark;
    }
    closer = CLOSERS[mark];
    if (closer || mark.length > 1) return mark;
    return mark === "−" ? "-" : /d/i.test(mark) ? "e" : mark === "\n" ? mark : " ";
  });
}

/** JSON values without their positions, which large control nets have no room for. A repeated key is refused. */
export function readJson(text: string): unknown {
  const document: unknown[] = [];
  const open: Container[] = [document];
  let key = "";
  const fault = (reason: string, line: number, column: number): InputError =>
    new InputError(reason, { line: line + 1, column: column + 1 });
  const add = (value: unknown): void => {
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else parent[key] = value;
  };
  const begin = (container: Container, line: number, column: number): void => {
    if (open.length > LIMITS.nesting) throw fault(`Nesting is past the limit of ${LIMITS.nesting}.`, line, column);
    add(container);
    open.push(container);
  };
  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line, column) => begin(Object.create(null) as Container, line, column),
      onArrayBegin: (_offset, _length, line, column) => begin([], line, column),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onLiteralValue: add,
      onObjectProperty(name, _offset, _length, line, column) {
        if (name in open[open.length - 1])
          throw fault(`The key ${quote(name)} is given twice. Keep one.`, line, column);
        key = name;
      },
      onError(code, _offset, _length, line, column) {
        const cause = printParseErrorCode(code).replace(/\B[A-Z]/g, " $&");
        throw fault(`This is not valid JSON: ${cause.toLowerCase()}.`, line, column);
      },
    },
    { allowTrailingComma: true },
  );
  return document[0];
}
