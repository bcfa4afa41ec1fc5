import { tmpdir } from "node:os";
import { swiftShaderEnvironment } from "./chromium.ts";

/**
 * Workers, and the processes that they start, inherit this environment. On Linux it selects SwiftShader, unless
 * `MORPHIGA_ADAPTER=system` asks for the machine's own drivers. Other systems always have an adapter.
 */
export default function setUp(): void {
  if (process.platform !== "linux" || process.env.MORPHIGA_ADAPTER === "system") return;
  Object.assign(process.env, swiftShaderEnvironment());
  // Mesa complains on standard error without it.
  process.env.XDG_RUNTIME_DIR ??= tmpdir();
}
