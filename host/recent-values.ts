/** A cache that drops what was used longest ago. */
export class RecentValues<Value> {
  private readonly values = new Map<string, Value>();
  private readonly capacity: number;
  private readonly drop?: (value: Value) => void;

  constructor(capacity: number, drop?: (value: Value) => void) {
    this.capacity = capacity;
    this.drop = drop;
  }

  get(key: string, make: () => Value): Value {
    const value = this.values.get(key) ?? make();
    this.values.delete(key);
    this.values.set(key, value);
    if (this.values.size > this.capacity) {
      const [[oldest, dropped]] = this.values;
      this.values.delete(oldest);
      this.drop?.(dropped);
    }
    return value;
  }
}
