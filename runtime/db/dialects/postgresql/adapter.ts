import type { PoolClient } from "pg";
import { columnNameProblem } from "../../../rules/reserved-names.ts";
import { foldCase } from "../../sql/fold-case.ts";
import { quote } from "../../sql/quote.ts";
import { Sql, sql } from "../../sql/sql.ts";
import type { DialectAdapter } from "../adapter.ts";
import { misplacedTables, missingRights } from "./access.ts";
import { connectionAdvice } from "./advice.ts";
import { caselessKey, hasCaselessKey } from "./caseless.ts";
import { deletion } from "./deletion.ts";
import { readFailure } from "./failures.ts";
import { folded } from "./fold-case.ts";
import { unknownParameters } from "./parameters.ts";
import { sequenceOf } from "./sequence.ts";
import { tokenize } from "./syntax.ts";

export const postgresql: DialectAdapter = {
  name: "postgresql",
  hasSingleWriter: false,
  isServer: true,

  deletion,
  orm: async () => (await import("./orm.ts")).orm,

  open: async (url, _, options) => (await import("./engine.ts")).openPostgres(url, options),
  urlProblems: unknownParameters,
  connectionAdvice,
  accessProblem: missingRights,
  misplacedTables,
  readFailure,
  tokenize,
  reservesColumn: (name) => columnNameProblem(name) !== undefined,

  nowMs: sql`(extract(epoch from statement_timestamp()) * 1000)::bigint`,
  typed: (value, type) => sql`cast(${value} as ${new Sql(type)})`,
  isAmong: (column, values) => sql`${column} = any(${values})`,
  comparable: (_, stored) => stored,
  comparableValue: (_, value) => value,
  contains: (stored, text) => sql`strpos(${stored}, ${text}) > 0`,
  startsWith: (stored, text) => sql`strpos(${stored}, ${text}) = 1`,
  containsInAnyCase: (stored, text) =>
    sql`strpos(${folded(stored, foldCase(text), foldCase)}, ${foldCase(text)}) > 0`,
  foldCase: (stored, wanted) => folded(stored, wanted, foldCase),
  caselessKey,
  hasCaselessKey,
  datePart: ({ kind }, stored, part) =>
    sql`extract(${new Sql(part)} from ${kind === "datetime" ? sql`${stored} at time zone 'UTC'` : stored})`,

  lockRows: ({ of, keepsIds, skipLocked } = {}) =>
    new Sql(
      `for ${keepsIds ? "no key " : ""}update${of ? ` of ${quote(of)}` : ""}${skipLocked ? " skip locked" : ""}`,
    ),
  lockName: (name) => sql`select pg_advisory_xact_lock(hashtextextended(${`mindoff:${name}`}, 0))`,
  deferForeignKeys: sql`set constraints all deferred`,
  findTable: (table) => sql`select 1 where to_regclass(${quote(table)}) is not null`,
  findTriggers: (table) =>
    sql`select 1 from pg_trigger where tgrelid = to_regclass(${quote(table)}) and not tgisinternal`,
  advanceIds(table, highest) {
    const sequence = new Sql(sequenceOf(table));
    return sql`select setval(${sequence}, top) from (select cast((${highest}) as bigint) as top) ids
      where top > coalesce(pg_sequence_last_value(${sequence}), 0)`;
  },

  async runScript(client: PoolClient, statements) {
    await client.query(["set constraints all deferred", ...statements].join(";\n"));
  },
  dropTables: (tables) => tables.map((table) => `drop table if exists ${quote(table)} cascade`),
  // On small tables this is far quicker than truncate.
  emptyTables: (tables, counted) => [
    ...tables.map((table) => `delete from ${quote(table)}`),
    ...counted.map((table) => `select setval(${sequenceOf(table)}, 1, false)`),
  ],
};
