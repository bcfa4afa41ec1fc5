/// <reference path="./wgsl-preprocessor.d.ts" />
export { wgsl } from "wgsl-preprocessor/wgsl-preprocessor.js";

export function unroll(count: number, line: (index: number) => string, separator = "\n"): string {
  return Array.from({ length: count }, (_, index) => line(index)).join(separator);
}

export function float(value: number): string {
  return `${Math.fround(value)}f`;
}
