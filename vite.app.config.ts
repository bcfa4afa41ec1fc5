// Serves the web app, and builds it into site/.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { defineConfig } from "vite";
import { ROOT } from "./scripts/entries.mjs";
import { INLINE_WORKER } from "./scripts/inline-worker.mjs";
import { fontLicence, LICENCES } from "./scripts/licences.mjs";

const PAGES = ["index.html", "bench.html"].map((page) => join(ROOT, page)).filter((page) => existsSync(page));

export default defineConfig({
  root: ROOT,
  base: "./",
  publicDir: false,
  appType: "mpa",
  // Bundled beforehand, rhino3dm would not find its wasm.
  optimizeDeps: { entries: [...PAGES, "app/view/worker.ts"], exclude: ["rhino3dm"] },
  worker: INLINE_WORKER,
  plugins: [fontLicence],
  build: {
    outDir: "site",
    target: "es2022",
    assetsInlineLimit: 0,
    license: LICENCES,
    // The worker holds a whole solver, and is loaded only where there is no GPU.
    chunkSizeWarningLimit: 700,
    rollupOptions: { input: PAGES },
  },
});
