import { RateLimiterRedis } from "rate-limiter-flexible";
import { withRedisAdvice } from "../../core/redis/advice.ts";
import { RedisLink } from "../../core/redis/link.ts";
import type { ParsedRate } from "../../rules/rate.ts";
import { answerWithin, type LimitStore } from "./store.ts";

const TIMEOUT_MS = 750;

export async function openRedisStore(url: string, project: string): Promise<LimitStore> {
  const keyPrefix = `mindoff:${project}:limit`;
  const link = await RedisLink.open(url, keyPrefix);
  const limiters = new Map<number, RateLimiterRedis>();

  // One limiter for each length of window serves every limit, because we compare the count ourselves.
  function limiterFor({ seconds }: ParsedRate): RateLimiterRedis {
    const options = { points: 1, duration: seconds, keyPrefix: `${keyPrefix}:${seconds}` };
    const limiter =
      limiters.get(seconds) ?? new RateLimiterRedis({ ...options, storeClient: link.current().client });
    limiters.set(seconds, limiter);
    return limiter;
  }

  return {
    backend: "redis",
    async add(additions) {
      try {
        link.current();
        const counts = additions.map(({ key, rate, amount }) => limiterFor(rate).penalty(key, amount));
        const results = await answerWithin(TIMEOUT_MS, Promise.all(counts));
        return results.map(({ consumedPoints, msBeforeNext }) => ({
          used: consumedPoints,
          msLeft: msBeforeNext,
        }));
      } catch (error) {
        throw withRedisAdvice(error);
      }
    },
    close: async () => link.close(),
  };
}
