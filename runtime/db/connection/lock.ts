import { DatabaseUnavailableError } from "./engine.ts";

/** First come, first served. A wait ends in an error, so that a deadlock cannot hang the server. */
export class Lock {
  #isHeld = false;
  readonly #waiting = new Set<() => void>();
  readonly #patience: number;

  constructor(patience: number) {
    this.#patience = patience;
  }

  get isHeld(): boolean {
    return this.#isHeld;
  }

  acquire(): Promise<void> | undefined {
    if (!this.#isHeld) {
      this.#isHeld = true;
      return undefined;
    }
    return new Promise((resolve, reject) => {
      const take = () => {
        clearTimeout(timer);
        resolve();
      };
      const timer = setTimeout(() => {
        this.#waiting.delete(take);
        reject(busyError(this.#patience));
      }, this.#patience);
      this.#waiting.add(take);
    });
  }

  release(): void {
    const [next] = this.#waiting;
    this.#isHeld = next !== undefined;
    if (!next) return;
    this.#waiting.delete(next);
    next();
  }
}

export function busyError(patience: number): DatabaseUnavailableError {
  return new DatabaseUnavailableError(
    `Gave up after ${patience / 1000} s of waiting for another transaction to end. ` +
      "Keep slow work, such as calls to other services, outside transactions.",
  );
}
