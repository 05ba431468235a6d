import type { Database as SqliteHandle, Statement } from "bun:sqlite";
import { setImmediate } from "node:timers/promises";
import { identifier, joined, list, sql } from "../../sql/sql.ts";
import type { BulkDialect, Loader } from "../bulk.ts";

const names = (columns: readonly string[]) => list(columns.map((column) => identifier(column)));

// One row a statement: with several, SQLite journals each statement in case it fails halfway, and is slower.
function statementLoader(handle: SqliteHandle): Loader {
  const statements = new Map<string, Statement>();
  return {
    async load(table, columns, rows) {
      const statement = statements.getOrInsertComputed(`${table} ${columns}`, () =>
        handle.prepare(
          sql`insert into ${identifier(table)} (${names(columns)}) values (${list(columns)})`.text,
        ),
      );
      for (const row of rows) statement.run(row as never);
      // SQLite never waits, so without this the process would not answer requests or signals.
      await setImmediate();
    },
    async settle() {
      for (const statement of statements.values()) statement.finalize();
      statements.clear();
    },
  };
}

export const bulk: BulkDialect = {
  openLoader: async (connection) => statementLoader(connection as SqliteHandle),

  createTemporary: (table, columns) => sql`create temp table ${identifier(table)} (${joined(columns, ", ")})`,
  numberType: sql`integer primary key`,
  counterType: sql`integer primary key`,
  indexForJoins: (table, columns) =>
    sql`create index if not exists ${identifier([table, ...columns].join(" "))} on ${identifier(table)} (${names(columns)})`,
  analyze: () => undefined,
  followEdges: (edges) =>
    sql`select e.number from reached cross join ${identifier(edges)} e where e.cause = reached.number`,
  // Switching this off forgets any violation, so otherwise it stays on until the commit.
  resumeForeignKeys: (areChecked) => (areChecked ? sql`pragma defer_foreign_keys = off` : undefined),

  reusesIds: true,
  countsFromHighestId: true,
  countedId: () => sql`null`,
  reservedId: ({ table, idColumn }, staged, order) =>
    sql`(select max(top) from (select 0 as top union all select max(id) from ${identifier(staged)}
      union all select max(${identifier(idColumn)}) from ${identifier(table)}
      union all select seq from main.sqlite_sequence where name = ${table})) + row_number() over (order by ${order})`,

  missingRight: () => undefined,
  storedColumns: (table) =>
    sql`select name, null as type, dflt_value as "default" from pragma_table_info(${table})`,
};
