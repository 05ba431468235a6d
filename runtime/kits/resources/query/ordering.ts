import type { Field } from "../../../db/models/field.ts";
import { every, FALSE, joined, Sql, some, sql } from "../../../db/sql/sql.ts";
import { Invalid } from "../../../rules/values/invalid.ts";
import type { Resource } from "../resource.ts";
import type { Viewer } from "../viewer.ts";
import { isSortable } from "./operators.ts";
import { columnPath, crossesMany, type Path, quoted, type Speaker, valueSql } from "./paths.ts";

export const MAX_TERMS = 5;

export interface OrderTerm {
  path: Path;
  descending: boolean;
}

/** One step of a list's order. Null sorts as the largest value, on both databases. */
export interface SortKey {
  /** Tells one order from another, in a cursor. */
  name: string;
  field: Field;
  descending: boolean;
  nullable: boolean;
  value: Sql;
  /** The value is a column that the view selects, and so is the same for every caller. */
  isOwnColumn: boolean;
  compared: Sql;
}

export const canSortBy = (path: Path): boolean => !path.ids && !crossesMany(path) && isSortable(path.field);

/** Reads names such as "-created_at", and ends them with the id, so that no two rows tie. */
export function parseOrdering(
  resource: Resource,
  names: readonly string[],
  speaker: Speaker,
): OrderTerm[] | Invalid {
  if (names.length > MAX_TERMS) return new Invalid("max_length", `Takes at most ${MAX_TERMS} fields.`);
  const { id } = resource.model;
  const terms: OrderTerm[] = [];
  for (const name of names) {
    const path = columnPath(resource, name.replace(/^-/, ""), speaker);
    if (path instanceof Invalid) return path;
    if (!canSortBy(path))
      return new Invalid("unknown_field", `${quoted(name)} has no single value to sort by.`);
    terms.push({ path, descending: name.startsWith("-") });
  }
  const untied = terms.findIndex(({ path }) => path.field === id && path.hops.length === 0);
  if (untied !== -1) return terms.slice(0, untied + 1);
  return [
    ...terms,
    { path: { hops: [], field: id, ids: undefined }, descending: terms.at(-1)?.descending ?? false },
  ];
}

export async function sortKeyOf(viewer: Viewer, { path, descending }: OrderTerm): Promise<SortKey> {
  const { hops, field, derived } = path;
  const value = await valueSql(viewer, path);
  return {
    name:
      (descending ? "-" : "") + [...hops.map(({ link }) => link.name), derived?.key ?? field.name].join("__"),
    field,
    descending,
    nullable: field.null || hops.length > 0,
    value,
    isOwnColumn: hops.length === 0 && !derived,
    compared: viewer.database.adapter.comparable(field, value),
  };
}

export function orderSql(keys: readonly SortKey[]): Sql {
  const terms = keys.map(({ compared, descending, nullable }) => {
    const nulls = descending ? " nulls first" : " nulls last";
    return sql`${compared} ${new Sql((descending ? "desc" : "asc") + (nullable ? nulls : ""))}`;
  });
  return joined(terms, ", ");
}

/** The rows that come after the one with these operands. */
export function afterSql(
  [key, ...keys]: readonly SortKey[],
  [operand, ...operands]: readonly (Sql | null)[],
): Sql {
  if (!key) return FALSE;
  const { compared, descending, nullable } = key;
  const later = afterSql(keys, operands);
  if (!operand) {
    const tied = every([sql`${compared} is null`, later]);
    return descending ? some([sql`${compared} is not null`, tied]) : tied;
  }
  const sign = new Sql(descending ? "<" : ">");
  const beyond = sql`${compared} ${sign} ${operand}`;
  if (keys.length === 0) return beyond;
  // The range comes first and alone, so that an index can start there.
  const onward = every([sql`${compared} ${sign}= ${operand}`, some([beyond, later])]);
  return nullable && !descending ? some([onward, sql`${compared} is null`]) : onward;
}
