import { KINDS } from "../../../../rules/fields.ts";
import type { Change, ChangeOf } from "../../../changes/changes.ts";
import { familyOf } from "../../../changes/conversion.ts";
import { isHousekeeping } from "../../../changes/describe.ts";
import type { SchemaColumn, SchemaTable } from "../../../changes/schema.ts";
import { quote, quoteText } from "../../../sql/quote.ts";
import type { Index } from "../../../sql/table.ts";
import type { ColumnValues, Fill, Step, ValuesOf } from "../../migrations.ts";
import {
  checkSql,
  createIndexSql,
  createTableSql,
  quoteAll,
  referencesSql,
  renamedValuesSql,
  standardSql,
  stepsOf,
  textSql,
} from "../../standard-ddl.ts";
import { createCaselessSql, dropCaselessSql } from "../caseless.ts";

export function fillSql(fill: Fill): string {
  if ("generated" in fill) return KINDS[fill.generated].computedDefault?.sql.sqlite ?? "null";
  if (fill.value instanceof Uint8Array) return `x'${fill.value.toHex()}'`;
  return typeof fill.value === "string" ? textSql(fill.value, "char(13)") : String(Number(fill.value));
}

const isLiteral = (fill: Fill) => "value" in fill && !String(fill.value).includes("\r");

// Constraints stand inside their column's definition, so that a column is added, dropped or replaced whole.
function definitionSql(column: SchemaColumn, fallback?: Fill): string {
  const { name, type, identity, checks, foreignKey } = column;
  return [
    `${quote(name)} ${type.sqlite}`,
    !column.null && "not null",
    // Without autoincrement, SQLite hands out the id of a deleted last row again.
    identity && "primary key autoincrement",
    fallback && `default ${isLiteral(fallback) ? fillSql(fallback) : `(${fillSql(fallback)})`}`,
    !fallback && column.default && `default (${column.default.sqlite})`,
    ...checks.map((check) => check.sqlite && checkSql(check.name, check.sqlite)),
    foreignKey && `constraint ${quote(foreignKey.name)} ${referencesSql(foreignKey)}`,
  ]
    .filter(Boolean)
    .join(" ");
}

const addIndexSql = (table: string, index: Index) =>
  index.caseless ? createCaselessSql(table, index) : [createIndexSql(table, index)];

const dropIndexSql = (index: Index) =>
  index.caseless ? dropCaselessSql(index) : [`drop index ${quote(index.name)}`];

function tableSql({ name, columns, primaryKey, indexes }: SchemaTable): string[] {
  const lines = columns.map((column) => definitionSql(column));
  if (!columns.some(({ identity }) => identity)) lines.push(`primary key (${quoteAll(primaryKey)})`);
  return [createTableSql(name, lines), ...indexes.flatMap((index) => addIndexSql(name, index))];
}

function addColumnSql({ table, column }: ChangeOf<"add_column">, values: ColumnValues): string {
  const { fill } = values;
  const start = `alter table ${quote(table)} add column ${definitionSql(column, values.default)}`;
  // SQLite's own statement gives existing rows the default, but only a plain one.
  const needsRebuild = fill && !(isLiteral(fill) && Bun.deepEquals(fill, values.default));
  return needsRebuild ? `${start}\n  using ${fillSql(fill)}` : start;
}

function alterColumnSql(change: ChangeOf<"alter_column">, values: ColumnValues): string {
  const { table, from, column } = change;
  const name = quote(column.name);
  const types = [from.type.postgresql, column.type.postgresql];
  const isRewritten =
    familyOf(from) !== familyOf(column) || (familyOf(column) === "decimal" && types[0] !== types[1]);
  const converted = isRewritten
    ? `mindoff_convert(${name}, ${types.map(quoteText).join(", ")})`
    : (renamedValuesSql(change) ?? name);
  const value = values.fill ? `coalesce(${converted}, ${fillSql(values.fill)})` : converted;
  const start = `alter table ${quote(table)} alter column ${name} to ${definitionSql(column, values.default)}`;
  return value === name ? start : `${start}\n  using ${value}`;
}

function statementsOf(change: Change, valuesOf: ValuesOf): string[] {
  switch (change.change) {
    case "create_table":
      return tableSql(change.definition);
    case "add_column":
      return [addColumnSql(change, valuesOf(change))];
    case "alter_column":
      // No statement refers to a constraint of SQLite by name, so a new name is not worth a rebuild.
      return isHousekeeping(change) ? [] : [alterColumnSql(change, valuesOf(change))];
    case "add_index":
      return addIndexSql(change.table, change.index);
    case "rename_index":
      return [...dropIndexSql(change.from), ...addIndexSql(change.table, change.index)];
    case "drop_index":
      return dropIndexSql(change.index);
    case "drop_table":
      return [
        ...change.definition.indexes.filter(({ caseless }) => caseless).flatMap(dropCaselessSql),
        standardSql(change),
      ];
    default:
      return [standardSql(change)];
  }
}

/** `alter column … to` and `using` are not SQLite's own: `migrate` runs them by rebuilding the table. */
export function steps(changes: readonly Change[], valuesOf: ValuesOf): Step[] {
  return stepsOf(changes, (change) => statementsOf(change, valuesOf)).filter(
    ({ statements }) => statements.length > 0,
  );
}
