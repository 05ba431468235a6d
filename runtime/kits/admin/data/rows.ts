import type { ModelDescription } from "../../../db/models/description.ts";
import { type Field, storedAs } from "../../../db/models/field.ts";
import { EMPTY, list, type Sql, sql } from "../../../db/sql/sql.ts";
import { StoredFile } from "../../../rules/stored-file.ts";
import { Invalid } from "../../../rules/values/invalid.ts";
import { columnAt, liveSql, tableAt } from "../../resources/index.ts";
import { type Id, notFound, type RowReader } from "../request.ts";
import type { Section } from "../sections.ts";

/** Counting stops here, so that no page waits for a large table to be read. */
export const MAX_COUNT = 10_000;

/** A row's columns as JSON values, but with its files as they are stored. It never holds a secret field. */
export type Values = { id: Id } & Record<string, unknown>;

export const ID = columnAt(0, "id");
export const NEWEST_FIRST = sql`order by ${ID} desc`;

export const isLive = (model: ModelDescription, depth = 0): Sql => liveSql(model, depth);

export const hasIdIn = ({ database }: RowReader, ids: readonly Id[]): Sql =>
  database.adapter.isAmong(ID, ids);

/** The rows for which a condition on `t0` holds. `rest` orders, limits or locks them. */
export async function readRows(
  { database }: RowReader,
  model: ModelDescription,
  where: Sql,
  rest = EMPTY,
): Promise<Values[]> {
  const fields = model.columns.filter(({ secret }) => !secret);
  const columns = list(fields.map(({ column }) => columnAt(0, column)));
  const rows = await database.query(sql`select ${columns} from ${tableAt(0, model)} where ${where} ${rest}`);
  const read = (field: Field, raw: unknown) => {
    if (raw === null) return null;
    const value = storedAs(field).fromDatabase(raw);
    return value instanceof StoredFile ? value : storedAs(field).toWire(value);
  };
  return rows.map(
    (row) =>
      Object.fromEntries(fields.map((field) => [field.name, read(field, row[field.column])])) as Values,
  );
}

export async function readIds({ database }: RowReader, model: ModelDescription, where: Sql, rest = EMPTY) {
  const rows = await database.query<{ id: Id }>(
    sql`select ${ID} from ${tableAt(0, model)} where ${where} ${rest}`,
  );
  return rows.map(({ id }) => id);
}

/** At most one more than MAX_COUNT. */
export async function countRows(
  { database }: RowReader,
  model: ModelDescription,
  where: Sql,
): Promise<number> {
  const [row] = await database.query(sql`select count(*) as total
    from (select 1 from ${tableAt(0, model)} where ${where} limit ${MAX_COUNT + 1}) counted`);
  return Number(row?.["total"]);
}

export const countText = (count: number): string =>
  count > MAX_COUNT ? `${MAX_COUNT.toLocaleString("en")}+` : count.toLocaleString("en");

/** The values that some texts spell in a key field. Text that spells none can match no row, and is left out. */
export function keysIn(field: Field, texts: readonly string[]): Id[] {
  return texts
    .map((text) => field.parseText(text))
    .filter((key) => key !== null && !(key instanceof Invalid)) as Id[];
}

/** A row, in the bin or not. */
export async function findRow(request: RowReader, { model, title }: Section, id: string, rest = EMPTY) {
  const [row] = await readRows(request, model, hasIdIn(request, keysIn(model.id, [id])), rest);
  if (row) return row;
  throw notFound(`There is no such ${title.toLowerCase()}. It may have been deleted.`);
}

/** A value as a form, and the history, spell it. */
export function textOf(field: Field, value: unknown): string | null {
  if (value === null || value === undefined) return null;
  if (value instanceof StoredFile) return value.name;
  return field.kind === "json" ? JSON.stringify(value, null, 2) : `${value}`;
}
