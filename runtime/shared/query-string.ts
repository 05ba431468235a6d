/** The form field that carries a payload as JSON, beside its files. */
export const JSON_FIELD = "$json";

/** A value as the text of a query parameter, in the form that the server reads back. */
function fieldText(value: unknown): string {
  if (value === null) return "";
  if (value instanceof Date) return value.toISOString();
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** `?a=1&b=2`, or nothing. A list repeats its name, and undefined is left out. */
export function queryString(query: object = {}): string {
  const search = new URLSearchParams();
  for (const [name, value] of Object.entries(query)) {
    for (const item of Array.isArray(value) ? value : [value]) {
      if (item !== undefined) search.append(name, fieldText(item));
    }
  }
  return search.size === 0 ? "" : `?${search}`;
}
