import { batched } from "../../rules/batch.ts";
import type { Awaitable } from "../../rules/types.ts";
import type { Connection, Engine, QueryResult } from "./engine.ts";

type Statement = readonly [sql: string, params: readonly unknown[]];

/** Undefined if a statement or the commit failed. None of them is kept then. */
async function commitAll(connection: Connection, statements: readonly Statement[]) {
  await connection.begin({});
  try {
    const results: QueryResult[] = [];
    for (const [sql, params] of statements) results.push(await connection.run(sql, params));
    await connection.commit();
    return results;
  } catch {
    await connection.rollback();
    return undefined;
  }
}

/**
 * For a database with one writer, where every commit waits for the disk. Concurrent statements are committed
 * together, and each is then answered as if it had been a transaction of its own.
 */
export function sharingCommits(engine: Engine): (...statement: Statement) => Promise<QueryResult> {
  async function send(statements: Statement[]): Promise<Awaitable<QueryResult>[]> {
    const connection = statements.length > 1 && (await engine.acquire());
    const results =
      connection && (await commitAll(connection, statements).finally(() => connection.release()));
    // After a failure each runs again alone, so that only the one at fault is refused.
    return results || statements.map(([sql, params]) => engine.run(sql, params));
  }
  // Batches queue for the connection and not behind each other, so that none waits longer than any write may.
  const add = batched(send, { patience: 0 });
  return (...statement) => add(statement) as Promise<QueryResult>;
}
