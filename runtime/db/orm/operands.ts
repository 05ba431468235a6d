import { dateRules, parseDatetime } from "../fields/dates.ts";
import { decimalText } from "../fields/decimal.ts";
import type { Field } from "../fields/field.ts";
import { bigintRules } from "../fields/numbers.ts";
import { Invalid } from "../fields/rules.ts";
import { isStorableText, UNSTORABLE_TEXT, uuidRules } from "../fields/text.ts";

const NOT_COMPARABLE = new Invalid("type", "Cannot be compared with this field's values.");
const anyBigint = bigintRules({});

/**
 * A value from a where clause in the form that the field is stored in. The field's limits do not apply:
 * asking for prices above the highest possible one is a fair question.
 */
export function toOperand(field: Field, value: unknown): unknown {
  switch (field.kind) {
    case "uuid":
      return uuidRules.parse(value);
    case "int":
    case "float": {
      const number = typeof value === "number" ? value : Number(decimalText(value, 0));
      return Number.isFinite(number) ? number : NOT_COMPARABLE;
    }
    case "bigint":
      return anyBigint.parse(value);
    case "decimal":
      return decimalText(value, field.scale ?? 0) ?? NOT_COMPARABLE;
    case "boolean":
      return value === 0 || value === 1 ? Boolean(value) : field.parseText(String(value));
    case "date": {
      const instant = value instanceof Date ? parseDatetime(value) : undefined;
      return dateRules.parse(typeof instant === "string" ? instant.slice(0, 10) : value);
    }
    case "datetime":
      return parseDatetime(value);
    default:
      if (typeof value === "object") return NOT_COMPARABLE;
      return isStorableText(String(value)) ? String(value) : UNSTORABLE_TEXT;
  }
}
