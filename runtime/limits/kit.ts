import type { Kit } from "../server/kit.ts";
import { LIMITS_TABLE, openSharedStore } from "./shared-stores.ts";

export const limitsKit: Kit = {
  name: "limits",
  migrations: [
    {
      name: "0001_rate_limits",
      sqlite: [],
      // Unlogged: counts are written on every call, and are worth nothing after a crash.
      postgresql: [
        `create unlogged table "${LIMITS_TABLE}" (
          "key" text primary key, "points" integer not null default 0, "expire" bigint)`,
      ],
    },
  ],
  async start({ limiter, environment, settings, mode }) {
    if (mode !== "test") limiter.share(await openSharedStore(environment, settings.name));
  },
  reset: ({ limiter }) => limiter.forgetLocalCounts(),
  close: ({ limiter }) => limiter.close(),
};
