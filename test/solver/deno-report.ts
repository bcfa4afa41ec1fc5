import { requestTestDevice } from "../support/gpu.ts";
import { compareBackends, KERNEL_CASES } from "./kernel-cases.ts";
import { precisionErrors } from "./precision-cases.ts";

const device = await requestTestDevice();
const errors = await precisionErrors(device);
const { stages } = await compareBackends(device, Object.values(KERNEL_CASES)[0]);
console.log(JSON.stringify({ errors, differences: stages.map(({ difference }) => difference) }));
device.destroy();
