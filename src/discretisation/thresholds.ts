/** Below this share of its peak, a decaying species is no longer followed to relative accuracy. */
export const PEAK_SHARE = 1e-3;
/** Values past this count as infinite, on both backends, so that sums of them cannot overflow in f32. */
export const LARGEST_VALUE = 1e30;
/** A diffusion counts as negative once it is this share of its typical size below 0, which rounding cannot explain. */
export const NEGATIVE_SLACK = 1e-5;
