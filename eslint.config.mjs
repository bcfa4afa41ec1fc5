import js from "@eslint/js";
import { createNodeResolver, importX } from "eslint-plugin-import-x";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import { relative } from "node:path";
import typescript from "typescript-eslint";
import { ENTRIES, ROOT } from "./scripts/entries.mjs";

/** Imports run one way: app, cli -> host -> shaders -> src. */
const MAY_NOT_IMPORT = {
  src: ["shaders", "host", "cli", "app"],
  shaders: ["host", "cli", "app"],
  host: ["cli", "app"],
  cli: ["src", "shaders", "app"],
  app: ["src", "shaders", "cli"],
};
const oneWay = Object.entries(MAY_NOT_IMPORT).map(([target, folders]) => ({
  target,
  from: [...folders, "test", "bench", "scripts"],
  message: "Imports run one way, and app/ and cli/ use only the public entries.",
}));
const publicEntriesOnly = {
  target: ["app", "cli"],
  from: "host",
  except: Object.values(ENTRIES)
    .map((source) => relative(`${ROOT}/host`, source))
    .filter((path) => !path.startsWith(".."))
    // The benchmark looks inside the solver, so it is shared by the command and the page but is not public.
    .concat("bench.ts"),
  message: "app/ and cli/ use only the public entries.",
};

/** What src/ and shaders/ may use beyond the language: every runtime has it, and it touches no device, page or file. */
const PORTABLE = ["TextDecoder", "TextEncoder", "structuredClone", "atob", "btoa", "URL", "WebAssembly"];
/** Node's `webgpu` package does not define these. */
const GPU_GLOBALS = ["GPUBufferUsage", "GPUMapMode", "GPUShaderStage", "GPUTextureUsage", "GPUColorWrite"].concat(
  ["GPUBuffer", "GPUTexture", "GPUDevice"],
  ["GPUValidationError", "GPUOutOfMemoryError", "GPUInternalError", "GPUPipelineError"],
);

export default defineConfig(
  globalIgnores(["dist", "site", "out"]),
  js.configs.recommended,
  typescript.configs.recommended,
  {
    rules: {
      eqeqeq: ["error", "smart"],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
      "@typescript-eslint/no-import-type-side-effects": "error",
      "@typescript-eslint/triple-slash-reference": ["error", { path: "always" }],
    },
  },
  { files: ["**/*.{js,mjs,cjs}"], languageOptions: { globals: globals.node } },
  { files: ["examples/embedding/*.js"], languageOptions: { globals: globals.browser } },
  {
    files: ["{src,shaders,host,cli,app}/**/*.{ts,tsx}"],
    plugins: { "import-x": importX },
    settings: {
      "import-x/extensions": [".ts", ".tsx"],
      "import-x/parsers": { "@typescript-eslint/parser": [".ts", ".tsx"] },
      "import-x/resolver-next": [createNodeResolver()],
    },
    rules: {
      "import-x/no-cycle": ["error", { ignoreExternal: true }],
      "import-x/no-restricted-paths": ["error", { basePath: ROOT, zones: [...oneWay, publicEntriesOnly] }],
    },
  },
  { files: ["{src,shaders,host,app}/**/*.{ts,tsx}"], rules: { "import-x/no-nodejs-modules": "error" } },
  {
    files: ["{src,shaders}/**/*.ts"],
    languageOptions: {
      globals: Object.fromEntries(PORTABLE.map((name) => [name, "readonly"])),
      parserOptions: { lib: ["es2023"] },
    },
    rules: { "no-undef": ["error", { typeof: true }] },
  },
  {
    files: ["host/**/*.ts"],
    rules: { "no-console": "error", "no-restricted-globals": ["error", ...GPU_GLOBALS] },
  },
);
