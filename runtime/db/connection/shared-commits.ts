import { batched } from "../../rules/batch.ts";
import type { Awaitable } from "../../rules/types.ts";
import type { Sql } from "../sql/sql.ts";
import type { Engine, QueryResult } from "./engine.ts";

/** How long statements gather behind a commit that is under way, before they go on without it. */
const PATIENCE_MS = 10;

const bytesOf = ({ params }: Sql) =>
  params.reduce((sum: number, value) => sum + (typeof value === "string" ? value.length : 0), 0);

/**
 * Every commit waits for the disk, so concurrent statements are committed together. Each is then answered as if it
 * had been a transaction of its own.
 */
export function sharingCommits(engine: Engine): (statement: Sql) => Promise<QueryResult> {
  async function send(statements: Sql[]): Promise<Awaitable<QueryResult>[]> {
    const connection = statements.length > 1 ? await engine.acquire() : undefined;
    const results = await connection?.commitAll(statements).finally(() => connection.release());
    // After a failure each runs again alone, so that only the one at fault is refused.
    return results ?? statements.map(({ text, params }) => engine.run(text, params));
  }
  const add = batched(send, { bytesOf, patience: PATIENCE_MS });
  return (statement) => add(statement) as Promise<QueryResult>;
}
