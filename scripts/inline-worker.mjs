/** Vite's `worker` options for the element's worker. It is one inline script, and is never asked to read a .3dm file. */
export const INLINE_WORKER = {
  format: "es",
  rollupOptions: { external: [/^rhino3dm/], output: { inlineDynamicImports: true } },
};
