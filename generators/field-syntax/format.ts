import { KINDS } from "../../runtime/rules/fields.ts";
import { MODIFIER_NAMES } from "../../runtime/rules/values/options.ts";
import { type FieldSpec, MODIFIERS, typeOf } from "./types.ts";

/** Writes a field as the FIELD text that `parseField` reads back. It does not validate. */
export function formatField(field: FieldSpec): string {
  const { argument } = KINDS[field.type].syntax;
  const detail = argument === "values" ? field.values?.map(quoteValue).join(",") : field.target;
  const parts = [field.name, argument ? `${field.type}=${detail ?? ""}` : typeOf(field)];
  for (const modifier of MODIFIER_NAMES) {
    const value = field[modifier];
    if (value === undefined || value === false) continue;
    if (MODIFIERS[modifier].takes === "flag") parts.push(modifier);
    else parts.push(`${modifier}=${quoteIfNeeded(String(value))}`);
  }
  return parts.join(":");
}

export const quoteValue = (value: string): string => (value.includes(" ") ? `"${value}"` : value);

function quoteIfNeeded(value: string): string {
  return value === "" || /[:"\s]/.test(value) ? JSON.stringify(value) : value;
}
