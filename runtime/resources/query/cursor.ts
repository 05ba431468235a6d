import { Invalid } from "../../db/fields/rules.ts";
import type { Dialect } from "../../db/schema/tables.ts";
import { isRecord } from "../../shared/types.ts";
import type { Sql } from "../sql.ts";
import { operandOf } from "./operands.ts";
import { afterSql, type SortKey } from "./ordering.ts";

export const MAX_OFFSET = 1_000_000_000_000;
const MAX_VALUES_LENGTH = 1000;

export const BAD_CURSOR = new Invalid(
  "cursor",
  "Must be a next_cursor of this list, with the same ordering.",
);

/** A row's value for each sort key, as text. */
export type Place = readonly (string | null)[];

/**
 * Where a page ended. It needs no signature: whatever it says, it only narrows what the caller may list.
 * Values too long for a URL are left out, and are then read from the row, which `id` names.
 */
export interface Cursor {
  place: Place | undefined;
  id: string;
  /** The rows before it, for when that row is gone. */
  offset: number;
}

const orderOf = (keys: readonly SortKey[]) => keys.map(({ name }) => name).join(",");

export function writeCursor(keys: readonly SortKey[], place: Place, offset: number): string {
  const values = JSON.stringify(place).length > MAX_VALUES_LENGTH ? place.slice(-1) : place;
  return Buffer.from(JSON.stringify({ by: orderOf(keys), values, offset })).toString("base64url");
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
  const { by, values, offset } = decoded;
  if (by !== orderOf(keys) || !Array.isArray(values)) return BAD_CURSOR;
  const id: unknown = values.at(-1);
  const isWellFormed =
    typeof id === "string" &&
    (values.length === 1 || values.length === keys.length) &&
    values.every((value) => value === null || typeof value === "string") &&
    typeof offset === "number" &&
    Number.isInteger(offset) &&
    offset >= 0 &&
    offset <= MAX_OFFSET;
  return isWellFormed
    ? { place: values.length === keys.length ? values : undefined, id, offset }
    : BAD_CURSOR;
}

/** The rows that follow a place. */
export function afterPlace(dialect: Dialect, keys: readonly SortKey[], place: Place): Sql | Invalid {
  const operands: (Sql | null)[] = [];
  for (const [at, { field }] of keys.entries()) {
    const text = place[at] ?? null;
    const operand = text === null ? null : operandOf(dialect, field, text);
    if (operand instanceof Invalid) return BAD_CURSOR;
    operands.push(operand);
  }
  return afterSql(keys, operands);
}
