import { isSelect, type QueryResult } from "../../connection/engine.ts";
import type { SqliteConnection } from "./handle.ts";

const ENDS_OR_NESTS = /^(?:commit$|savepoint |release savepoint |rollback to savepoint )/;
// Counting what a deletion would do keeps ids in a temporary table, which `query_only` forbids too.
const KEEPS_IDS = /^(?:create temp table if not exists|insert into|delete from) mindoff_\w+_ids /;

/** Undefined, with nothing changed, for a statement that writes. */
export function runUnlessItWrites(
  connection: SqliteConnection,
  sql: string,
  params?: readonly unknown[],
): QueryResult | undefined {
  // Each switch of the pragma makes SQLite prepare its kept statements again.
  if (isSelect(sql) || ENDS_OR_NESTS.test(sql) || KEEPS_IDS.test(sql)) return connection.run(sql, params);
  connection.handle.run("pragma query_only = on");
  try {
    return connection.run(sql, params);
  } catch (error) {
    if ((error as { code?: string }).code === "SQLITE_READONLY") return undefined;
    throw error;
  } finally {
    connection.handle.run("pragma query_only = off");
  }
}
