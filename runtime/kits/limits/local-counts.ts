import type { Usage } from "../../core/rate-limit.ts";
import { RecentKeys } from "../../core/recent-keys.ts";
import type { ParsedRate } from "../../rules/rate.ts";

interface Window {
  used: number;
  endsAt: number;
}

/** Counts in memory. rate-limiter-flexible answers only by promise, which every call would have to wait for. */
export class LocalCounts {
  readonly #windows: RecentKeys<Window>;

  constructor(maxKeys: number) {
    this.#windows = new RecentKeys(maxKeys);
  }

  add(key: string, rate: ParsedRate, amount: number): Usage {
    const now = Date.now();
    let window = this.#windows.get(key);
    if (!window || window.endsAt <= now) {
      window = { used: 0, endsAt: now + rate.seconds * 1000 };
      this.#windows.set(key, window);
    }
    window.used += amount;
    return { used: window.used, msLeft: window.endsAt - now };
  }

  clear(): void {
    this.#windows.clear();
  }
}
