import type { DataFrame, LazyDataFrame, Series } from "nodejs-polars";
import type { Field } from "../db/models/field.ts";
import { type JsonRecord, parseJson } from "../formats/json-records.ts";
import { EMPTY_CELL } from "../kits/bulk/input/decoders.ts";
import { isJson } from "../kits/bulk/input/family.ts";
import { slotFinder } from "../kits/bulk/input/slots.ts";
import { TableInput } from "../kits/bulk/input/source.ts";
import { MindoffError } from "../rules/errors.ts";
import { LongNumber, parseExactJson } from "../rules/values/json.ts";
import { pl } from "./polars.ts";

export type Frame = DataFrame | LazyDataFrame;

const SLICE_HEIGHT = 2000;

/** Where one value of a series lies in the rows. The fields of a null struct have no holder. */
type Place = readonly [holder: Record<string, unknown> | undefined, key: string];

const valueAt = ([holder, key]: Place) => (holder?.[key] ?? undefined) as Place[0];

/** JSON has null for NaN and infinity, which would be stored and not refused. This puts them back, at any depth. */
function restoreFloats(series: Series, places: readonly Place[]): void {
  const { variant } = series.dtype;
  if (variant.startsWith("Float")) {
    for (const [at, value] of (series.toArray() as (number | null)[]).entries()) {
      const [holder, key] = places[at] ?? [];
      if (holder && key !== undefined && value !== null && !Number.isFinite(value)) holder[key] = value;
    }
  } else if (variant === "Struct") {
    for (const field of series.struct.toFrame().getColumns())
      restoreFloats(
        field,
        places.map((place) => [valueAt(place), field.name]),
      );
  } else if (variant.endsWith("List")) {
    const items = places.map(valueAt).map((list) => Object.keys(list ?? []).map((at): Place => [list, at]));
    // Exploding would give a null for an empty list, which has no place.
    const isFilled = pl.Series(items.map(({ length }) => length > 0));
    if (items.some(({ length }) => length > 0))
      restoreFloats(series.filter(isFilled).explode(), items.flat());
  }
}

/**
 * A frame's rows as JSON values. Polars' own JSON is exact where its JavaScript values are not: those round
 * 64-bit integers, widen 32-bit floats, and have no decimals.
 */
export function rowsOf(frame: DataFrame): Record<string, unknown>[] {
  const lines = frame.writeJSON({ format: "lines" }).toString().split("\n").slice(0, -1);
  const rows = lines.map(parseJson) as Record<string, unknown>[];
  for (const column of frame.getColumns()) {
    const { name, dtype } = column;
    if (dtype.variant === "Decimal") {
      for (const row of rows) if (row[name] !== null) row[name] = new LongNumber(`${row[name]}`);
    } else {
      restoreFloats(
        column,
        rows.map((row) => [row, name]),
      );
    }
  }
  return rows;
}

/** Like a sheet, a frame has every column in every row, and holds JSON as text. */
function recordOf(
  row: Record<string, unknown>,
  line: number,
  fields: ReadonlyMap<string, Field>,
): JsonRecord {
  for (const [column, field] of fields) {
    const value = row[column];
    if (value === null) row[column] = EMPTY_CELL;
    if (typeof value !== "string" || !isJson(field)) continue;
    try {
      row[column] = parseExactJson(value);
    } catch {
      return { line, text: "", value: undefined, problem: `has text in ${column} that is not JSON.` };
    }
  }
  return { line, text: "", value: row, problem: undefined };
}

/** Makes a frame an input of the bulk calls. It is read a slice at a time. */
export async function frameInput(given: Frame): Promise<TableInput> {
  const frame =
    typeof Object(given).collect === "function" ? await (given as LazyDataFrame).collect() : given;
  if (!pl.DataFrame.isDataFrame(frame))
    throw new MindoffError(
      "The rows must be a Polars DataFrame or LazyFrame. For other rows, use bulk from mindoff.",
    );
  const { height, columns } = frame;

  return new TableInput((target, source, { map }) => {
    const findSlot = slotFinder(target, map);
    const fields = new Map<string, Field>();
    for (const column of columns) {
      const slot = findSlot(column);
      if (slot?.kind === "column") fields.set(column, slot.field);
    }
    let line = 0;
    function* rows(): Generator<JsonRecord> {
      for (let start = 0; start < height; start += SLICE_HEIGHT) {
        for (const [at, row] of rowsOf((frame as DataFrame).slice(start, SLICE_HEIGHT)).entries()) {
          line = start + at + 1;
          yield recordOf(row, line, fields);
        }
      }
    }
    const progress = () => (height === 0 ? 1 : line / height);
    return { size: height, table: { source, format: "ndjson", guessedEncoding: undefined, progress, rows } };
  });
}
