import { type Field, kindOf } from "../../../db/models/field.ts";
import { currencyOf, withoutCurrency } from "../../../formats/currencies.ts";
import { type DecimalMark, readNumber } from "../../../formats/numbers.ts";
import { Invalid } from "../../../rules/values/invalid.ts";
import { CUT_SHORT, damaged, SHORTENED_NUMBER } from "./damage.ts";
import { familyOf } from "./family.ts";
import type { Reading } from "./reading.ts";

const SETTLE = "Set decimalMark (--decimal-mark) to . or ,";
const TWO_MARKS = new Invalid(
  "ambiguous",
  `Could be a decimal mark or a thousands separator, and the file does not show which. ${SETTLE}`,
);
const NOT_WHOLE = new Invalid(
  "ambiguous",
  `Is a whole number only if its mark is a thousands separator, and the file does not show that. ${SETTLE}`,
);
const ROUNDED = new Invalid("format", CUT_SHORT);

const UNNAMED_CURRENCY = new Invalid(
  "type",
  "Must be a number with no currency. If that is the field's currency, name its sign in currency (--currency).",
);

const WHOLE = /^-?\d{1,15}$/;
// Three decimals could be a group of thousands, so they take the long way.
const PLAIN = /^-?\d+\.(?:\d\d?|\d{4,})$/;

/** Reads a number such as `2.500`, which is two and a half under one mark and 2500 under the other. */
function twoWayReader(field: Field, reading: Reading) {
  const isWhole = familyOf(field) === "integer";
  const { usualMark, isExport } = reading;
  const isJsonFile = !("columns" in reading.source.table);
  const isAsExported = (isExport || isJsonFile) && (field.scale === 3 || familyOf(field) === "float");

  function choose(text: string, readings: Record<DecimalMark, string>) {
    const verdict = reading.clues.decimalMark.verdict(field);
    if (verdict === "mixed") return undefined;
    if (!verdict && (usualMark === "," || (!isWhole && !text.includes(".")))) return undefined;
    const mark = verdict?.style ?? ".";
    if (isWhole && readings[mark === "." ? "," : "."].includes(".")) return { mark, isSure: true };
    if (isAsExported && mark === "." && text.includes(mark)) return { mark, isSure: true };
    if (!verdict) return { mark, isSure: false };
    // Whatever the other values show, three decimals are an odd way to write a whole number.
    if (isWhole && text.includes(mark)) return { mark, isSure: false };
    if (usualMark === undefined || usualMark === mark) return { mark, isSure: verdict.isFirm || !!usualMark };
    // Against the layout, one stray value must not make a whole column a thousand times larger.
    return verdict.isFirm || text.includes(mark) ? { mark, isSure: false } : undefined;
  }

  return (text: string, readings: Record<DecimalMark, string>): string | Invalid => {
    const choice = choose(text, readings);
    reading.used.decimalMark.add(choice?.mark);
    if (!choice) return TWO_MARKS;
    const { mark, isSure } = choice;
    if (!isSure || reading.isExcerpt) {
      reading.guessed.add("decimalMark");
      if (isWhole && readings[mark].includes(".")) return NOT_WHOLE;
      const taken = text.includes(mark) ? "a decimal mark" : "a thousands separator";
      reading.warn(field, "mark", text, `Its mark was read as ${taken}, but could be either. ${SETTLE}`);
    }
    return readings[mark];
  };
}

export function numberSpeller(field: Field, reading: Reading): (text: string) => unknown {
  const family = familyOf(field);
  const isWhole = family === "integer";
  const { decimalMark } = reading.options;
  const signs = [reading.options.currency ?? []].flat();
  const convert = kindOf(field).fromText;
  const readTwoWays = twoWayReader(field, reading);
  const otherMark = new Invalid("type", `Must be a number, with "${decimalMark}" as its decimal mark.`);
  const shortened = damaged(field, CUT_SHORT);

  function digitsOf(text: string): string | Invalid | undefined {
    if (decimalMark) return readNumber(text, decimalMark) ?? otherMark;
    const [withPoint, withComma] = [readNumber(text, "."), readNumber(text, ",")];
    if (withPoint === undefined || withComma === undefined || withPoint === withComma)
      return withPoint ?? withComma;
    return readTwoWays(text, { ".": withPoint, ",": withComma });
  }

  return (text) => {
    if (WHOLE.test(text) || (!isWhole && decimalMark !== "," && PLAIN.test(text))) return convert(text);
    const digits = digitsOf(withoutCurrency(text, signs));
    if (typeof digits !== "string") {
      const currency = currencyOf(text);
      return currency && !signs.includes(currency) ? UNNAMED_CURRENCY : (digits ?? text);
    }
    if (family === "float" || !digits.endsWith("0") || reading.isLiteral(field)) return convert(digits);
    if (isWhole && /^\d[.,]\d+e\+?0?1[1-9]$/i.test(text)) return ROUNDED;
    const value = convert(digits);
    return SHORTENED_NUMBER.test(text) ? reading.suspect(field, text, shortened, value) : value;
  };
}
