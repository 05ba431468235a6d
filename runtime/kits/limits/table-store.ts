import type { Database } from "../../db/handle.ts";
import { answerWithin, type LimitStore } from "./store.ts";

export const LIMITS_TABLE = "mindoff_rate_limits";

const TIMEOUT_MS = 1500;
const SWEEP_EVERY_MS = 300_000;

// In the order of their keys, or two servers that count the same callers could deadlock.
const ADD = `insert into ${LIMITS_TABLE} as counted (key, points, expire)
  select * from unnest(?::text[], ?::integer[], ?::bigint[]) order by 1
  on conflict (key) do update set
    points = excluded.points + case when counted.expire <= ? then 0 else counted.points end,
    expire = case when counted.expire <= ? then excluded.expire else counted.expire end
  returning key, points, expire`;

const SWEEP = `delete from ${LIMITS_TABLE} where key in (
  select key from ${LIMITS_TABLE} where expire < ? for update skip locked)`;

/** rate-limiter-flexible takes a statement for each key, so this has its own for many. */
export async function openTableStore(database: Database): Promise<LimitStore> {
  // A pool of its own: refusing a flood must not wait behind the queries that the flood started.
  const engine = await database.openEngine({ poolSize: 4, patience: 2 * TIMEOUT_MS });
  const sweeps = setInterval(() => engine.run(SWEEP, [Date.now()]).catch(() => {}), SWEEP_EVERY_MS).unref();
  return {
    backend: database.dialect,
    async add(additions) {
      const now = Date.now();
      const keys = additions.map(({ key, rate }) => `limit:${rate.seconds}:${key}`.toWellFormed());
      const amounts = additions.map(({ amount }) => amount);
      const ends = additions.map(({ rate }) => now + rate.seconds * 1000);
      const { rows } = await answerWithin(TIMEOUT_MS, engine.run(ADD, [keys, amounts, ends, now, now]));
      const byKey = new Map(rows.map((row) => [row["key"], row]));
      return keys.map((key) => {
        const { points, expire } = byKey.get(key) as { points: number; expire: number };
        return { used: points, msLeft: Math.max(0, expire - Date.now()) };
      });
    },
    close() {
      clearInterval(sweeps);
      return engine.close();
    },
  };
}
