/// <reference path="./wgsl-preprocessor.d.ts" />
export { wgsl } from "wgsl-preprocessor/wgsl-preprocessor.js";
export { unroll } from "../src/unroll.ts";

export function float(value: number): string {
  return `${Math.fround(value)}f`;
}
