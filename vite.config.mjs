// Builds the library and the command into dist/.
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { defineConfig, transformWithEsbuild } from "vite";
import { ENTRIES, MANIFEST, ROOT } from "./scripts/entries.mjs";
import { INLINE_WORKER } from "./scripts/inline-worker.mjs";
import { fontLicence, LICENCES } from "./scripts/licences.mjs";

// Users install these. Whatever else is imported is bundled, so that the command starts fast and a page needs no
// import map.
const installed = Object.keys({ ...MANIFEST.dependencies, ...MANIFEST.peerDependencies });
const isExternal = (id) => id.startsWith("node:") || installed.some((name) => `${id}/`.startsWith(`${name}/`));

/**
 * Vite leaves a library's white space in, to keep the comments that tell users' bundlers which imports not to follow.
 * We take it out, and put those back on every import of a name that is held in a variable.
 */
const minify = {
  name: "minify",
  renderChunk: {
    order: "post",
    async handler(source, { fileName }) {
      // Not `minifySyntax`, which would put the name in the variable's place.
      const options = { format: "esm", minifyWhitespace: true, minifyIdentifiers: true };
      const { code } = await transformWithEsbuild(source, fileName, { ...options, charset: "utf8", sourcemap: false });
      return code.replace(/\bimport\((?=\s*[\w$]+\s*\))/g, "import(/* @vite-ignore */ /* webpackIgnore: true */");
    },
  },
};

export default defineConfig({
  root: ROOT,
  // A worker or another asset is found from the file that names it, wherever the package is served.
  base: "./",
  worker: { ...INLINE_WORKER, plugins: () => [minify] },
  publicDir: false,
  logLevel: "warn",
  plugins: [
    minify,
    fontLicence,
    { name: "executable", writeBundle: ({ dir }) => chmodSync(join(dir, "cli.js"), 0o755) },
  ],
  build: {
    target: "es2022",
    minify: false,
    reportCompressedSize: false,
    license: LICENCES,
    lib: { entry: { ...ENTRIES, cli: join(ROOT, "cli/main.ts") }, formats: ["es"] },
    commonjsOptions: { esmExternals: true },
    rollupOptions: {
      external: isExternal,
      // No sub-folder: the command finds the package's root one level above any of its files.
      output: { entryFileNames: "[name].js", chunkFileNames: "[name]-[hash].js" },
    },
  },
});
