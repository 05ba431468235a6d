import { quote } from "../sql/quote.ts";
import type { ModelDescription } from "./description.ts";
import type { Field } from "./field.ts";

/** What a field's column is called in the table itself. It differs from `field.column` only for the id. */
export const storedColumn = (model: ModelDescription | undefined, field: Field): string =>
  model?.id === field ? model.idColumn : field.column;

export const selectedSql = ({ column, asText }: Field): string =>
  asText ? `cast(${quote(column)} as text) as ${quote(column)}` : quote(column);

/**
 * What to select a model's rows from, so that the id is called `id` whatever its column is, and an `asText`
 * column is text. Both databases plan it as they would the table. A statement that writes names the table and `idColumn` instead.
 */
export function rowsSql({ table, idColumn, columns }: ModelDescription, alias?: string): string {
  if (idColumn === "id" && !columns.some(({ asText }) => asText))
    return alias ? `${quote(table)} ${alias}` : quote(table);
  const selected = [`${quote(idColumn)} as id`, ...columns.slice(1).map(selectedSql)];
  return `(select ${selected.join(", ")} from ${quote(table)}) ${alias ?? quote(table)}`;
}
