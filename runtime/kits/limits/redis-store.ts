import { RateLimiterRedis } from "rate-limiter-flexible";
import { withRedisAdvice } from "../../core/redis/advice.ts";
import { RedisLink } from "../../core/redis/link.ts";
import { answerWithin, type LimitStore, limitersByWindow, usageOf } from "./store.ts";

const TIMEOUT_MS = 750;

export async function openRedisStore(url: string, project: string): Promise<LimitStore> {
  const keyPrefix = `mindoff:${project}:limit`;
  const link = await RedisLink.open(url, keyPrefix);
  const limiterFor = limitersByWindow(
    (options) => new RateLimiterRedis({ ...options, storeClient: link.current().client }),
    keyPrefix,
  );
  return {
    backend: "redis",
    async add(additions) {
      try {
        link.current();
        const counts = additions.map(({ key, rate, amount }) => limiterFor(rate).penalty(key, amount));
        return (await answerWithin(TIMEOUT_MS, Promise.all(counts))).map(usageOf);
      } catch (error) {
        throw withRedisAdvice(error);
      }
    },
    close: async () => link.close(),
  };
}
