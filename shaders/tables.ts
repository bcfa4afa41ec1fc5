/** Packs all small static data into one buffer, since a stage may bind only eight. Kernels get offsets as literals. */
export class Tables {
  private readonly parts: Uint32Array[] = [];
  private readonly offsets = new Map<unknown, number>();
  private length = 0;

  /** What has been added under the same key is not made or added again. */
  reals(key: unknown, make: () => ArrayLike<number> = () => key as ArrayLike<number>): number {
    return this.offsets.get(key) ?? this.add(key, new Uint32Array(Float32Array.from(make()).buffer));
  }

  /** -1 reads back as NONE. */
  wholes(key: unknown, make: () => ArrayLike<number> = () => key as ArrayLike<number>): number {
    return this.offsets.get(key) ?? this.add(key, Uint32Array.from(make()));
  }

  private add(key: unknown, words: Uint32Array): number {
    this.offsets.set(key, this.length);
    this.parts.push(words);
    this.length += words.length;
    return this.length - words.length;
  }

  pack(): Uint32Array {
    const words = new Uint32Array(Math.max(this.length, 1));
    this.parts.reduce((at, part) => (words.set(part, at), at + part.length), 0);
    return words;
  }
}
