import { requestTestDevice } from "../support/gpu.ts";
import { CHECKS } from "./wgsl-checks.ts";

const device = await requestTestDevice();
const faults: Record<string, string[]> = {};
for (const [name, check] of Object.entries(CHECKS)) faults[name] = await check(device);
console.log(JSON.stringify(faults));
