/** Below this share of its peak, a decaying species is no longer followed to relative accuracy. */
export const PEAK_SHARE = 1e-3;
/** Values past this count as infinite, on both backends, so that sums of them cannot overflow in f32. */
export const LARGEST_VALUE = 1e30;
/** A diffusion counts as negative once it is this share of its typical size below 0, which rounding cannot explain. */
export const NEGATIVE_SLACK = 1e-5;

/**
 * A pattern can grow from a disturbance far below the tolerance, which large steps would damp away. So a step's error
 * must also stay within `share` tolerances of the field's variation in space. That is relaxed by `ofMean` times the
 * step's mean change, whose own error harms no pattern, and by the rounding `noise`, relative to the field's size.
 */
export const VARIATION = { share: 20, ofMean: 0.01, noise: { f32: 3e-8, f64: 1e-11 } } as const;
