import { quote } from "../../sql/quote.ts";
import { Sql } from "../../sql/sql.ts";
import type { ColumnReading } from "../catalog.ts";
import type { Reader } from "../migrations.ts";

/** A column with numeric affinity keeps a decimal as a float, which holds this many digits. */
const EXACT_DIGITS = 15;
const IS_TEXT = "typeof(v) = 'text'";
const IS_WHOLE = "typeof(v) = 'integer'";
const IS_NUMBER = "typeof(v) in ('integer', 'real')";
const UUID = [8, 4, 4, 4, 12].map((length) => "[0-9a-f]".repeat(length)).join("-");

/** A reading, and the condition that every stored value `v` must meet for it. */
type Candidate = [ColumnReading, string];

const TEXT: Candidate = [{ kind: "text" }, IS_TEXT];
const BYTES: Candidate = [{ kind: "bytes" }, "typeof(v) = 'blob'"];
const BIGINT: Candidate = [{ kind: "bigint" }, IS_WHOLE];
const FLOAT: Candidate = [{ kind: "float" }, `typeof(v) = 'real' or (${IS_WHOLE} and v = cast(v as real))`];
const INT: Candidate = [{ kind: "int" }, `${IS_WHOLE} and v between -2147483648 and 2147483647`];

function candidatesOf(type: string): Candidate[] {
  const [size, scale = 0] = type.match(/\d+/g)?.map(Number) ?? [];
  if (/blob|binary|bytea/.test(type)) return [BYTES];
  if (/bool/.test(type)) return [[{ kind: "boolean" }, "v in (0, 1)"]];
  if (/bigint|int8/.test(type)) return [BIGINT];
  if (/int/.test(type)) return [INT, BIGINT];
  if (/datetime|timestamp/.test(type)) {
    return [
      [
        { kind: "datetime", options: { zoneless: true } },
        // Django and Rails write six decimals.
        `v = replace(strftime('%Y-%m-%d %H:%M:%f', v), '.000', '') or v glob datetime(substr(v, 1, 19)) || '.${"[0-9]".repeat(6)}'`,
      ],
      [{ kind: "datetime" }, "v = strftime('%Y-%m-%dT%H:%M:%fZ', v)"],
    ];
  }
  if (/date/.test(type)) return [[{ kind: "date" }, "v = date(v)"]];
  if (/time/.test(type)) return [[{ kind: "time" }, "v = time(v)"]];
  if (/json/.test(type)) return [[{ kind: "json" }, `${IS_TEXT} and json_valid(v)`]];
  if (/uuid/.test(type)) return [[{ kind: "uuid" }, `v glob '${UUID}'`]];
  if (/char|clob|text/.test(type))
    return size
      ? [[{ kind: "string", options: { max: size } }, `${IS_TEXT} and length(v) <= ${size}`]]
      : [TEXT];
  if (!/numeric|decimal/.test(type) || !size || scale > EXACT_DIGITS)
    return /real|floa|doub|numeric|decimal/.test(type) ? [FLOAT] : [];
  const precision = Math.min(size, EXACT_DIGITS);
  const fits = `${IS_NUMBER} and v = round(v, ${scale}) and abs(v) < 1e${precision - scale}`;
  return [[{ kind: "decimal", options: { precision, scale } }, fits]];
}

/** SQLite keeps any value in any column, so the stored values decide, and the declared type only suggests. */
export async function readingOf(
  reader: Reader,
  table: string,
  column: string,
  type: string,
): Promise<ColumnReading | string> {
  const suggested = candidatesOf(type.toLowerCase());
  for (const candidate of [...suggested, TEXT, INT, BIGINT, FLOAT, BYTES]) {
    const [reading, fits] = candidate;
    const misfits = await reader.query(
      new Sql(
        `select 1 from (select ${quote(column)} as v from ${quote(table)}) where v is not null and (${fits}) is not true limit 1`,
      ),
    );
    if (misfits.length > 0) continue;
    if (suggested.length === 0 || suggested.includes(candidate)) return reading;
    return { ...reading, remark: `not all of its values fit a field for ${type}` };
  }
  return "it holds values of several types";
}
