import type { Call } from "../../core/call.ts";
import { type Field, kindOf } from "../../db/models/field.ts";
import type { View } from "./view.ts";
import type { DatabaseRow } from "./viewer.ts";

export type Shown = Record<string, unknown>;

/** Gives a row as a response shows it, with null for each key that has no column. */
export type RowFunction = (row: DatabaseRow, call: Call) => Shown;

/** A related row whose columns stand in the same database row, under other names. */
export interface JoinedRow {
  /** The foreign key that leads to it. */
  name: string;
  view: View;
  aliasOf(column: string): string;
  /** The alias of a column that is null only when there is no such row. */
  witness: string;
}

type Converter = (raw: unknown, row: DatabaseRow, call: Call) => unknown;

function fileConverter(field: Field, { guard }: View, aliasOf: JoinedRow["aliasOf"]): Converter {
  const lookup = aliasOf(guard?.lookup.column ?? "id");
  return (raw, row, { runtime, visit, endpoint }) => {
    const value = field.toWire(field.fromDatabase(raw));
    if (!value || !guard) return value;
    const path = guard.filePath(row[lookup], field, endpoint.version ?? 1);
    return { ...value, url: path && (runtime.environment.publicUrl ?? visit.origin) + path };
  };
}

/** Undefined for a field whose values are shown as the database gives them. */
function converterOf(field: Field, view: View, aliasOf: JoinedRow["aliasOf"]): Converter | undefined {
  if (field.relation) return undefined;
  if (field.kind === "file") return fileConverter(field, view, aliasOf);
  const { fromDatabase, toWire } = kindOf(field).rules(field);
  if (!fromDatabase && !toWire) return undefined;
  const convert = (raw: unknown) => field.toWire(field.fromDatabase(raw));
  if (field.kind !== "datetime" || field.zoneless) return convert;
  // Both databases give an instant as ISO text already.
  return (raw) => (typeof raw === "string" && raw.length === 24 ? raw : convert(raw));
}

/**
 * Writes the function as one object literal, which is several times quicker than a loop over the fields.
 * Keys and columns enter its source only as JSON strings.
 */
export function compileRowFunction(view: View, joins: readonly JoinedRow[]): RowFunction {
  const converters: Converter[] = [];
  const read = (alias: string) => `row[${JSON.stringify(alias)}]`;

  function literalOf(shown: View, aliasOf: JoinedRow["aliasOf"], below: readonly JoinedRow[]): string {
    const properties = [...shown.entries.values()].map(({ name, key, column: field }) => {
      if (!field) return `${JSON.stringify(key)}: null`;
      const raw = read(aliasOf(field.column));
      const converter = converterOf(field, shown, aliasOf);
      const own = converter
        ? `convert${converters.push(converter) - 1}(${raw}, row, call)`
        : `${raw} ?? null`;
      const join = below.find((each) => each.name === name);
      // A foreign key to a hidden row stays the id that it was.
      const value = join
        ? `${read(join.witness)} === null ? ${own} : ${literalOf(join.view, join.aliasOf, [])}`
        : own;
      return `${JSON.stringify(key)}: ${value}`;
    });
    return `{ ${properties.join(", ")} }`;
  }

  const literal = literalOf(view, (column) => column, joins);
  const names = converters.map((_, at) => `convert${at}`);
  return new Function(...names, `return (row, call) => (${literal});`)(...converters);
}
