import { startPostgres, startRedis } from "../../tests/support/servers.ts";
import { compare } from "../support/compare.ts";
import { httpContender, onBun } from "./contender.ts";
import { orderTraffic } from "./order-traffic.ts";

const [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
const STORES = {
  memory: { DATABASE_URL: "sqlite::memory:" },
  PostgreSQL: { DATABASE_URL: postgres.url },
  Redis: { DATABASE_URL: "sqlite::memory:", REDIS_URL: redis.url },
};

try {
  for (const callers of [1, 100]) {
    const command = onBun("post-mindoff", ...(callers > 1 ? ["--proxied"] : []));
    await compare({
      title: `Validated POST from ${callers === 1 ? "one caller" : `${callers} callers`}, by where it is counted`,
      unit: "requests/s",
      higherIsBetter: true,
      rounds: 3,
      isBaseline: true,
      contenders: Object.entries(STORES).map(([name, env]) =>
        httpContender(name, command, orderTraffic(env, callers)),
      ),
    });
  }
} finally {
  await Promise.all([postgres.close(), redis.close()]);
}
