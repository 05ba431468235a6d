import { Database } from "bun:sqlite";
import { SqliteDialect } from "kysely";

/** What MikroORM needs to run on bun:sqlite, for the peers that use it without mindoff. */
export function plainSqliteDialect(path: string): SqliteDialect {
  const handle = new Database(path);
  handle.run("pragma foreign_keys = on");
  const prepare = (sql: string) => {
    const statement = handle.query(sql);
    const [all, run] = [statement.all.bind(statement), statement.run.bind(statement)];
    return { reader: statement.columnNames.length > 0, all, run };
  };
  return new SqliteDialect({ database: { prepare, close: () => handle.close() } as never });
}
