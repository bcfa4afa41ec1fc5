import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/global-setup.ts",
    // Dawn is not safe in worker threads, and the Vulkan loader's search path is read when a process starts.
    pool: "forks",
    maxWorkers: Math.min(availableParallelism(), 8),
    // These catch hangs. A software adapter on a busy machine can take many seconds to compile a shader.
    testTimeout: 120_000,
    hookTimeout: 180_000,
  },
});
