import type { DataFrame, DataType, Series } from "nodejs-polars";
import { type Field, kindOf, storedAs } from "../db/models/field.ts";
import type { Family } from "../rules/values/kind.ts";
import { pl } from "./polars.ts";

const MAX_DECIMAL_PRECISION = 38;
const DAY = 86_400_000;

const TYPES: Record<Family, (field: Field) => DataType> = {
  integer: (field) => (kindOf(field).column(field).postgresql === "bigint" ? pl.Int64 : pl.Int32),
  float: () => pl.Float64,
  decimal: ({ precision = 0, scale = 0, anyScale }) =>
    anyScale || precision > MAX_DECIMAL_PRECISION ? pl.String : pl.Decimal(precision, scale),
  boolean: () => pl.Bool,
  date: () => pl.Date,
  datetime: () => pl.Datetime("ms", "UTC"),
  text: () => pl.String,
  uuid: () => pl.String,
  json: () => pl.String,
  bytes: () => pl.String,
  file: () => pl.String,
  formatted: () => pl.String,
};

/** Each value as text, which is JSON for a value that has no plainer form. */
export function textSeries(name: string, values: readonly unknown[], asJson = false): Series {
  const textOf = (value: unknown) =>
    !asJson && value instanceof Date
      ? value.toISOString()
      : asJson || typeof value === "object"
        ? JSON.stringify(value)
        : String(value);
  return pl.Series(
    name,
    values.map((value) => (value === null || value === undefined ? null : textOf(value))),
    pl.String,
  );
}

/** A column of valid values in its field's type. The casts are strict, so none turns a value into null. */
export function seriesOf(field: Field, values: readonly unknown[]): Series {
  const { name } = field;
  const { family } = kindOf(field);
  const type = TYPES[family](storedAs(field));
  if (field.kind === "m2m") {
    const lists = pl.DataFrame([textSeries(name, values)]);
    return lists.select(pl.col(name).str.jsonDecode(pl.List(type))).getColumn(name);
  }
  if (family === "boolean") return pl.Series(name, [...values], type);
  // NaN and infinity come as text.
  if (family === "float")
    return pl.Series(
      name,
      values.map((value) => (typeof value === "string" ? Number(value) : value)),
      type,
    );
  if (family !== "date" && family !== "datetime")
    return textSeries(name, values, family === "json").cast(type, true);
  const unit = family === "date" ? DAY : 1;
  const counts = values.map((value) => (value === null ? null : new Date(value as string).getTime() / unit));
  return pl
    .Series(name, counts, pl.Float64)
    .cast(family === "date" ? pl.Int32 : pl.Int64, true)
    .cast(type, true);
}

export function toFrame(fields: readonly Field[], rows: readonly Record<string, unknown>[]): DataFrame {
  return pl.DataFrame(
    fields.map((field) =>
      seriesOf(
        field,
        rows.map((row) => row[field.name]),
      ),
    ),
  );
}
