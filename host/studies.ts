// The entry "morphiga/studies": whether to trust a solution, and where to look for a pattern.
export type { Dispersion } from "../src/analysis/dispersion.ts";
export type { Analysis, Pattern, SteadyState } from "../src/analysis/types.ts";
export { analyse } from "./studies/analyse.ts";
