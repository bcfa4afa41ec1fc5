import type { RhinoModule, RhinoModuleOptions } from "rhino3dm";
import { MorphigaError } from "../errors.ts";

type Factory = (options: RhinoModuleOptions) => Promise<RhinoModule>;

/**
 * The package's main file is CommonJS and finds its wasm on disk. Its ES module finds it through `import.meta.url`,
 * which bundlers follow, so a page serves the wasm itself.
 */
function importFactory(): Promise<{ default: Factory }> {
  if (globalThis.process?.versions?.node) {
    // Through a variable, so that a bundler leaves this copy out of a page.
    const mainFile = "rhino3dm";
    return import(/* @vite-ignore */ /* webpackIgnore: true */ mainFile);
  }
  // @ts-expect-error The package has types for its main file only.
  return import("rhino3dm/rhino3dm.module.js");
}

/** A new instance each time: its memory goes with it, and a damaged file cannot spoil the next reading. */
export async function loadRhino(): Promise<RhinoModule> {
  const silent = (): void => {};
  try {
    return await (await importFactory()).default({ print: silent, printErr: silent });
  } catch (cause) {
    throw new MorphigaError(`rhino3dm, which reads .3dm files, could not be loaded: ${String(cause)}`, { cause });
  }
}
