// The entry "morphiga/formats": reading and writing files.
export { isGeometryFile } from "../src/formats/detect.ts";
export { readGeometry } from "../src/formats/read-geometry.ts";
export { writeGismoXml } from "../src/formats/write-gismo.ts";
export { toPatches } from "../src/geometry/to-patches.ts";
export type { PatchesInput, PatchInput } from "../src/geometry/types.ts";
export { LIMITS } from "../src/limits.ts";
export { overrideProblem } from "../src/problem/override.ts";
export { readProblem, type ProblemFile } from "../src/problem/read-problem.ts";
