import { quote, quoteText } from "../../sql/quote.ts";
import { sql } from "../../sql/sql.ts";
import {
  type CatalogDialect,
  type ColumnReading,
  type FoundTable,
  otherObject,
  textsIn,
} from "../catalog.ts";
import type { Reader } from "../migrations.ts";
import { baseOf, COLUMNS, DEFAULT_SQL, namesOf } from "./columns.ts";

type Listed = { id: string; name: string; schema: string; kind: string; is_part: boolean; is_here: boolean };
type ColumnRow = {
  name: string;
  type: string;
  null: boolean;
  default: string | null;
  is_always: boolean;
  /** The type of an array's items, and what stands between them. */
  item: string | null;
  delimiter: string | null;
  computed: boolean;
  labels: string[];
  checks: string[];
};
type KeyRow = { kind: string; columns: string[]; table: string; to: string[]; rule: string };

const OBSTACLES: Record<string, string> = {
  v: "it is a view",
  m: "it is a materialized view",
  f: "it is a foreign table",
};
const DELETE_RULES: Record<string, string> = { c: "cascade", n: "set null", d: "set default" };
const READINGS: Record<string, ColumnReading> = {
  smallint: { kind: "int", options: { min: -32_768, max: 32_767 } },
  integer: { kind: "int" },
  bigint: { kind: "bigint" },
  boolean: { kind: "boolean" },
  real: { kind: "float" },
  "double precision": { kind: "float" },
  text: { kind: "text" },
  "character varying": { kind: "text" },
  uuid: { kind: "uuid" },
  bpchar: { kind: "text" },
  citext: { kind: "text" },
  bytea: { kind: "bytes" },
  json: { kind: "json", options: { asText: true } },
  jsonb: { kind: "json" },
  date: { kind: "date" },
  "time without time zone": { kind: "time" },
  "timestamp with time zone": { kind: "datetime" },
  "timestamp without time zone": { kind: "datetime", options: { zoneless: true } },
};
const LIST_CHECK =
  /^CHECK \(+[^()]+(?:\)::text)? = ANY \(+ARRAY\[((?:\(?'(?:[^']|'')*'::[a-z ]+(?:\)::text)?(?:, )?)+)\](?:\)::text\[\])?\)+$/;

/** A decimal field has at most this many digits. Prisma's columns have 65. */
const MAX_PRECISION = 60;

function arrayReading({ type, item, delimiter }: ColumnRow): ColumnReading {
  if (delimiter !== ",") return textReading(type);
  const isNumber = /^(?:int[248]|float[48]|numeric)$/.test(item ?? "");
  return { kind: "json", options: { arrayOf: isNumber ? "number" : item === "bool" ? "boolean" : "string" } };
}

const textReading = (type: string): ColumnReading => ({
  kind: "text",
  options: { asText: true },
  remark: `it holds values of the type ${type}, as PostgreSQL prints them`,
});

function readingOf(row: ColumnRow): ColumnReading {
  const { type, labels, checks } = row;
  if (type.endsWith("[]")) return arrayReading(row);
  const list = checks.map((check) => LIST_CHECK.exec(check)?.[1]).find(Boolean);
  if (labels.length > 0) return { kind: "enum", values: labels };
  const [size, scale = 0] = /\(.*\)/.exec(type)?.[0].match(/-?\d+/g)?.map(Number) ?? [];
  const base = type.replace(/\(.*\)/, "");
  // char(n) pads its values, which then are none of the listed ones.
  const isPadded = base === "character" && list && textsIn(list).some(({ length }) => length !== size);
  if (list && !isPadded && /^(?:text|character)/.test(base)) return { kind: "enum", values: textsIn(list) };
  if (base.startsWith("character") && size) return { kind: "string", options: { max: size } };
  if (base !== "numeric") return READINGS[base] ?? textReading(type);
  if (!size) return { kind: "decimal", options: { anyScale: true } };
  const precision = Math.min(size, MAX_PRECISION);
  return scale < 0 || scale > precision
    ? textReading(type)
    : { kind: "decimal", options: { precision, scale } };
}

async function readTable(reader: Reader, { id, name }: Listed): Promise<FoundTable> {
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
  return {
    name,
    columns: columns.map((row) => ({
      name: row.name,
      null: row.null,
      default: row.default,
      countsUp: /^nextval\(/.test(row.default ?? ""),
      isComputed: row.computed || row.is_always,
      reading: readingOf(row),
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
      relkind as kind, relispartition as is_part, pg_table_is_visible(c.oid) as is_here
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
