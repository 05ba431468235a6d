import type { DataFrame, DataType, Series } from "nodejs-polars";
import type { Field } from "../db/fields/field.ts";
import { storedAs } from "../db/schema/tables.ts";
import { pl } from "./polars.ts";

const MAX_DECIMAL_PRECISION = 38;
const DAY = 86_400_000;

function typeOf(field: Field): DataType {
  const { kind, name, precision = 0, scale = 0 } = storedAs(field);
  switch (kind) {
    case "int":
      return name === "id" ? pl.Int64 : pl.Int32;
    case "bigint":
      return pl.Int64;
    case "float":
      return pl.Float64;
    case "decimal":
      return precision > MAX_DECIMAL_PRECISION ? pl.String : pl.Decimal(precision, scale);
    case "boolean":
      return pl.Bool;
    case "date":
      return pl.Date;
    case "datetime":
      return pl.Datetime("ms", "UTC");
    default:
      return pl.String;
  }
}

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
  const { name, kind } = field;
  const type = typeOf(field);
  if (kind === "m2m") {
    const lists = pl.DataFrame([textSeries(name, values)]);
    return lists.select(pl.col(name).str.jsonDecode(pl.List(type))).getColumn(name);
  }
  if (kind === "boolean" || kind === "float") return pl.Series(name, [...values], type);
  if (kind !== "date" && kind !== "datetime")
    return textSeries(name, values, kind === "json").cast(type, true);
  const unit = kind === "date" ? DAY : 1;
  const counts = values.map((value) => (value === null ? null : new Date(value as string).getTime() / unit));
  return pl
    .Series(name, counts, pl.Float64)
    .cast(kind === "date" ? pl.Int32 : pl.Int64, true)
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
