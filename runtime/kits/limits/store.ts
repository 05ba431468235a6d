import type { RateLimiterAbstract, RateLimiterRes } from "rate-limiter-flexible";
import type { Usage } from "../../core/rate-limit.ts";
import { within } from "../../core/timing/within.ts";
import type { ParsedRate } from "../../rules/rate.ts";

export interface Addition {
  key: string;
  rate: ParsedRate;
  amount: number;
}

/** Where several servers keep their counts. */
export interface LimitStore {
  readonly backend: string;
  /** No key comes twice with one length of window. */
  add(additions: readonly Addition[]): Promise<Usage[]>;
  close(): Promise<void>;
}

/** Rejects after `ms`, when the caller is better served by the local count. */
export async function answerWithin<Answer extends object>(
  ms: number,
  answer: Promise<Answer>,
): Promise<Answer> {
  const timely = await within(ms, answer, undefined);
  if (timely) return timely;
  throw new Error(`It did not answer within ${ms} ms.`);
}

/** One limiter for each window length serves every limit, because we compare the count ourselves. */
export function limitersByWindow(
  create: (options: { points: number; duration: number; keyPrefix: string }) => RateLimiterAbstract,
  keyPrefix = "",
): (rate: ParsedRate) => RateLimiterAbstract {
  const limiters = new Map<number, RateLimiterAbstract>();
  return ({ seconds }) => {
    let limiter = limiters.get(seconds);
    if (!limiter) {
      limiter = create({ points: 1, duration: seconds, keyPrefix: keyPrefix && `${keyPrefix}:${seconds}` });
      limiters.set(seconds, limiter);
    }
    return limiter;
  };
}

export function usageOf({ consumedPoints, msBeforeNext }: RateLimiterRes): Usage {
  return { used: consumedPoints, msLeft: msBeforeNext };
}
