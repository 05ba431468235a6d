import type { Database as SqliteHandle } from "bun:sqlite";
import { SqlitePlatform } from "@mikro-orm/sql";
import { SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler } from "kysely";
import { foldFor } from "../../sql/fold-case.ts";
import { quote } from "../../sql/quote.ts";
import { Sql, sql } from "../../sql/sql.ts";
import type { OrmDialect } from "../orm.ts";
import { decimalRewrite } from "./decimals/rewrite.ts";
import { folded } from "./fold-case.ts";

const ORDER_TERM = /^(?:min\(|decimal_key\()*`(\w+)`\.`(\w+)`\)* (asc|desc)$/;
const STEP = /^\s*([`"]?\w+[`"]?)\s*([+-])\s*(\?|[\d.]+)\s*$/;

const asText = (value: unknown) => (value instanceof Date ? value.toISOString() : value);

/** Keeps instants as ISO text, which people can read and SQLite's date functions take. */
class IsoSqlitePlatform extends SqlitePlatform {
  // The stock platform turns a Date into milliseconds here. PostgreSQL's leaves it alone, and so does this.
  override processDateProperty(value: unknown): Date {
    return value as Date;
  }

  // Orderings are written so that they agree with PostgreSQL, and cursors have to know.
  override sortsNullsLowest(): boolean {
    return false;
  }

  override escape(value: unknown): string {
    return super.escape(asText(value));
  }

  override quoteValue(value: unknown): string {
    return super.quoteValue(asText(value));
  }
}

// The engine does the locking, so Kysely must not add a lock of its own.
class UnlockedSqliteAdapter extends SqliteAdapter {
  override get supportsMultipleConnections(): boolean {
    return true;
  }
}

export const orm: OrmDialect = {
  createPlatform: () => new IsoSqlitePlatform(),
  kysely: {
    createAdapter: () => new UnlockedSqliteAdapter(),
    createQueryCompiler: () => new SqliteQueryCompiler(),
    createIntrospector: (db) => new SqliteIntrospector(db),
  },
  quoteColumn: (column) => column.replace(/[^.]+/g, "`$&`"),
  like(_, column, pattern, ignoresCase) {
    if (!ignoresCase) return sql`${column} like ${pattern} escape '\\'`;
    const fold = foldFor(pattern);
    return sql`${folded(column, fold)} like ${fold(pattern)} escape '\\'`;
  },
  sortsNullsLowest(term) {
    const [, alias = "", column, direction = ""] = ORDER_TERM.exec(term) ?? [];
    return column ? { alias, column, direction } : undefined;
  },
  decimalValue({ precision, scale, anyScale }, value) {
    const [, column, sign, amount] = STEP.exec(value.text) ?? [];
    const text = column
      ? `decimal_step(${column}, '${sign}', ${amount === "?" ? amount : `'${amount}'`})`
      : value.text;
    const params = value.params.map((param) => (column && typeof param === "number" ? String(param) : param));
    return new Sql(anyScale ? text : `decimal_fit((${text}), ${precision}, ${scale})`, params);
  },
  decimalRewrite,
  lacksAny(handle: SqliteHandle, table, column, values) {
    const select = `select 1 from json_each(?) where value not in (select ${quote(column)} from ${quote(table)}) limit 1`;
    return handle.query(select).get(JSON.stringify(values)) !== null;
  },
};
