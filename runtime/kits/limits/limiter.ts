import { type RateLimiterAbstract, RateLimiterMemory } from "rate-limiter-flexible";
import type { Health } from "../../core/kit.ts";
import type { Logger } from "../../core/log/logger.ts";
import type { CallCounter, Usage } from "../../core/rate-limit.ts";
import { MAX_REMEMBERED_CALLERS, RecentKeys } from "../../core/recent-keys.ts";
import type { Runtime } from "../../core/runtime.ts";
import { within } from "../../core/timing/within.ts";
import { messageOf } from "../../rules/errors.ts";
import type { ParsedRate } from "../../rules/rate.ts";
import { type Addition, type LimitStore, limitersByWindow, usageOf } from "./store.ts";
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
  readonly #localLimiterFor = limitersByWindow((options) => new RateLimiterMemory(options));
  readonly #localKeys: RecentKeys<RateLimiterAbstract>;
  #shared: Shared | undefined;
  #sharedDownUntil = 0;

  constructor(log: Logger, maxLocalKeys = MAX_REMEMBERED_CALLERS) {
    this.#log = log;
    this.#localKeys = new RecentKeys(maxLocalKeys, (key, limiter) => void limiter.delete(key));
  }

  share(store: LimitStore | undefined): void {
    this.#shared = store && { store, add: countingTogether(store) };
  }

  count(key: string, rate: ParsedRate, amount = 1): Promise<Usage> {
    return this.#shared && this.#sharedDownUntil < Date.now()
      ? this.#countShared(this.#shared, key, rate, amount)
      : this.#countLocally(key, rate, amount);
  }

  /** Counts a call, to see that the shared store takes writes. A server that counts on its own still serves. */
  async health(): Promise<Health | undefined> {
    if (!this.#shared) return undefined;
    const { backend } = this.#shared.store;
    const counted = await within(PROBE_TIMEOUT_MS, this.count("health", PROBE_RATE), undefined);
    return {
      healthy: true,
      details: { status: counted && this.#sharedDownUntil === 0 ? "ok" : "down", backend },
    };
  }

  forgetLocalCounts(): void {
    this.#localKeys.clear();
  }

  async close(): Promise<void> {
    const shared = this.#shared;
    this.#shared = undefined;
    this.forgetLocalCounts();
    await shared?.store.close();
  }

  async #countLocally(key: string, rate: ParsedRate, amount: number): Promise<Usage> {
    const limiter = this.#localLimiterFor(rate);
    const result = await limiter.penalty(key, amount);
    if (result.isFirstInDuration) this.#localKeys.set(key, limiter);
    return usageOf(result);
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
      return this.#countLocally(key, rate, amount);
    }
  }
}

export const limiterOf = ({ log }: Runtime) => new Limiter(log);
