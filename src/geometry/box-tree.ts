const LEAF_SIZE = 4;

/** Finds which of many axis-aligned boxes lie near a point. Each box is six numbers: its low corner, then its high. */
export class BoxTree {
  private readonly boxes: Float64Array;
  /** Box numbers, arranged so that each node holds a run of them. */
  private readonly order: Int32Array;
  /** Six numbers per node, in depth-first order. */
  private readonly bounds: number[] = [];
  /** Per node: the start and end of its run, and the first node that is not below it. */
  private readonly links: number[] = [];

  constructor(boxes: Float64Array) {
    this.boxes = boxes;
    this.order = Int32Array.from({ length: boxes.length / 6 }, (_, i) => i);
    this.build(0, this.order.length);
  }

  /** Fills `found` with the boxes that hold the point (three coordinates) once grown by `margin`. */
  near(point: ArrayLike<number>, margin: number, found: number[] = []): number[] {
    const { links, order } = this;
    let count = 0;
    for (let node = 0; 3 * node < links.length;) {
      if (!holds(this.bounds, node, point, margin)) {
        node = links[3 * node + 2];
        continue;
      }
      if (links[3 * node + 2] === node + 1) {
        for (let i = links[3 * node]; i < links[3 * node + 1]; i++) {
          if (holds(this.boxes, order[i], point, margin)) found[count++] = order[i];
        }
      }
      node++;
    }
    found.length = count;
    return found;
  }

  private build(start: number, end: number): void {
    const { boxes, links } = this;
    const run = this.order.subarray(start, end);
    const bounds = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
    const centres = [...bounds];
    for (const box of run) {
      for (let c = 0; c < 3; c++) {
        bounds[c] = Math.min(bounds[c], boxes[6 * box + c]);
        bounds[c + 3] = Math.max(bounds[c + 3], boxes[6 * box + c + 3]);
        centres[c] = Math.min(centres[c], this.centre(box, c));
        centres[c + 3] = Math.max(centres[c + 3], this.centre(box, c));
      }
    }
    this.bounds.push(...bounds);
    const skip = links.push(start, end, 0) - 1;
    if (run.length > LEAF_SIZE) {
      const spreads = [0, 1, 2].map((c) => centres[c + 3] - centres[c]);
      const widest = spreads.indexOf(Math.max(...spreads));
      const middle = start + this.partition(run, widest, centres[widest] + spreads[widest] / 2);
      this.build(start, middle);
      this.build(middle, end);
    }
    links[skip] = links.length / 3;
  }

  /** Moves the boxes centred below `cut` to the front and counts them. Boxes that share a centre are halved. */
  private partition(run: Int32Array, coordinate: number, cut: number): number {
    let below = 0;
    for (let i = 0; i < run.length; i++) {
      const box = run[i];
      if (this.centre(box, coordinate) >= cut) continue;
      run[i] = run[below];
      run[below++] = box;
    }
    return below > 0 && below < run.length ? below : run.length >> 1;
  }

  private centre(box: number, coordinate: number): number {
    return (this.boxes[6 * box + coordinate] + this.boxes[6 * box + coordinate + 3]) / 2;
  }
}

function holds(boxes: ArrayLike<number>, box: number, point: ArrayLike<number>, margin: number): boolean {
  for (let c = 0; c < 3; c++) {
    if (!(point[c] >= boxes[6 * box + c] - margin && point[c] <= boxes[6 * box + c + 3] + margin)) return false;
  }
  return true;
}
