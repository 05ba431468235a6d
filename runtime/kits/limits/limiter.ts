import type { Health } from "../../core/kit.ts";
import type { Logger } from "../../core/log/logger.ts";
import type { CallCounter, Usage } from "../../core/rate-limit.ts";
import { MAX_REMEMBERED_CALLERS } from "../../core/recent-keys.ts";
import type { Runtime } from "../../core/runtime.ts";
import { within } from "../../core/timing/within.ts";
import { messageOf } from "../../rules/errors.ts";
import type { ParsedRate } from "../../rules/rate.ts";
import type { Awaitable } from "../../rules/types.ts";
import { LocalCounts } from "./local-counts.ts";
import type { Addition, LimitStore } from "./store.ts";
import { countingTogether } from "./together.ts";

const RETRY_STORE_AFTER_MS = 2000;
const PROBE_RATE: ParsedRate = { limit: 1, seconds: 1 };
const PROBE_TIMEOUT_MS = 1500;

interface Shared {
  store: LimitStore;
  add(addition: Addition): Promise<Usage>;
}

/** Counts calls in fixed windows: in the shared store while there is one that answers, else in memory. */
export class Limiter implements CallCounter {
  readonly #log: Logger;
  readonly #local: LocalCounts;
  #shared: Shared | undefined;
  #sharedDownUntil = 0;

  constructor(log: Logger, maxLocalKeys = MAX_REMEMBERED_CALLERS) {
    this.#log = log;
    this.#local = new LocalCounts(maxLocalKeys);
  }

  share(store: LimitStore | undefined): void {
    this.#shared = store && { store, add: countingTogether(store) };
  }

  count(key: string, rate: ParsedRate, amount = 1): Awaitable<Usage> {
    return this.#shared && this.#sharedDownUntil < Date.now()
      ? this.#countShared(this.#shared, key, rate, amount)
      : this.#local.add(key, rate, amount);
  }

  /** Counts a call, to see that the shared store takes writes. A server that counts on its own still serves. */
  async health(): Promise<Health | undefined> {
    if (!this.#shared) return undefined;
    const { backend } = this.#shared.store;
    const counted = await within(
      PROBE_TIMEOUT_MS,
      Promise.resolve(this.count("health", PROBE_RATE)),
      undefined,
    );
    return {
      healthy: true,
      details: { status: counted && this.#sharedDownUntil === 0 ? "ok" : "down", backend },
    };
  }

  forgetLocalCounts(): void {
    this.#local.clear();
  }

  async close(): Promise<void> {
    const shared = this.#shared;
    this.#shared = undefined;
    this.forgetLocalCounts();
    await shared?.store.close();
  }

  async #countShared(shared: Shared, key: string, rate: ParsedRate, amount: number): Promise<Usage> {
    try {
      const usage = await shared.add({ key, rate, amount });
      if (this.#sharedDownUntil !== 0)
        this.#log.info("The rate limit store is back; limits are shared again.");
      this.#sharedDownUntil = 0;
      return usage;
    } catch (error) {
      if (this.#sharedDownUntil === 0) {
        this.#log.warn("The rate limit store is down; this server counts on its own.", {
          cause: messageOf(error),
        });
      }
      this.#sharedDownUntil = Date.now() + RETRY_STORE_AFTER_MS;
      return this.#local.add(key, rate, amount);
    }
  }
}

export const limiterOf = ({ log }: Runtime) => new Limiter(log);
