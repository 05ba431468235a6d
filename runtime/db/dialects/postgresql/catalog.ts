import { quote, quoteText } from "../../sql/quote.ts";
import { sql } from "../../sql/sql.ts";
import { type CatalogDialect, type ColumnReading, type FoundTable, otherObject } from "../catalog.ts";
import type { Reader } from "../migrations.ts";
import { type ColumnRow, readingsOf } from "./column-reading.ts";
import { baseOf, COLUMNS, DEFAULT_SQL, namesOf } from "./columns.ts";

type Listed = {
  id: string;
  name: string;
  schema: string;
  kind: string;
  is_part: boolean;
  is_here: boolean;
  may_read: boolean;
};
type KeyRow = { kind: string; columns: string[]; table: string; to: string[]; rule: string };

const OBSTACLES: Record<string, string> = {
  v: "it is a view",
  m: "it is a materialized view",
  f: "it is a foreign table",
};
const DELETE_RULES: Record<string, string> = { c: "cascade", n: "set null", d: "set default" };
async function readTable(reader: Reader, listed: Listed): Promise<FoundTable> {
  const { id, name } = listed;
  const columns =
    await reader.query<ColumnRow>(sql`select attname as name, not (attnotnull or base.is_required) as "null",
    format_type(base.oid, base.modifier) as type, ${DEFAULT_SQL} as "default", attgenerated <> '' as computed,
    attidentity = 'a' as is_always, item.typname as item, item.typdelim as delimiter,
    array(select cast(enumlabel as text) from pg_enum where enumtypid = base.oid order by enumsortorder) as labels,
    array(select pg_get_constraintdef(oid) from pg_constraint
      where contype = 'c' and convalidated and conrelid = attrelid and conkey = array[attnum]) as checks
    from ${COLUMNS} left join ${baseOf(sql`base.typelem`, sql`-1`)} item on true
    where attrelid = ${id} and attnum > 0 and not attisdropped order by attnum`);
  const keys = await reader.query<KeyRow>(sql`select contype as kind, confdeltype as rule,
    ${namesOf("conrelid", "conkey")} as columns, ${namesOf("confrelid", "confkey")} as "to",
    (select case when pg_table_is_visible(oid) then '' else cast(relnamespace as regnamespace) || '.' end || relname
      from pg_class where oid = confrelid) as "table"
    from pg_constraint where conrelid = ${id} and contype in ('p', 'f') and conparentid = 0 order by conname`);
  const readings = await readingsOf(reader, listed, columns);
  return {
    name,
    columns: columns.map((row, at) => ({
      name: row.name,
      null: row.null,
      default: row.default,
      countsUp: /^nextval\(/.test(row.default ?? ""),
      isComputed: row.computed || row.is_always,
      reading: readings[at] as ColumnReading,
    })),
    primaryKey: keys.find(({ kind }) => kind === "p")?.columns ?? [],
    foreignKeys: keys
      .filter(({ kind }) => kind === "f")
      .map((key) => ({ ...key, onDelete: DELETE_RULES[key.rule] ?? "no action" })),
    indexes:
      await reader.query(sql`select relname as name, indisunique as "unique", indpred is null and indexprs is null as "isPlain",
      ${namesOf("indrelid", "(cast(indkey as smallint[]))[0:indnkeyatts - 1]")} as columns
      from pg_index join pg_class on oid = indexrelid where indrelid = ${id} and not indisprimary order by relname`),
  };
}

export const catalog: CatalogDialect = {
  async readTables(reader) {
    const listed =
      await reader.query<Listed>(sql`select cast(c.oid as text) as id, relname as name, nspname as schema,
      relkind as kind, relispartition as is_part, pg_table_is_visible(c.oid) as is_here,
      has_table_privilege(c.oid, 'select') and has_schema_privilege(n.oid, 'usage') as may_read
      from pg_class c join pg_namespace n on n.oid = relnamespace
      where relkind in ('r', 'p', 'v', 'm', 'f') and nspname !~ '^pg_' and nspname <> 'information_schema' order by relname`);
    const tables = [];
    for (const each of listed) {
      const obstacle = each.is_part ? "it is a partition of another table" : OBSTACLES[each.kind];
      if (!each.is_here)
        tables.push(otherObject(`${each.schema}.${each.name}`, "its schema is not on the search path"));
      else tables.push(obstacle ? otherObject(each.name, obstacle) : await readTable(reader, each));
    }
    return tables;
  },

  unlessPresent(statements, table) {
    const body = `begin if to_regclass(${quoteText(quote(table))}) is null then\n\n${statements.join(";\n")};\n\nend if; end`;
    let tag = "baseline";
    while (body.includes(`$${tag}$`)) tag += "_";
    return [`do $${tag}$ ${body} $${tag}$`];
  },
};
