import { range, ticks, tickStep } from "d3-array";

export interface Tick {
  value: number;
  /** Empty on a minor tick. */
  label: string;
}

function powerOfTen(exponent: number): string {
  return `10${String(exponent).replace(/./g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)] ?? "⁻")}`;
}

/** Without the noise of binary rounding, with a true minus sign, and as a power of ten where that is shorter. */
export function formatNumber(value: number, digits = 6): string {
  const rounded = Number(value.toPrecision(digits));
  const [mantissa, exponent] = rounded.toExponential().split("e");
  const plain = !Number.isFinite(value) || (Number(exponent) >= -3 && Number(exponent) < 5);
  return (plain ? String(rounded) : `${mantissa}×${powerOfTen(Number(exponent))}`).replace("-", "−");
}

export function linearTicks(min: number, max: number, count: number): Tick[] {
  let wanted = Math.max(2, count);
  while (ticks(min, max, wanted).length < 2 && wanted < 8) wanted++;
  const last = Math.floor(Math.log10(tickStep(min, max, wanted)) + 1e-9);
  const leading = Math.floor(Math.log10(Math.max(Math.abs(min), Math.abs(max))) + 1e-9);
  // An axis keeps to one notation and one number of decimals.
  const plain = leading >= -3 && (leading < 5 || leading - last >= 3) && leading < 15;
  return ticks(min, max, wanted).map((value) => {
    const decimals = Math.max(0, (plain ? 0 : leading) - last);
    const number = (plain ? value : value / 10 ** leading).toFixed(Math.min(decimals, 20)).replace("-", "−");
    return { value, label: plain ? number : value === 0 ? "0" : `${number}×${powerOfTen(leading)}` };
  });
}

export function logarithmicTicks(min: number, max: number, count: number): Tick[] {
  const decades = Math.log10(max / min);
  if (decades < 0.7) return linearTicks(min, max, count);
  const stride = Math.ceil(decades / Math.max(2, 1.5 * count));
  const all = range(Math.floor(Math.log10(min)), Math.ceil(Math.log10(max)) + 1).flatMap((exponent) =>
    range(1, decades < 7 ? 10 : 2).map((digit) => {
      const value = Number(`${digit}e${exponent}`);
      if (decades < 2) return { value, label: [1, 2, 5].includes(digit) ? formatNumber(value) : "" };
      return { value, label: digit === 1 && exponent % stride === 0 ? powerOfTen(exponent) : "" };
    }),
  );
  return all.filter(({ value }) => value >= min && value <= max);
}

/** An interval that a scale can be laid over: a constant, or one that differs only by rounding, gets room around it. */
export function openInterval(min: number, max: number, rounding: number): [number, number] {
  if (!Number.isFinite(max - min)) return [0, 1];
  const size = Math.max(Math.abs(min), Math.abs(max));
  if (max - min > rounding * size && size > 1e-300) return [min, max];
  const margin = size > 1e-300 ? size / 10 : 1;
  return [min - margin, max + margin];
}
