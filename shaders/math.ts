// The functions of the expression language in f32. WGSL lets its built-in ones be inaccurate (sin, cos, atan, log
// near 1) or return anything outside their domain (sqrt, log, pow, tanh). These are good to a few units in the last
// place and give NaN or infinity where the CPU does. None has a loop, since some adapters cap a thread's turns.
import { HASH } from "../src/expression/operators.ts";

/** Horner's form of the sum of coefficient(n) z^n, for n below `terms`. */
function series(z: string, terms: number, coefficient: (n: number) => number): string {
  let code = coefficient(terms - 1).toExponential(9);
  for (let n = terms - 2; n >= 0; n--) code = `${coefficient(n).toExponential(9)} + ${z} * (${code})`;
  return `(${code})`;
}

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

const source = (): string => /* wgsl */ `
fn math_from_bits(bits: u32) -> f32 { return bitcast<f32>(bits); }
fn math_nan() -> f32 { return math_from_bits(0x7fc00000u); }
fn math_infinity() -> f32 { return math_from_bits(0x7f800000u); }
fn math_is_nan(x: f32) -> bool { return (bitcast<u32>(x) & 0x7fffffffu) > 0x7f800000u; }
fn math_is_finite(x: f32) -> bool { return (bitcast<u32>(x) & 0x7fffffffu) < 0x7f800000u; }
fn math_keep_nan(value: f32, x: f32) -> f32 { return select(value, x, math_is_nan(x)); }
fn math_odd(value: f32, x: f32) -> f32 { return math_keep_nan(select(value, -value, x < 0.0), x); }
fn math_sign(x: f32) -> f32 { return math_keep_nan(sign(x), x); }
fn math_min(a: f32, b: f32) -> f32 { return math_keep_nan(math_keep_nan(min(a, b), a), b); }
fn math_max(a: f32, b: f32) -> f32 { return math_keep_nan(math_keep_nan(max(a, b), a), b); }
fn math_round(x: f32) -> f32 {
  let whole = floor(abs(x));
  return math_odd(whole + f32(abs(x) - whole >= 0.5), x);
}
fn math_mod(a: f32, b: f32) -> f32 {
  // The quotient may be rounded across a whole number.
  let r = a - b * floor(a / b);
  let inside = select(select(r, r - b, r * sign(b) >= abs(b)), r + b, r * sign(b) < 0.0);
  return select(inside, math_nan(), b == 0.0);
}
fn math_sqrt(x: f32) -> f32 { return select(sqrt(x), math_nan(), x < 0.0); }
fn math_exp(x: f32) -> f32 {
  let value = exp(clamp(x, -87.0, 88.0)) * select(1.0, exp(clamp(x - 88.0, 0.0, 1.0)), x > 88.0);
  return math_keep_nan(select(select(value, 0.0, x < -87.0), math_infinity(), x > 88.72283), x);
}
fn math_atanh_series(s: f32) -> f32 {
  let z = s * s;
  return s * ${series("z", 6, (n) => 1 / (2 * n + 1))};
}
fn math_log_parts(x: f32) -> vec2f {
  // x = 2^k m with m between sqrt(1/2) and sqrt(2). The result is (k, log m).
  let k = (bitcast<i32>(x) - 0x3f3504f3) >> 23u;
  let m = bitcast<f32>(bitcast<i32>(x) - (k << 23u));
  var whole = select(x, f32(k), math_is_finite(x));
  whole = select(select(whole, -math_infinity(), x == 0.0), math_nan(), x < 0.0);
  return vec2f(whole, 2.0 * math_atanh_series((m - 1.0) / (m + 1.0)));
}
fn math_log(x: f32) -> f32 {
  let parts = math_log_parts(x);
  return parts.x * ${Math.LN2} + parts.y;
}
fn math_log2(x: f32) -> f32 {
  let parts = math_log_parts(x);
  return parts.x + parts.y * ${Math.LOG2E};
}
fn math_log10(x: f32) -> f32 { return math_log(x) * ${Math.LOG10E}; }
fn math_pow(a: f32, b: f32) -> f32 {
  let whole = floor(b) == b;
  if (whole && abs(b) < 16.0) {
    let n = u32(abs(b));
    let a2 = a * a;
    let a4 = a2 * a2;
    let low = select(1.0, a, (n & 1u) != 0u) * select(1.0, a2, (n & 2u) != 0u);
    let product = low * select(1.0, a4, (n & 4u) != 0u) * select(1.0, a4 * a4, (n & 8u) != 0u);
    return select(product, 1.0 / product, b < 0.0);
  }
  let size = math_exp(b * math_log(abs(a)));
  let ofNegative = select(select(-size, size, floor(0.5 * b) == 0.5 * b), math_nan(), !whole && math_is_finite(a));
  return select(size, ofNegative, a < 0.0);
}
fn math_cbrt(x: f32) -> f32 {
  let guess = math_exp(math_log(abs(x)) / 3.0);
  let root = guess + (abs(x) / (guess * guess) - guess) / 3.0;
  return select(x, math_odd(root, x), math_is_finite(x) && abs(x) > 0.0);
}
fn math_sin_cos(x: f32) -> vec2f {
  // Takes k quarter turns off x in three pieces. The clamps keep a compiler from merging the pieces again.
  let k = round(x * ${2 / Math.PI});
  let coarse = clamp(x - k * 1.5703125, -1e30, 1e30);
  let fine = clamp(coarse - k * 4.837512969970703125e-4, -1e30, 1e30);
  let r = clamp(fine - k * ${Math.PI / 2 - 1.5703125 - 4.837512969970703e-4}, -1.0, 1.0);
  let z = r * r;
  let s = r * ${series("z", 5, (n) => (-1) ** n / factorial(2 * n + 1))};
  let c = ${series("z", 6, (n) => (-1) ** n / factorial(2 * n))};
  let quadrant = u32(k - 4.0 * floor(0.25 * k));
  let turned = select(vec2f(s, c), vec2f(c, -s), (quadrant & 1u) != 0u);
  return select(vec2f(math_nan()), select(turned, -turned, (quadrant & 2u) != 0u), math_is_finite(x));
}
fn math_sin(x: f32) -> f32 { return math_sin_cos(x).x; }
fn math_cos(x: f32) -> f32 { return math_sin_cos(x).y; }
fn math_tan(x: f32) -> f32 {
  let both = math_sin_cos(x);
  return both.x / both.y;
}
fn math_atan2(y: f32, x: f32) -> f32 {
  let small = min(abs(x), abs(y));
  let large = max(abs(x), abs(y));
  let ratio = select(select(small / large, 1.0, small == large), 0.0, small == 0.0);
  let far = ratio > ${Math.SQRT2 - 1};
  let r = select(ratio, (ratio - 1.0) / (ratio + 1.0), far);
  let z = r * r;
  var angle = r * ${series("z", 9, (n) => (-1) ** n / (2 * n + 1))} + select(0.0, ${Math.PI / 4}, far);
  angle = select(angle, ${Math.PI / 2} - angle, abs(y) > abs(x));
  angle = select(angle, ${Math.PI} - angle, x < 0.0);
  return math_keep_nan(math_odd(angle, y), x);
}
fn math_atan(x: f32) -> f32 { return math_atan2(x, 1.0); }
fn math_asin(x: f32) -> f32 { return math_atan2(x, math_sqrt((1.0 - x) * (1.0 + x))); }
fn math_acos(x: f32) -> f32 { return math_atan2(math_sqrt((1.0 - x) * (1.0 + x)), x); }
fn math_sinh_series(x: f32) -> f32 {
  let z = x * x;
  return x * ${series("z", 6, (n) => 1 / factorial(2 * n + 1))};
}
fn math_sinh(x: f32) -> f32 { return select(0.5 * (math_exp(x) - math_exp(-x)), math_sinh_series(x), abs(x) < 1.0); }
fn math_cosh(x: f32) -> f32 { return 0.5 * (math_exp(x) + math_exp(-x)); }
fn math_tanh(x: f32) -> f32 {
  let s = math_sinh_series(min(abs(x), 1.0));
  let far = 1.0 - 2.0 / (exp(2.0 * min(abs(x), 20.0)) + 1.0);
  return math_odd(select(far, s / sqrt(1.0 + s * s), abs(x) < 1.0), x);
}
fn math_atanh(x: f32) -> f32 {
  return select(0.5 * (math_log(1.0 + x) - math_log(1.0 - x)), math_atanh_series(x), abs(x) < 0.25);
}
fn math_asinh(x: f32) -> f32 {
  let a = abs(x);
  let root = sqrt(1.0 + a * a);
  let far = select(math_log(a + root), math_log(a) + ${Math.LN2}, a > 1e9);
  return math_odd(select(far, math_atanh_series(a / root), a < 0.25), x);
}
fn math_acosh(x: f32) -> f32 { return math_asinh(math_sqrt(x - 1.0) * math_sqrt(x + 1.0)); }
fn math_erf(x: f32) -> f32 {
  // Taylor's series near 0, and beyond it formula 7.1.26 of Abramowitz and Stegun.
  let a = min(abs(x), 6.0);
  let z = a * a;
  let near = a * ${series("z", 11, (n) => ((2 / Math.sqrt(Math.PI)) * (-1) ** n) / (factorial(n) * (2 * n + 1)))};
  let s = 1.0 / (1.0 + 0.3275911 * a);
  let tail = s * (0.254829592 + s * (-0.284496736 + s * (1.421413741 + s * (-1.453152027 + s * 1.061405429))));
  return math_odd(select(1.0 - tail * exp(-z), near, a < 1.0), x);
}
fn math_mix(bits: u32) -> u32 {
  let a = (bits ^ (bits >> 16u)) * ${HASH.first}u;
  let b = (a ^ (a >> 13u)) * ${HASH.second}u;
  return b ^ (b >> 16u);
}
fn math_random(stream: u32, point: u32) -> f32 {
  return f32(math_mix(math_mix(point + ${HASH.offset}u) ^ stream) >> 8u) * 0x1p-24f;
}
`;

const namesIn = (code: string): string[] => code.match(/\bmath_\w+/g) ?? [];

let definitions: Map<string, string> | undefined;

/** The `math_` functions that `code` calls, and those that they call. */
export function mathLibrary(code: string): string {
  definitions ??= new Map(
    source()
      .trim()
      .split(/\n(?=fn )/)
      .map((definition) => [namesIn(definition)[0], definition]),
  );
  const needed = new Set(namesIn(code));
  for (const name of needed) for (const callee of namesIn(definitions.get(name) ?? "")) needed.add(callee);
  return [...definitions].flatMap(([name, definition]) => (needed.has(name) ? [`${definition}\n`] : [])).join("");
}
