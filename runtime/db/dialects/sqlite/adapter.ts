import type { Database as SqliteHandle } from "bun:sqlite";
import { decimalKey } from "../../../rules/values/digits.ts";
import { foldCase } from "../../sql/fold-case.ts";
import { quote, quoteText } from "../../sql/quote.ts";
import { EMPTY, Sql, sql } from "../../sql/sql.ts";
import type { DialectAdapter } from "../adapter.ts";
import { CASELESS_PARTS, caselessKey, hasCaselessKey } from "./caseless.ts";
import { deletion } from "./deletion.ts";
import { readFailure } from "./failures.ts";
import { folded } from "./fold-case.ts";
import { sqlitePathOf } from "./location.ts";
import { tokenize } from "./syntax.ts";

// Dates and instants are kept as ISO text in UTC.
const DATE_PARTS = { year: "1, 4", month: "6, 2", day: "9, 2" };

export const sqlite: DialectAdapter = {
  name: "sqlite",
  hasSingleWriter: true,
  isServer: false,

  deletion,
  orm: async () => (await import("./orm.ts")).orm,

  open: async (url, root, options) =>
    (await import("./engine.ts")).openSqlite(sqlitePathOf(url, root), options),
  urlProblems: () => [],
  connectionAdvice: () => undefined,
  accessProblem: async () => undefined,
  misplacedTables: async () => undefined,
  readFailure,
  tokenize,
  reservesColumn: () => false,

  nowMs: sql`cast(round((julianday('now') - 2440587.5) * 86400000) as integer)`,
  typed: (value) => sql`${value}`,
  isAmong: (column, values) => sql`${column} in (select value from json_each(${JSON.stringify(values)}))`,
  // A decimal is kept as text, in which "9.10" is above "10.50".
  comparable: ({ kind }, stored) => (kind === "decimal" ? sql`decimal_key(${stored})` : stored),
  comparableValue: ({ kind }, value) => (kind === "decimal" ? decimalKey(value) : value),
  contains: (stored, text) => sql`instr(${stored}, ${text}) > 0`,
  startsWith: (stored, text) => sql`instr(${stored}, ${text}) = 1`,
  containsInAnyCase: (stored, text) => sql`instr(${folded(stored, foldCase)}, ${foldCase(text)}) > 0`,
  foldCase: (stored) => folded(stored, foldCase),
  caselessKey,
  hasCaselessKey,
  datePart: (_, stored, part) => sql`cast(substr(${stored}, ${new Sql(DATE_PARTS[part])}) as integer)`,

  // A transaction that writes has the whole database to itself.
  lockRows: () => EMPTY,
  lockName: () => sql`select 1`,
  deferForeignKeys: sql`pragma defer_foreign_keys = on`,
  findTable: (table) => sql`select 1 from sqlite_master where type = 'table' and name = ${table}`,
  findTriggers: (table) => sql`select 1 from sqlite_master
    where type = 'trigger' and tbl_name = ${table} collate nocase and name not glob ${CASELESS_PARTS}`,
  advanceIds: () => undefined,

  async runScript(handle: SqliteHandle, statements) {
    handle.run("pragma foreign_keys = off");
    try {
      handle.run(statements.join(";\n"));
    } finally {
      handle.run("pragma foreign_keys = on");
    }
  },
  dropTables: (tables) => tables.map((table) => `drop table if exists ${quote(table)}`),
  emptyTables: (tables, counted) => [
    ...tables.map((table) => `delete from ${quote(table)}`),
    ...counted.map((table) => `delete from sqlite_sequence where name = ${quoteText(table)}`),
  ],
};
