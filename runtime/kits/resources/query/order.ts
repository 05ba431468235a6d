import { identifier, joined, type Sql, sql } from "../../../db/sql/sql.ts";
import { MindoffError } from "../../../rules/errors.ts";
import { Invalid } from "../../../rules/values/invalid.ts";
import { columnAt } from "../aliases.ts";
import type { Resource } from "../resource.ts";
import type { DatabaseRow, Viewer } from "../viewer.ts";
import type { Place } from "./cursor.ts";
import { type OrderTerm, orderSql, parseOrdering, type SortKey, sortKeyOf } from "./ordering.ts";
import { Shapes } from "./shapes.ts";

/** The order of a list, as the parts of its statement. */
export class Order {
  readonly keys: readonly SortKey[];
  /** What must be selected after the view's columns, with its commas, to know a row's place. */
  readonly places: Sql;
  readonly terms: Sql;
  /** The same two for a select around that one, where it is the table at depth 0. */
  readonly outerPlaces: Sql;
  readonly outerTerms: Sql;
  readonly #aliases: readonly string[];

  constructor({ database: { adapter, models }, home }: Viewer, keys: readonly SortKey[]) {
    const placed = keys.map((key, at) => ({ key, alias: key.isOwnColumn ? key.field.column : `~${at}` }));
    // A table that others made may hold microseconds, which only its own text has.
    const spelled = keys.map(({ field, value, isOwnColumn }, at) =>
      field.kind === "datetime" && (isOwnColumn ? [home.model] : models).some((each) => each.namesItsTable)
        ? { value: sql`cast(${value} as text)`, alias: `~text${at}` }
        : undefined,
    );
    const added = [
      ...placed.flatMap(({ key, alias }) => (key.isOwnColumn ? [] : { value: key.value, alias })),
      ...spelled.flatMap((each) => each ?? []),
    ];
    this.keys = keys;
    this.#aliases = placed.map(({ alias }, at) => spelled[at]?.alias ?? alias);
    this.places = joined(
      added.map(({ value, alias }) => sql`, ${value} as ${identifier(alias)}`),
      "",
    );
    this.terms = orderSql(keys);
    this.outerPlaces = joined(
      added.map(({ alias }) => sql`, ${columnAt(0, alias)}`),
      "",
    );
    this.outerTerms = orderSql(
      placed.map(({ key, alias }) => ({
        ...key,
        compared: adapter.comparable(key.field, columnAt(0, alias)),
      })),
    );
  }

  placeOf(row: DatabaseRow): Place {
    return this.#aliases.map((alias) => (row[alias] === null ? null : String(row[alias])));
  }
}

export function defaultOrdering(resource: Resource): OrderTerm[] {
  const terms = parseOrdering(resource, resource.options.ordering ?? [], "code");
  if (terms instanceof Invalid)
    throw new MindoffError(`ordering: ${terms.message} Sort by what the serializer shows.`);
  return terms;
}

const orders = new Shapes<Order>();

/** The order that these names ask for, or with none the resource's own. Its terms, if it is yet to be made. */
export function findOrder(resource: Resource, names: readonly string[]): Order | OrderTerm[] | Invalid {
  const known = orders.get(resource, names.join(","));
  return known ?? (names.length > 0 ? parseOrdering(resource, names, "caller") : defaultOrdering(resource));
}

export async function makeOrder(
  viewer: Viewer,
  names: readonly string[],
  terms: readonly OrderTerm[],
): Promise<Order> {
  const order = new Order(viewer, await Promise.all(terms.map((term) => sortKeyOf(viewer, term))));
  // Any other value depends on which related rows the caller may see.
  if (order.keys.every(({ isOwnColumn }) => isOwnColumn)) orders.set(viewer.home, names.join(","), order);
  return order;
}
