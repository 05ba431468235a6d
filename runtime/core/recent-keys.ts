export const MAX_REMEMBERED_CALLERS = 100_000;

/** A map that forgets its oldest keys, so that a flood of callers cannot fill the memory. */
export class RecentKeys<Value> {
  readonly #entries = new Map<string, Value>();
  readonly #capacity: number;

  constructor(capacity = MAX_REMEMBERED_CALLERS) {
    this.#capacity = capacity;
  }

  get(key: string): Value | undefined {
    return this.#entries.get(key);
  }

  set(key: string, value: Value): void {
    this.#entries.delete(key);
    this.#entries.set(key, value);
    // A tenth at a time: each new iterator first walks past the entries deleted before it.
    if (this.#entries.size > this.#capacity) this.#shrinkTo(Math.floor(this.#capacity * 0.9));
  }

  clear(): void {
    this.#entries.clear();
  }

  #shrinkTo(size: number): void {
    for (const key of this.#entries.keys()) {
      if (this.#entries.size <= size) return;
      this.#entries.delete(key);
    }
  }
}
