import { computedDefaultOf, type ScalarKind } from "../../rules/fields.ts";
import type { ModelDescription } from "../models/description.ts";
import {
  type Field,
  isRelation,
  isToOne,
  kindOf,
  ownJoinOf,
  type RelationField,
  storedAs,
} from "../models/field.ts";
import { storedColumn } from "../models/stored-names.ts";
import { constraintName } from "../sql/names.ts";
import { quote, quoteText } from "../sql/quote.ts";
import type { Check, Column, Dialect, ForeignKey, Index, Table } from "../sql/table.ts";

export function columnType(field: Field, dialect: Dialect): string {
  return kindOf(field).column(storedAs(field))[dialect];
}

function columnOf(field: Field, name = field.column): Column {
  const fallback = computedDefaultOf(field.kind, field.databaseDefault)?.sql;
  return {
    name,
    field: field.name,
    kind: storedAs(field).kind as ScalarKind,
    type: { sqlite: columnType(field, "sqlite"), postgresql: columnType(field, "postgresql") },
    // Its expression is not known, so a table that is made from the model leaves it empty.
    null: field.null || field.generated,
    identity: false,
    ...(fallback && { default: field.zoneless ? { ...fallback, sqlite: "current_timestamp" } : fallback }),
  };
}

function checkOf(table: string, field: Field): Check[] {
  // A relation's values are checked in its target's table.
  const check = field.relation ? undefined : kindOf(field).column(field).check;
  if (!check) return [];
  const { column } = field;
  return [{ name: constraintName(table, [column], "check"), column, ...check(quote(column), quoteText) }];
}

function indexOf(table: string, columns: string[], unique: boolean): Index {
  return { name: constraintName(table, columns, unique ? "key" : "idx"), columns, unique };
}

function liveIndexOf(table: string, columns: string[]): Index {
  return {
    name: constraintName(table, columns, "live_key"),
    columns,
    unique: true,
    where: '"deleted_at" is null',
  };
}

// The database applies the rules that SQL has. Under the rest, a raw delete of a row in use is refused.
function foreignKeyOf(table: string, column: string, target: ModelDescription, rule: unknown): ForeignKey {
  return {
    name: constraintName(table, [column], "fkey"),
    column,
    table: target.table,
    ...(target.idColumn !== "id" && { to: target.idColumn }),
    onDelete: rule === "cascade" ? "cascade" : rule === "set_null" ? "set null" : "no action",
    deferred: rule === "do_nothing",
  };
}

function modelTable(model: ModelDescription): Table {
  const { table, columns } = model;
  const columnsOf = (names: readonly string[]) =>
    names.map((name) => (name === "id" ? model.idColumn : (model.field(name)?.column ?? name)));
  const indexes = [
    ...columns
      .filter((each) => each.unique || each.index)
      .map((each) => indexOf(table, [each.column], each.unique)),
    ...columns.flatMap(({ caselessIndex: name, column }): Index[] =>
      name ? [{ name, columns: [column], unique: true, caseless: true }] : [],
    ),
    ...model.uniques.map((names) => indexOf(table, columnsOf(names), true)),
    ...model.liveUniques.map((names) => liveIndexOf(table, columnsOf(names))),
    ...model.indexes.map((names) => indexOf(table, columnsOf(names), false)),
  ];
  return {
    name: table,
    model: model.label,
    columns: columns.map((each) => ({
      ...columnOf(each, storedColumn(model, each)),
      identity: each === model.id && each.kind === "int",
    })),
    primaryKey: [model.idColumn],
    checks: columns.flatMap((each) => checkOf(table, each)),
    indexes: [...new Map(indexes.map((index) => [index.name, index])).values()],
    foreignKeys: columns.filter(isToOne).map(({ column, relation }) => ({
      ...foreignKeyOf(table, column, relation.target, relation.onDelete),
      ...(relation.to && { to: relation.to.column }),
    })),
  };
}

function joinTable(model: ModelDescription, field: RelationField): Table[] {
  const [join, { target }] = [ownJoinOf(field), field.relation];
  if (!join) return [];
  const { table, sourceColumn, targetColumn } = join;
  return [
    {
      name: table,
      model: `${model.label}.${field.name}`,
      columns: [
        { ...columnOf(model.id, sourceColumn), field: "source" },
        { ...columnOf(target.id, targetColumn), field: "target" },
      ],
      primaryKey: [sourceColumn, targetColumn],
      checks: [],
      indexes: [indexOf(table, [targetColumn], false)],
      foreignKeys: [
        foreignKeyOf(table, sourceColumn, model, "cascade"),
        foreignKeyOf(table, targetColumn, target, "cascade"),
      ],
    },
  ];
}

/** The tables that the models need, join tables included. It needs no connection. */
export function describeTables(models: readonly ModelDescription[]): Table[] {
  return models.flatMap((model) => [
    modelTable(model),
    ...model.fields.filter(isRelation).flatMap((field) => joinTable(model, field)),
  ]);
}
