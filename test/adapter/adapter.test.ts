import { join } from "node:path";
import { expect, test } from "vitest";
import { describeAdapter, isSoftwareAdapter } from "../../host/gpu/adapter.ts";
import { runDeno } from "../support/deno.ts";
import { requestTestDevice } from "../support/gpu.ts";
import { ROOT } from "../support/paths.ts";
import { doubleOn } from "./doubling.ts";

test("WGSL runs under Node, on one device after another", async () => {
  for (let i = 0; i < 3; i++) {
    const device = await requestTestDevice();
    expect(await doubleOn(device)).toEqual([2, 4, 6, 8]);
    if (i < 2) device.destroy();
  }
});

test("WGSL runs under Deno", async () => {
  const { name, doubled } = JSON.parse(await runDeno(join(ROOT, "test/adapter/report.ts")));
  expect(doubled).toEqual([2, 4, 6, 8]);
  expect(name).not.toBe("WebGPU adapter");
});

test.each([
  [{ vendor: "google", architecture: "swiftshader" }, "google swiftshader", true],
  [{ vendor: "65541", device: "0", description: "llvmpipe (LLVM 15)" }, "llvmpipe (LLVM 15)", true],
  [{ description: "Microsoft Basic Render Driver" }, "Microsoft Basic Render Driver", true],
  [{ isFallbackAdapter: true }, "WebGPU adapter", true],
  [{ vendor: "nvidia", architecture: "ampere", device: "0x2204" }, "nvidia ampere", false],
  [{ vendor: "apple", device: "apple-m2", description: "Metal driver" }, "apple-m2 Metal driver", false],
])("names %o", (fields, name, software) => {
  const blank = { vendor: "", architecture: "", device: "", description: "", isFallbackAdapter: false };
  const info = { ...blank, ...fields } as GPUAdapterInfo;
  expect(describeAdapter(info)).toBe(name);
  expect(isSoftwareAdapter(info)).toBe(software);
});
