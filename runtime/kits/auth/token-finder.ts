import { UserModel } from "../../core/permissions/user.ts";
import type { Runtime } from "../../core/runtime.ts";
import type { RawRow } from "../../db/connection/engine.ts";
import { describeModel } from "../../db/models/description.ts";
import { identifier, Sql, sql } from "../../db/sql/sql.ts";
import { batched } from "../../rules/batch.ts";
import { TokenModel } from "./token-model.ts";

const PATIENCE_MS = 50;

const DIGEST = identifier("t", "digest");
const TOKENS_WITH_USERS = new Sql(`select u.*, t.id as token_id, t.digest, t.password_stamp, t.expires_at
  from ${describeModel(TokenModel).table} t join ${describeModel(UserModel).table} u on u.id = t.user_id`);

/**
 * Finds a token's row, with its user's. Concurrent calls share a query, but only one that starts after they
 * have all arrived. Nothing is remembered, so a revoked token fails at once.
 */
export function tokenFinder(runtime: Runtime): (digest: string) => Promise<RawRow | undefined> {
  async function findAll(digests: string[]): Promise<(RawRow | undefined)[]> {
    const { database } = runtime;
    const rows = await database.query(
      sql`${TOKENS_WITH_USERS} where ${database.adapter.isAmong(DIGEST, [...new Set(digests)])}`,
    );
    const byDigest = new Map(rows.map((row) => [row["digest"], row]));
    return digests.map((digest) => byDigest.get(digest));
  }
  const findTogether = batched((digests: string[]) => runtime.database.detached(() => findAll(digests)), {
    patience: PATIENCE_MS,
  });
  // A call made inside a transaction must see that transaction's tokens.
  return (digest) =>
    runtime.database.transactions.current() ? findAll([digest]).then(([row]) => row) : findTogether(digest);
}
