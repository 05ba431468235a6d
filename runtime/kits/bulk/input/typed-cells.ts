import { type Field, kindOf } from "../../../db/models/field.ts";
import { readNumber } from "../../../formats/numbers.ts";
import { SheetDate, SheetError, SheetNumber, type TypedCell } from "../../../formats/sheet.ts";
import { cellText, SHEET_DIGITS } from "../../../formats/sheet-cells.ts";
import { Invalid } from "../../../rules/values/invalid.ts";
import { CUT_SHORT, damaged } from "./damage.ts";
import { familyOf, isDated, isFreeText, isJson, isNumber } from "./family.ts";
import type { Reading } from "./reading.ts";
import { momentOf, SERIAL_DATE } from "./spell-dates.ts";

const AS_TEXT = "Format the column as text, and enter it again.";
const NOT_A_DATE_FIELD = new Invalid(
  "type",
  "Is a date or a time in the sheet, and the field holds neither.",
);
const HAS_NO_DAY = new Invalid("format", "Is a time of day with no date.");
/** Where a time alone falls when its format shows a day too, in the epochs that have such a day. */
const DAY_ZERO: ReadonlySet<string> = new Set(["1899-12-30", "1904-01-01"]);
/** Below this, a number's cents fit in the digits that a spreadsheet shows. */
const LARGE = 1e12;
/** An error of binary arithmetic is this many decimal places smaller than anything that a user meant. */
const NOISE_PLACES = 7;

const plain = (number: string) => readNumber(number, ".") ?? number;

/** The number that was meant: `0.30000000000000004` is 0.3, as the sheet shows it. */
function meantDigits(value: number, scale: number | undefined): string {
  if (Number.isSafeInteger(value)) return `${value}`;
  if (Math.abs(value) >= LARGE) return plain(`${value}`);
  const shown = plain(value.toPrecision(SHEET_DIGITS));
  if (scale === undefined || (shown.split(".")[1]?.length ?? 0) <= scale) return shown;
  const rounded = value.toFixed(scale);
  return Math.abs(Number(rounded) - value) < 10 ** -(scale + NOISE_PLACES) ? plain(rounded) : shown;
}

/** A spreadsheet turns every digit after the fifteenth into 0. */
const hasLostDigits = (value: number) =>
  Math.abs(value) >= 10 ** SHEET_DIGITS && (!Number.isSafeInteger(value) || value % 10 === 0);

function numberCellReader(field: Field, reading: Reading, decodeText: (text: string) => unknown) {
  const family = familyOf(field);
  if (family === "float" || family === "json") return ({ value }: SheetNumber) => value;
  if (isDated(field)) return () => SERIAL_DATE;
  if (family === "formatted") return (cell: SheetNumber) => decodeText(cellText(cell));
  const cutShort = damaged(field, CUT_SHORT);
  const isCut = (value: number) => hasLostDigits(value) && !reading.isLiteral(field);
  if (isNumber(field)) {
    const convert = kindOf(field).fromText;
    return ({ value }: SheetNumber) =>
      isCut(value) ? cutShort : convert(meantDigits(value, field.anyScale ? undefined : (field.scale ?? 0)));
  }
  return ({ value, format = "0" }: SheetNumber) => {
    if (isCut(value)) return cutShort;
    const digits = meantDigits(value, undefined);
    // Postal codes are often numbers with the format 00000.
    if (/^0+$/.test(format) && /^\d+$/.test(digits)) return decodeText(digits.padStart(format.length, "0"));
    if (isFreeText(field) && format !== "0" && format !== "@" && !reading.isLiteral(field)) {
      const message = `Is a number that the sheet shows as ${format}, and was taken without that format. ${AS_TEXT}`;
      reading.warn(field, "format", digits, damaged(field, message).message);
    }
    return decodeText(digits);
  };
}

function dateCellReader(field: Field, reading: Reading, decodeText: (text: string) => unknown) {
  const family = familyOf(field);
  const converted = damaged(
    field,
    `Is a date in the sheet, which makes dates of text such as 1-2. ${AS_TEXT}`,
  );
  return (cell: SheetDate) => {
    const { day, time, isUtc } = cell;
    if (family === "formatted") return decodeText(time && day && DAY_ZERO.has(day) ? time : cellText(cell));
    if (isDated(field)) {
      if (day === undefined) return HAS_NO_DAY;
      return momentOf(field, reading, cellText(cell), { day, time, offset: isUtc ? "Z" : undefined });
    }
    if (isNumber(field) || isJson(field) || family === "boolean") return NOT_A_DATE_FIELD;
    return reading.suspect(field, cellText(cell), converted, decodeText(cellText(cell)));
  };
}

/** Gives the JSON value that a workbook's number, date or boolean means in a field. */
export function typedCellDecoder(
  field: Field,
  reading: Reading,
  decodeText: (text: string) => unknown,
): (cell: TypedCell) => unknown {
  const readNumberCell = numberCellReader(field, reading, decodeText);
  const readDateCell = dateCellReader(field, reading, decodeText);
  return (cell) => {
    if (cell instanceof SheetNumber) return readNumberCell(cell);
    if (cell instanceof SheetDate) return readDateCell(cell);
    if (cell instanceof SheetError)
      return new Invalid("error_cell", `The cell holds ${cell.code}, and no value. Fix it in the sheet.`);
    return decodeText(cellText(cell));
  };
}
