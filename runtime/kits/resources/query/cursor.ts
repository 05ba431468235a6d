import { type Sql, sql } from "../../../db/sql/sql.ts";
import type { Dialect } from "../../../db/sql/table.ts";
import { isRecord } from "../../../rules/types.ts";
import { Invalid } from "../../../rules/values/invalid.ts";
import { operandOf } from "./operands.ts";
import { afterSql, type SortKey } from "./ordering.ts";

const MAX_OFFSET = 1_000_000_000_000;
const MAX_VALUES_LENGTH = 1000;
const FINER_THAN_MILLISECONDS = /\.\d{4,6}(?:Z|[+-]\d\d(?::\d\d)?)?$/;

export const BAD_CURSOR = new Invalid(
  "cursor",
  "Must be a next_cursor of this list, with the same ordering.",
);

/** A row's value for each sort key, as text. */
export type Place = readonly (string | null)[];

/**
 * Where a page ended. It needs no signature: whatever it says, it only narrows what the caller may list.
 */
export interface Cursor {
  /** Left out when it is too long for a URL, or would show an id that the rows do not. */
  place: Place | undefined;
  /** In its stead, the lookup value of the row to read it from, if callers may see that. */
  key: string | undefined;
  /** The rows before it, for when there is no such row. */
  offset: number;
}

const orderOf = (keys: readonly SortKey[]) => keys.map(({ name }) => name).join(",");

function shortOrNothing<Value>(value: Value): Value | undefined {
  return JSON.stringify(value ?? null).length > MAX_VALUES_LENGTH ? undefined : value;
}

export function writeCursor(keys: readonly SortKey[], cursor: Cursor): string {
  const place = shortOrNothing(cursor.place);
  const key = place ? undefined : shortOrNothing(cursor.key);
  return Buffer.from(JSON.stringify({ by: orderOf(keys), place, key, offset: cursor.offset })).toString(
    "base64url",
  );
}

function decode(text: string): unknown {
  try {
    return text.length > 8 * MAX_VALUES_LENGTH
      ? undefined
      : JSON.parse(Buffer.from(text, "base64url").toString());
  } catch {
    return undefined;
  }
}

export function readCursor(keys: readonly SortKey[], text: string): Cursor | Invalid {
  const decoded = decode(text);
  if (!isRecord(decoded)) return BAD_CURSOR;
  const { by, place, key, offset } = decoded;
  const isPlace = (values: unknown): values is Place =>
    Array.isArray(values) &&
    values.length === keys.length &&
    values.every((value) => value === null || typeof value === "string");
  const isWellFormed =
    by === orderOf(keys) &&
    (place === undefined || isPlace(place)) &&
    (key === undefined || typeof key === "string") &&
    typeof offset === "number" &&
    Number.isInteger(offset) &&
    offset >= 0 &&
    offset <= MAX_OFFSET;
  return isWellFormed ? { place, key, offset } : BAD_CURSOR;
}

/** The rows that follow a place. */
export function afterPlace(dialect: Dialect, keys: readonly SortKey[], place: Place): Sql | Invalid {
  const operands: (Sql | null)[] = [];
  for (const [at, { field }] of keys.entries()) {
    const text = place[at] ?? null;
    const operand = text === null ? null : operandOf(dialect, field, text);
    if (operand instanceof Invalid) return BAD_CURSOR;
    operands.push(
      field.kind === "datetime" && FINER_THAN_MILLISECONDS.test(text ?? "") ? sql`${text}` : operand,
    );
  }
  return afterSql(keys, operands);
}
