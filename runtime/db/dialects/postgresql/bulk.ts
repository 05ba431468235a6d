import type { Writable } from "node:stream";
import { finished } from "node:stream/promises";
import type { PoolClient } from "pg";
import { from as copyFrom } from "pg-copy-streams";
import { quote } from "../../sql/quote.ts";
import { EMPTY, identifier, joined, list, Sql, sql } from "../../sql/sql.ts";
import type { BulkDialect, LoadedRow, Loader } from "../bulk.ts";
import { COLUMNS, DEFAULT_SQL } from "./columns.ts";
import { sequenceOf } from "./sequence.ts";

const SPECIAL = /[\\\t\n\r]/;
const ESCAPES: Record<string, string> = { "\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r" };
const INSUFFICIENT_PRIVILEGE = "42501";

const names = (columns: readonly string[]) => list(columns.map((column) => identifier(column)));

function copyText(rows: readonly LoadedRow[]): string {
  let text = "";
  for (const row of rows) {
    for (let at = 0; at < row.length; at++) {
      const value = row[at];
      if (value === null) row[at] = "\\N";
      else if (value instanceof Uint8Array) row[at] = `\\\\x${value.toHex()}`;
      else if (typeof value === "string" && SPECIAL.test(value)) {
        row[at] = value.replace(/[\\\t\n\r]/g, (found) => ESCAPES[found] as string);
      }
    }
    text += `${row.join("\t")}\n`;
  }
  return text;
}

// A COPY stays open from batch to batch, so that PostgreSQL stores one while the next is being checked.
function copyLoader(client: PoolClient): Loader {
  let open: { destination: string; stream: Writable; done: Promise<void> } | undefined;

  async function settle() {
    const copy = open;
    open = undefined;
    copy?.stream.end();
    await copy?.done;
  }

  return {
    async load(table, columns, rows) {
      const destination = `${table} ${columns}`;
      if (open?.destination !== destination) {
        await settle();
        const { text } = sql`copy ${identifier(table)} (${names(columns)}) from stdin`;
        const stream = client.query(copyFrom(text));
        open = { destination, stream, done: finished(stream) };
        open.done.catch(() => {});
      }
      const { stream, done } = open;
      await Promise.race([done, new Promise((resolve) => stream.write(copyText(rows), resolve))]);
    },
    settle,
  };
}

/** The message may be in any language, but the name of the routine that refused is not. */
function missingRight(error: unknown): string | undefined {
  const { code, routine, message } = Object(error);
  if (code !== INSUFFICIENT_PRIVILEGE) return undefined;
  const fix = /Temp/.test(routine)
    ? "Bulk calls check rows in temporary tables, which need: GRANT TEMPORARY ON DATABASE <database> TO <role>."
    : /nextval|setval|sequence/.test(routine)
      ? "Rows with integer ids need: GRANT USAGE, UPDATE ON ALL SEQUENCES IN SCHEMA <schema> TO <role>."
      : "Bulk calls need SELECT, INSERT, UPDATE and DELETE on the tables that they write.";
  return `PostgreSQL refused: ${message}. ${fix}`;
}

const nextId = (table: string) => sql`nextval((select ${new Sql(sequenceOf(table))}))`;

export const bulk: BulkDialect = {
  openLoader: async (connection) => copyLoader(connection as PoolClient),

  // Behind a pooler, the connection goes to another client after the commit.
  createTemporary: (table, columns) =>
    sql`create temp table ${identifier(table)} (${joined(columns, ", ")}) on commit drop`,
  numberType: sql`bigint`,
  counterType: sql`bigserial`,
  // It joins by hashing, and is faster without.
  indexForJoins: () => undefined,
  analyze: (table, columns) =>
    sql`analyze ${identifier(table)} ${columns.length > 0 ? sql`(${names(columns)})` : EMPTY}`,
  // The offset keeps it to the index. Else it may scan every edge at each step of a long chain.
  followEdges: (edges) =>
    sql`select e.number from reached, lateral (select number from ${identifier(edges)} where cause = reached.number offset 0) e`,
  resumeForeignKeys: () => sql`set constraints all immediate`,

  reusesIds: false,
  countsFromHighestId: false,
  countedId: nextId,
  reservedId: ({ table }) => nextId(table),

  missingRight,
  storedColumns: (table) =>
    sql`select attname as name, ${DEFAULT_SQL} as "default",
      case when base.typcategory not in ('S', 'N', 'D', 'B') or base.typname in ('money', 'timetz')
        then format_type(base.oid, base.modifier) end as type
      from ${COLUMNS} where attrelid = to_regclass(${quote(table)}) and attnum > 0 and not attisdropped`,
};
