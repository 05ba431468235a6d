import type { Database } from "./handle.ts";
import { withRealNames } from "./sql/stand-ins.ts";

/** A statement of MikroORM's as the database must get it. */
export function finishOrmSql(database: Database, sql: string, isHandWritten = false): string {
  return database.withNumericDecimals(withRealNames(sql, database.adapter.tokenize), isHandWritten);
}
