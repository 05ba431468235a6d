import { messageOf } from "../../runtime/rules/errors.ts";

/** A value that takes a while to fetch. Keys do not wait for it, and the last one stays until the next has come. */
export class Latest<Value> {
  value: Value | undefined;
  failure: string | undefined;
  readonly #fetch: () => Promise<Value>;
  readonly #changed: () => void;
  #loading: Promise<void> | undefined;
  #isStale = false;

  constructor(fetch: () => Promise<Value>, changed: () => void) {
    this.#fetch = fetch;
    this.#changed = changed;
  }

  get isLoading(): boolean {
    return this.#loading !== undefined;
  }

  /** Requests during a slow fetch share one further fetch. */
  load(): Promise<void> {
    this.#isStale = true;
    this.#loading ??= this.#loadUntilFresh();
    return this.#loading;
  }

  async #loadUntilFresh(): Promise<void> {
    while (this.#isStale) {
      this.#isStale = false;
      [this.value, this.failure] = await this.#fetch().then(
        (value) => [value, undefined] as const,
        (error) => [undefined, messageOf(error)] as const,
      );
    }
    this.#loading = undefined;
    this.#changed();
  }
}
