import { createSimulation, InputError, type Simulation } from "morphiga";
import { readProblem } from "morphiga/formats";
import { drawField, encodePng } from "morphiga/output";

export async function picture(text: string, device: GPUDevice): Promise<Uint8Array> {
  const { problem, locate } = readProblem(text);
  locate(new InputError("one class serves every entry"));
  const simulation: Simulation = await createSimulation(problem, { device });
  // @ts-expect-error Internal members are not declared.
  void simulation.space;
  // @ts-expect-error The types are real, not `any`.
  await simulation.advanceTo("later");
  return encodePng(await drawField(await simulation.snapshot(), "u"));
}
