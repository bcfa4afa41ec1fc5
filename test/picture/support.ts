export function pixelAt({ width, data }, x, y) {
  const from = 4 * (Math.floor(y) * width + Math.floor(x));
  return [...data.subarray(from, from + 3)];
}

export function isWhite(colour) {
  return colour.every((channel) => channel === 255);
}

/** The centres of the pixels whose colour passes a test. */
export function pixelsWhere(picture, passes) {
  const found = [];
  for (let y = 0.5; y < picture.height; y++) {
    for (let x = 0.5; x < picture.width; x++) if (passes(pixelAt(picture, x, y))) found.push([x, y]);
  }
  return found;
}

export function near(colour, tolerance = 0) {
  return (other) => other.every((channel, c) => Math.abs(channel - colour[c]) <= tolerance);
}

export function extentOf(pixels, axis) {
  return [Math.min, Math.max].map((pick) => pixels.reduce((best, pixel) => pick(best, pixel[axis]), pixels[0][axis]));
}
