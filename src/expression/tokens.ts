import { InputError } from "../errors.ts";
import { NAME_PATTERN } from "./names.ts";

export interface Token {
  kind: "number" | "name" | "superscript" | "symbol" | "end";
  /** As the user wrote it. */
  source: string;
  /** With ASCII signs and exponents. */
  text: string;
  offset: number;
}

const MINUS = "\\-−–‐‑";
const TOKEN = new RegExp(
  [
    "(?<space>[\\s\\u200b-\\u200d\\u2060]+)",
    `(?<number>(?:\\d+\\.?\\d*|\\.\\d+)(?:[eEdD][+${MINUS}]?\\d+)?)`,
    "(?<superscript>[⁺⁻]?[⁰¹²³⁴-⁹]+)",
    `(?<name>${NAME_PATTERN})`,
    `(?<symbol>\\*\\*|[<>=!]=|&&|\\|\\||[+*/^<>!?:(),×·⋅∙∗÷∕≤≥≠${MINUS}])`,
  ].join("|"),
  "uy",
);
const KINDS = ["number", "superscript", "name", "symbol"] as const;

// prettier-ignore
const SYNONYMS: Record<string, string> = {
  "**": "^", "×": "*", "·": "*", "⋅": "*", "∙": "*", "∗": "*", "÷": "/", "∕": "/", "≤": "<=", "≥": ">=", "≠": "!=",
};

const CURES: [string, string][] = [
  ["=", 'Write "==" to compare, and give only the right-hand side of an equation.'],
  ["&", 'Write "&&" for "and".'],
  ["|", 'Write "||" for "or", and abs(a) for an absolute value.'],
  ["%", "Write mod(a, b) for a remainder."],
  ["[]{}", "Group with round brackets."],
  ["√", "Write sqrt(a)."],
  [";", "Separate arguments with commas."],
  [".", 'Write "*", "/" and "^" with no dot, and functions with no prefix.'],
];

function plainText(kind: Token["kind"], source: string): string {
  if (kind === "name") return source;
  const text = (kind === "superscript" ? source.normalize("NFKC") : source).replace(new RegExp(`[${MINUS}]`), "-");
  return kind === "number" ? text.replace(/d/i, "e") : (SYNONYMS[text] ?? text);
}

/** The last token is of kind `end`. */
export function tokenise(text: string): Token[] {
  const tokens: Token[] = [];
  for (let offset = 0; offset < text.length;) {
    TOKEN.lastIndex = offset;
    const match = TOKEN.exec(text);
    if (!match) {
      const character = String.fromCodePoint(text.codePointAt(offset)!);
      const cure = CURES.find(([characters]) => characters.includes(character))?.[1] ?? "Remove it.";
      throw new InputError(`${JSON.stringify(character)} has no meaning in an expression. ${cure}`, { offset });
    }
    const kind = KINDS.find((name) => match.groups![name] !== undefined);
    if (kind) tokens.push({ kind, source: match[0], text: plainText(kind, match[0]), offset });
    offset += match[0].length;
  }
  tokens.push({ kind: "end", source: "", text: "", offset: text.length });
  return tokens;
}
