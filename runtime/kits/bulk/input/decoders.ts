import { type Field, kindOf, storedAs } from "../../../db/models/field.ts";
import { unescapeFormula } from "../../../formats/formulas.ts";
import { readNumber } from "../../../formats/numbers.ts";
import type { TypedCell } from "../../../formats/sheet.ts";
import { Invalid } from "../../../rules/values/invalid.ts";
import { LongNumber } from "../../../rules/values/json.ts";
import { emptyText, textChecker } from "./damage.ts";
import { isFreeText, isJson, isNumber, takesText } from "./family.ts";
import type { Reading } from "./reading.ts";
import { spellerFor, spellJson } from "./spellings.ts";
import { typedCellDecoder } from "./typed-cells.ts";

/** Gives the JSON value that a file's value stands for, an `Invalid`, or undefined when it counts as not given. */
export type Decoder = (value: unknown) => unknown;

/** Stands for an empty cell in a row that is an object, as a data frame's is. */
export const EMPTY_CELL: unique symbol = Symbol("empty cell");

const isNullWord = (text: string) => text === "\\N" || (text.length === 4 && /^null$/i.test(text));

/** What an empty cell means. A spreadsheet cannot leave a cell out, nor tell empty text from none. */
function emptyCellReader(field: Field, reading: Reading): () => unknown {
  const takesEmptyText = isFreeText(field) && !field.relation && field.parse("") === "";
  if (takesEmptyText && reading.isEmptyText(field)) return () => "";
  if (field.null) return () => null;
  if (field.auto) return () => undefined;
  if (field.default === "" || (field.blank && field.required)) return () => "";
  const keep = () => void (reading.overwrites && reading.keptFields.add(field));
  if (!field.required) return keep;
  if (!takesEmptyText || reading.source.target.keys.some((key) => key.includes(field))) return () => null;
  // The stored text may be empty too, which only the comparison with it shows.
  if (reading.overwrites) return keep;
  const refusal = emptyText(field);
  return () => refusal;
}

function textDecoder(field: Field, reading: Reading, isCell: boolean): (text: string) => unknown {
  const empty = emptyCellReader(field, reading);
  const stored = storedAs(field);
  const spell = spellerFor(field, reading);
  const check = isCell ? textChecker(field, reading) : (text: string) => text;
  // A slug may well be the word null.
  const mayBeNullWord = takesText(field, "NULL");
  const decodeOther = (typed: string) => {
    if (stored.values?.includes(typed)) return typed;
    const text = typed.trim();
    // Base64 may be empty, or spell null.
    if (field.kind === "bytes") return text;
    if (mayBeNullWord) return text === "" ? empty() : check(text);
    return text === "" || isNullWord(text) ? empty() : spell(text);
  };
  const decode = isFreeText(field) ? check : decodeOther;
  const nulls = new Set([reading.options.null ?? []].flat());
  if (nulls.size === 0) return decode;
  return (text) => {
    if (!nulls.has(text.trim())) return decode(text);
    if (!reading.isLiteral(field)) return empty();
    reading.warn(field, "literal", text, "Was not read as an empty cell, since literal names this field.");
    return decode(text);
  };
}

function listDecoder(field: Field, reading: Reading): Decoder {
  const decodeId = jsonDecoder(storedAs(field), reading);
  const decodeTyped = typedCellDecoder(storedAs(field), reading, decodeId);
  const nulls = new Set([reading.options.null ?? []].flat());
  const isSheet = reading.source.table.format === "xlsx";
  return (value) => {
    if (isSheet && value !== null && typeof value !== "string") {
      const id = decodeTyped(value as TypedCell);
      return id instanceof Invalid ? id : [id];
    }
    const text = typeof value === "string" ? unescapeFormula(value).trim() : undefined;
    if (value === null || (text !== undefined && nulls.has(text))) return [];
    const list = text?.startsWith("[")
      ? spellJson(text)
      : (text?.split(/\s*[,;|]\s*/).filter(Boolean) ?? value);
    return Array.isArray(list) ? list.map((id) => decodeId(id) ?? null) : list;
  };
}

/** For the cells of a CSV file or a workbook. */
export function cellDecoder(field: Field, reading: Reading): Decoder {
  if (field.kind === "m2m") return listDecoder(field, reading);
  const decode = textDecoder(field, reading, true);
  const empty = emptyCellReader(field, reading);
  const { table } = reading.source;
  const nothing = field.null && "quotesAll" in table && table.quotesAll ? "" : null;
  if (table.format !== "xlsx")
    return (cell) => (cell === null || cell === nothing ? empty() : decode(unescapeFormula(cell as string)));
  const decodeTyped = typedCellDecoder(field, reading, decode);
  return (cell) =>
    cell === null ? empty() : typeof cell === "string" ? decode(cell) : decodeTyped(cell as TypedCell);
}

/** For the values of a JSON file, which may be spelled as a cell's are. */
export function jsonDecoder(field: Field, reading: Reading): Decoder {
  if (field.kind === "m2m") return listDecoder(field, reading);
  const empty = emptyCellReader(field, reading);
  if (isJson(field)) return (value) => (value === EMPTY_CELL ? empty() : value);
  const decode = textDecoder(field, reading, false);
  const convert = isNumber(field) ? kindOf(field).fromText : undefined;
  return (value) => {
    if (typeof value === "string") return decode(value);
    if (value instanceof LongNumber)
      return convert ? convert(readNumber(value.digits, ".") ?? value.digits) : decode(value.digits);
    if (value === EMPTY_CELL) return empty();
    if (value === null) return field.auto && !field.null ? undefined : null;
    return !convert && Number.isSafeInteger(value) ? decode(String(value)) : value;
  };
}
