const GREEK_SPELLINGS =
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau upsilon phi chi psi omega";
const LONGEST_SUGGESTED = 64;

/** The source of a regular expression, for the `u` flag. */
export const NAME_PATTERN = "[\\p{L}_][\\p{L}\\p{M}\\d_₀-₉]*";

/** Makes look-alikes equal: the micro sign and mu, a subscript digit and a digit, the two ways to write an accent. */
export function normalName(name: string): string {
  return name.normalize("NFKC");
}

/** With Greek letters spelt out, so that γ finds a parameter called gamma and the reverse. */
export function speltName(name: string): string {
  return normalName(name).replace(/[α-ωΑ-Ω]/g, (letter) => {
    const lower = letter.toLowerCase();
    const word = GREEK_SPELLINGS.split(" ")[lower.charCodeAt(0) - "α".charCodeAt(0)] ?? letter;
    return letter === lower ? word : word[0].toUpperCase() + word.slice(1);
  });
}

/** Insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** The known name that is nearest to a misspelt one, unless more than `share` of its letters would have to change. */
export function nearestName(name: string, known: Iterable<string>, share = 0.5): string | undefined {
  const clip = (text: string) => text.slice(0, LONGEST_SUGGESTED).toLowerCase();
  let nearest: string | undefined;
  let least = Infinity;
  for (const candidate of known) {
    const [a, b] = [clip(name), clip(candidate)];
    const changed = editDistance(a, b) / Math.max(a.length, b.length, 1);
    if (changed <= share && changed < least) [nearest, least] = [candidate, changed];
  }
  return nearest;
}

const LONGEST_LIST = 24;

export function listNames(names: Iterable<string>): string {
  const all = [...names];
  const shown = all.slice(0, LONGEST_LIST).map((name) => name.slice(0, LONGEST_SUGGESTED));
  return shown.join(", ") + (all.length > shown.length ? ` and ${all.length - shown.length} more` : "");
}

/** A sentence to follow the refusal of an unknown name, with its leading space; or nothing. */
export function suggestion(name: string, known: Iterable<string>, share?: number): string {
  const nearest = nearestName(name, known, share);
  return nearest === undefined ? "" : ` Did you mean "${nearest}"?`;
}
