/** What can keep a step from being committed. Causes come before their effects. */
export const FAULT_KINDS = [
  "negative-diffusion",
  "negative-transfer",
  "untraceable",
  "stiff",
  "not-finite",
  "not-converged",
  "inaccurate",
] as const;

export type FaultKind = (typeof FAULT_KINDS)[number];
