import { KINDS, kindOfColumnType } from "../../../../rules/fields.ts";
import { parseDatetime } from "../../../../rules/values/calendar.ts";
import { decimalText } from "../../../../rules/values/digits.ts";
import { booleanFromText } from "../../../../rules/values/from-text.ts";
import { Invalid } from "../../../../rules/values/invalid.ts";
import { digitsOf, familyOfType } from "../../../changes/conversion.ts";

type Value = string | number | bigint;

function rounded(text: string, precision: number, scale: number): string | undefined {
  const { parse, fromDatabase } = KINDS.decimal.rules({ precision, scale });
  const value = parse(fromDatabase?.(text));
  return value instanceof Invalid ? undefined : String(value);
}

function asText(value: Value, from: string): string | null {
  const family = familyOfType(from);
  if (family === "boolean") return String(Number(value) !== 0);
  if (family !== "json") return String(value);
  const json: unknown = JSON.parse(String(value));
  return typeof json === "string" || json === null ? json : String(value);
}

function converted(value: Value, from: string, to: string): Value | null | undefined {
  const [source, text] = [familyOfType(from), String(value).trim()];
  switch (familyOfType(to)) {
    case "integer": {
      const digits = source === "text" ? /^[+-]?\d+$/.exec(text)?.[0] : rounded(text, 19, 0);
      return digits && BigInt.asIntN(64, BigInt(digits)) === BigInt(digits) ? BigInt(digits) : undefined;
    }
    case "float": {
      const [digits, number] = [decimalText(text, 0), Number(text)];
      // 1e-999 is too small for a float, and must not become zero.
      return digits && Number.isFinite(number) && (number !== 0 || digits === "0") ? number : undefined;
    }
    case "decimal":
      // A bare numeric keeps the decimals that it is given.
      if (to === "numeric") return decimalText(text, /\.(\d*)$/.exec(text)?.[1]?.length ?? 0);
      return rounded(text, digitsOf(to).precision, digitsOf(to).scale);
    case "boolean": {
      const flag = source === "text" ? booleanFromText(text) : Number(value) !== 0;
      return typeof flag === "boolean" ? Number(flag) : undefined;
    }
    case "date": {
      const day = source === "datetime" ? text.slice(0, 10) : text;
      return day.length === 10 && typeof parseDatetime(day) === "string" ? day : undefined;
    }
    case "datetime": {
      const instant = parseDatetime(text);
      return typeof instant === "string" ? instant : undefined;
    }
    case "uuid":
      return /^([\da-f]{8})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{12})$/
        .exec(text.toLowerCase())
        ?.slice(1)
        .join("-");
    case "formatted": {
      const { operand, fromText } = kindOfColumnType(to);
      const stored = operand(fromText(text), {});
      return stored instanceof Invalid ? undefined : String(stored);
    }
    case "json":
      return JSON.stringify(String(value));
    default:
      return asText(value, from);
  }
}

/**
 * The SQL function `mindoff_convert(value, from, to)`, which casts as PostgreSQL does. SQLite's own cast
 * never fails: it turns "abc" into 0. Migration files call it, so its results must not change.
 */
export function convertValue(value: Value | null, from: string, to: string): Value | null {
  const result = value === null ? null : converted(value, from, to);
  if (result !== undefined) return result;
  throw new RangeError(`invalid input for type ${to}: ${JSON.stringify(String(value).slice(0, 80))}`);
}
