import { type SplineShape, splineFunctions } from "./spline.ts";

export const SAMPLE_WORKGROUP = 8;

/** texel = (u, 0, 0, 1), at the parameters of the texel's centre. */
export function samplePatchKernel(shape: SplineShape, patch: number, format: string): string {
  const solid = shape.degrees.length === 3;
  return `${splineFunctions(shape)}

@group(1) @binding(0) var texels: texture_storage_${solid ? "3d" : "2d"}<${format}, write>;

@compute @workgroup_size(${SAMPLE_WORKGROUP}, ${SAMPLE_WORKGROUP})
fn main(@builtin(global_invocation_id) id: vec3u) {
  let size = vec3u(textureDimensions(texels)${solid ? "" : ", 1u"});
  if (any(id >= size)) { return; }
  let value = fieldAt(${patch}u, (vec3f(id) + 0.5) / vec3f(size));
  textureStore(texels, id${solid ? "" : ".xy"}, vec4f(value, 0.0, 0.0, 1.0));
}`;
}
