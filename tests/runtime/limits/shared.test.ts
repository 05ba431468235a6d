import { afterAll, afterEach, beforeAll, describe, expect, setSystemTime, test } from "bun:test";
import { openDatabase } from "../../../runtime/db/database.ts";
import { limitsKit } from "../../../runtime/kits/limits/kit.ts";
import { Limiter } from "../../../runtime/kits/limits/limiter.ts";
import { openRedisStore } from "../../../runtime/kits/limits/redis-store.ts";
import { openTableStore } from "../../../runtime/kits/limits/table-store.ts";
import { newPostgresUrl } from "../../support/databases.ts";
import { hasPostgres, hasRedis, startRedis } from "../../support/servers.ts";

const HOURLY = { limit: 10, seconds: 3600 };
const upTo = (count) => Array.from({ length: count }, (_, at) => at + 1);

const BACKENDS = {
  async postgresql() {
    const database = await openDatabase({ url: await newPostgresUrl(), root: ".", models: [] });
    await database.execute(limitsKit.migrations[0].postgresql[0]);
    return { open: () => openTableStore(database), close: () => database.close() };
  },
  async redis() {
    const redis = await startRedis();
    return { open: () => openRedisStore(redis.url, "shop"), close: () => redis.close() };
  },
};

for (const [name, start] of Object.entries(BACKENDS)) {
  describe.skipIf(!(name === "redis" ? hasRedis : hasPostgres))(`two servers that count in ${name}`, () => {
    let backend;
    let trips = 0;
    const servers = [];
    beforeAll(async () => {
      backend = await start();
      for (const _ of upTo(2)) {
        const limiter = new Limiter({ warn: (message, { cause }) => expect.unreachable(cause ?? message) });
        const store = await backend.open();
        limiter.share({ ...store, add: (additions) => ++trips && store.add(additions) });
        servers.push(limiter);
      }
    }, 60_000);
    afterEach(() => setSystemTime());
    afterAll(async () => {
      for (const server of servers) await server.close();
      await backend.close();
    });

    test("each concurrent call gets a count of its own, in few round trips", async () => {
      const keys = ["ada", 'a "b", {c}\\', "é🙂"];
      const calls = upTo(300).map((at) => ({ key: keys[at % 3], server: servers[at % 2] }));
      trips = 0;
      const usages = await Promise.all(calls.map(({ key, server }) => server.count(key, HOURLY)));
      for (const key of keys) {
        const counts = usages.filter((_, at) => calls[at].key === key).map(({ used }) => used);
        expect(counts.sort((a, b) => a - b)).toEqual(upTo(100));
      }
      expect(trips).toBe(4);
    });

    test("calls that are taken back, and windows of other lengths, count as they would alone", async () => {
      const daily = { ...HOURLY, seconds: 86_400 };
      const calls = [
        [HOURLY, 1],
        [daily, 5],
        [HOURLY, 1],
        [HOURLY, -1],
        [HOURLY, 3],
      ];
      const usages = await Promise.all(calls.map(([rate, amount]) => servers[0].count("bob", rate, amount)));
      expect(usages.map(({ used }) => used)).toEqual([1, 5, 2, 1, 4]);
      expect(usages.map(({ msLeft }) => Math.ceil(msLeft / 3_600_000))).toEqual([1, 24, 1, 1, 1]);
    });

    if (name === "postgresql") {
      test("a window ends", async () => {
        await servers[0].count("cy", HOURLY, 7);
        setSystemTime(Date.now() + 3_600_000);
        expect(await servers[1].count("cy", HOURLY)).toEqual({ used: 1, msLeft: 3_600_000 });
      });
    }
  });
}
