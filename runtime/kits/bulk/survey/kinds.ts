import type { DecimalMark } from "../../../formats/numbers.ts";
import { words } from "../../../rules/names.ts";
import type { SurveyField } from "../../../rules/survey.ts";
import type { Column } from "./columns.ts";

export type Guess = Omit<SurveyField, "name">;

const CODE_HEADER =
  /\b(?:phone|telephone|tel|mobile|fax|zip|zipcode|postal|postcode|code|sku|isbn|ean|upc|gtin|barcode|iban|ssn)(?: (?:no|number|\d+))?$/;
const MONEY_HEADER =
  /\b(?:price|cost|amount|fee|salary|wage|balance|tax|revenue|subtotal|payment|usd|eur|gbp)s?(?: (?:net|gross|due|paid))?$/;
const LENGTHS = [20, 50, 100, 255];
const DECIMAL = { precision: 18, scale: 2, maxPrecision: 60 };
/** More decimals than this come from a measurement or a division. */
const MAX_EXACT_SCALE = 6;
const FLOAT_DIGITS = 17;

/** Text, with room for values half as long again as the longest. */
export function textGuess({ profile }: Column, rows: number): Guess {
  const isNullable = profile.filled < rows;
  if (profile.hasLines || profile.longest > 255) return { type: "text", null: isNullable };
  const max = LENGTHS.find((length) => profile.filled > 0 && length >= profile.longest * 1.5) ?? 255;
  return { type: "string", null: isNullable, ...(max < 255 && { max: `${max}` }) };
}

function numberGuess({ header, profile }: Column, mark: DecimalMark): Guess | undefined {
  const name = words(header).join(" ");
  const digits = profile.digits.get(mark) ?? profile.digits.values().next().value;
  if (!digits || profile.currencies.size > 1 || CODE_HEADER.test(name)) return undefined;
  const { whole } = digits;
  const isMoney = profile.isShownAsMoney || profile.currencies.size > 0 || MONEY_HEADER.test(name);
  if (digits.scale === 0 && !isMoney) return whole > 18 ? undefined : { type: whole > 9 ? "bigint" : "int" };
  if (!isMoney && digits.scale > MAX_EXACT_SCALE && whole + digits.scale <= FLOAT_DIGITS + 1)
    return { type: "float" };
  const scale = Math.max(digits.scale, DECIMAL.scale);
  const precision = Math.max(whole + scale + 2, DECIMAL.precision);
  if (precision > DECIMAL.maxPrecision) return undefined;
  return {
    type: "decimal",
    ...(precision > DECIMAL.precision && { precision: `${precision}` }),
    ...(scale > DECIMAL.scale && { scale: `${scale}` }),
  };
}

function typedGuess(column: Column, mark: DecimalMark): Guess | undefined {
  const [shape, other] = column.profile.shapes;
  if (other || !shape || shape === "text" || shape === "code") return undefined;
  if (shape === "number") return numberGuess(column, mark);
  return { type: shape === "date" && column.profile.hasTime ? "datetime" : shape };
}

/** The fields that a column may be, the narrowest first. */
export function guessesFor(column: Column, rows: number, mark: DecimalMark, isJson: boolean): Guess[] {
  const { filled, hasNullWord, placeholders, shapes } = column.profile;
  const typed = typedGuess(column, mark);
  const text = textGuess(column, rows);
  return [
    ...(typed ? [{ ...typed, null: filled < rows || hasNullWord || placeholders.size > 0 }] : []),
    text,
    ...(isJson && shapes.size > 0 ? [{ type: "json" as const, null: filled < rows }] : []),
  ];
}
