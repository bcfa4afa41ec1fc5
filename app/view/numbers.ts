/** For reading, with a true minus sign. */
export function formatNumber(value: number, digits = 4): string {
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(digits));
  const text =
    size !== 0 && (size < 1e-3 || size >= 1e7) ? rounded.toExponential().replace("e+", "e") : String(rounded);
  return text.replaceAll("-", "−");
}

/** To a thousandth of `span`, so that values that differ little can be told apart. */
export function formatWithin(value: number, span: number): string {
  const unit = 10 ** (Math.floor(Math.log10(span)) - 2);
  return formatNumber(Math.round(value / unit) * unit, 10);
}
