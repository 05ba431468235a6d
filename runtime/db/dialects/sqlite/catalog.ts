import { quoteText } from "../../sql/quote.ts";
import { sql } from "../../sql/sql.ts";
import { nameOf, wordOf } from "../../sql/tokens.ts";
import { type CatalogDialect, type FoundTable, otherObject, textsIn } from "../catalog.ts";
import type { Reader } from "../migrations.ts";
import { readingOf } from "./column-reading.ts";
import { tokenize } from "./syntax.ts";

type Listed = { name: string; type: string; wr: number; sql: string };
type ColumnRow = {
  name: string;
  type: string;
  notnull: number;
  dflt_value: string | null;
  pk: number;
  hidden: number;
};
type KeyRow = { id: number; table: string; from: string; to: string | null; on_delete: string };
type IndexRow = { name: string; unique: number; origin: string; partial: number; columns: string };

/** The values of `check (column in ('a', 'b'))`, if the table has such a check. */
function allowedValues(definition: string, column: string): string[] | undefined {
  const tokens = tokenize(definition).filter(({ kind }) => kind !== "comment");
  for (const [at, token] of tokens.entries()) {
    const name = tokens[at + 2];
    if (wordOf(token) !== "check" || !name || nameOf(name).toLowerCase() !== column.toLowerCase()) continue;
    const list = /^\s*in\s*\(((?:\s*'(?:[^']|'')*'\s*,?)+)\)\s*\)/i.exec(definition.slice(name.end))?.[1];
    if (list) return textsIn(list);
  }
  return undefined;
}

/** SQLite takes a name for text where a default is expected, as in `default "new"`. */
function asLiteral(sql: string): string {
  const [token, more] = tokenize(sql);
  const isName = /^(?!(?:null|true|false|current_(?:date|time|timestamp))$)[\p{L}_"`[]/iu.test(sql);
  return token && !more && isName ? quoteText(nameOf(token)) : sql;
}

async function readTable(reader: Reader, { name, wr, sql: definition }: Listed): Promise<FoundTable> {
  const rows = await reader.query<ColumnRow>(sql`select * from pragma_table_xinfo(${name})`);
  // A foreign key may spell its table and columns in another letter case.
  const keys = await reader.query<KeyRow>(sql`select k.id, k."from", k.on_delete,
    coalesce((select name from sqlite_master where name = k."table" collate nocase), k."table") as "table",
    coalesce((select name from pragma_table_xinfo(k."table") where name = k."to" collate nocase), k."to") as "to"
    from pragma_foreign_key_list(${name}) k order by k.id, k.seq`);
  const indexes = await reader.query<IndexRow>(sql`select l.*,
    (select json_group_array(name) from pragma_index_info(l.name)) as columns from pragma_index_list(${name}) l order by l.name`);
  const keyed = rows.filter(({ pk }) => pk > 0).sort((left, right) => Number(left.pk) - Number(right.pk));
  const isRowid = !wr && !indexes.some(({ origin }) => origin === "pk");
  const columns = [];
  for (const row of rows) {
    const reading = await readingOf(reader, name, row.name, row.type);
    const values = allowedValues(definition, row.name);
    columns.push({
      name: row.name,
      null: !row.notnull && !row.pk,
      default: row.dflt_value && asLiteral(row.dflt_value),
      countsUp: isRowid && row.pk > 0,
      isComputed: row.hidden > 0,
      reading: values ? { kind: "enum" as const, values } : reading,
    });
  }
  return {
    name,
    columns,
    primaryKey: keyed.map((column) => column.name),
    foreignKeys: Array.from(Map.groupBy(keys, ({ id }) => id).values(), (parts) => ({
      columns: parts.map(({ from }) => from),
      table: parts[0]?.table ?? "",
      to: parts.flatMap(({ to }) => to ?? []),
      onDelete: parts[0]?.on_delete.toLowerCase() ?? "",
    })),
    indexes: indexes
      .filter(({ origin }) => origin !== "pk")
      .map((index) => {
        const names: string[] = JSON.parse(index.columns);
        return {
          name: index.name,
          columns: names,
          unique: Boolean(index.unique),
          isPlain: !index.partial && names.every(Boolean),
        };
      }),
  };
}

export const catalog: CatalogDialect = {
  async readTables(reader) {
    const listed = await reader.query<Listed>(sql`select l.name, l.type, l.wr, m.sql from pragma_table_list l
      join sqlite_master m on m.name = l.name and m.type in ('table', 'view')
      where l.schema = 'main' and l.type <> 'shadow' and l.name not glob 'sqlite_*' order by l.name`);
    const tables = [];
    for (const each of listed) {
      const obstacle = each.type === "view" ? "it is a view" : "it is a virtual table";
      tables.push(each.type === "table" ? await readTable(reader, each) : otherObject(each.name, obstacle));
    }
    return tables;
  },

  // SQLite has no conditional statement, so a unique index becomes part of its table, and other indexes are left out.
  unlessPresent: (statements) =>
    statements.flatMap((statement) => {
      const table = /^create table ((?:"[^"]*")+)/.exec(statement)?.[1];
      if (!table) return [];
      const uniques = statements.flatMap((other) => {
        const [, on, columns] =
          /^create unique index (?:"[^"]*")+ on ((?:"[^"]*")+) (\(.*\))$/.exec(other) ?? [];
        return on === table ? `,\n  unique ${columns}` : [];
      });
      return `create table if not exists ${statement.slice("create table ".length, -"\n)".length)}${uniques.join("")}\n)`;
    }),
};
