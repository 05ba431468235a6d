import { EMPTY, every, Sql, sql, TRUE } from "../../../db/sql/sql.ts";
import { MindoffError } from "../../../rules/errors.ts";
import { Invalid } from "../../../rules/values/invalid.ts";
import { tableAt } from "../aliases.ts";
import { plainReading, type Reading } from "../layout.ts";
import { presentAs } from "../present.ts";
import type { DatabaseRow, Viewer } from "../viewer.ts";
import { liveSql } from "../where-sql.ts";
import { afterPlace, type Place } from "./cursor.ts";
import { namesIn } from "./expand.ts";
import { type Filter, filtersSql, parseFilter } from "./filters.ts";
import { findOrder, makeOrder, Order } from "./order.ts";
import type { Parameters } from "./parameters.ts";
import { searchSql } from "./search.ts";

const TOTAL = "~total";

export interface Slice {
  /** A whole number. */
  limit: number;
  offset?: number;
  /** Narrows the rows, but not the total. */
  condition?: Sql;
  /** `total` will be asked for, unless these rows turn out to be all. */
  counts?: boolean;
}

const whereClause = (condition: Sql) => (condition === TRUE ? EMPTY : sql` where ${condition}`);

/** The rows that a caller asked for and may read, in their order. */
export class Selection {
  readonly order: Order;
  readonly #viewer: Viewer;
  readonly #where: Sql;

  constructor(viewer: Viewer, where: Sql, order: Order) {
    this.#viewer = viewer;
    this.#where = where;
    this.order = order;
  }

  fetch(
    { layout, joins }: Reading,
    { limit, offset = 0, condition = TRUE, counts }: Slice,
  ): Promise<DatabaseRow[]> {
    const { order } = this;
    const { view } = layout;
    // A search that finds few rows would read the whole table twice, where counting them is enough.
    const isWorthCounting = offset > 0 || condition !== TRUE || this.#where === liveSql(view.model, 0);
    const total = counts && isWorthCounting ? sql`, (${this.#countSql()}) as "~total"` : EMPTY;
    // Both databases plan a statement anew each time if its limit is bound.
    const range = offset > 0 ? sql`${new Sql(`${limit}`)} offset ${offset}` : new Sql(`${limit}`);
    const rows = sql`from ${tableAt(0, view.model)}${whereClause(every([this.#where, condition]))} order by ${order.terms} limit ${range}`;
    if (joins === EMPTY)
      return this.#viewer.query(sql`select ${view.selected}${order.places}${total} ${rows}`);
    // The page is chosen first, so that nothing is joined to the rows that it skips.
    return this.#viewer.query(sql`select ${layout.selected}${order.outerPlaces}${total}
      from (select ${view.selected}${order.places} ${rows}) t0${joins} order by ${order.outerTerms}`);
  }

  /** How many rows there are in all. Those that were fetched may say so already. */
  async total(fetched: readonly DatabaseRow[]): Promise<number> {
    const counted = fetched[0]?.[TOTAL];
    if (counted !== undefined) return Number(counted);
    const [row] = await this.#viewer.query(this.#countSql());
    return Number(row?.["total"]);
  }

  #countSql(): Sql {
    return sql`select count(*) as total from ${tableAt(0, this.#viewer.home.model)}${whereClause(this.#where)}`;
  }

  after(place: Place): Sql | Invalid {
    return afterPlace(this.#viewer.database.dialect, this.order.keys, place);
  }

  /** Every row as it is shown, a batch at a time. */
  async *batches(size: number): AsyncGenerator<Record<string, unknown>[]> {
    const reading = plainReading(this.#viewer.home.view);
    for (let after = TRUE; ; ) {
      const rows = await this.fetch(reading, { limit: size, condition: after });
      const last = rows.at(-1);
      if (!last) return;
      yield await presentAs(this.#viewer, rows, reading.layout);
      if (rows.length < size) return;
      const next = this.after(this.order.placeOf(last));
      if (next instanceof Invalid)
        throw new MindoffError(`The row ${last["id"]} holds a value that breaks its field's rules.`);
      after = next;
    }
  }
}

/**
 * Reads `search` and `ordering`, and takes every parameter that is still unread for a filter. It chooses
 * `among` some rows: by default, the live ones that the caller may read.
 */
export async function readSelection(viewer: Viewer, parameters: Parameters, among?: Sql): Promise<Selection> {
  const resource = viewer.home;
  const conditions = [among ?? (await viewer.listable())];
  const search = parameters.one("search");
  if (search) conditions.push(parameters.checked("search", await searchSql(viewer, search)) ?? TRUE);
  const names = namesIn(parameters.all("ordering"));
  const asked = parameters.checked("ordering", findOrder(resource, names)) ?? [];

  const filters: Filter[] = [];
  for (const [name, texts] of parameters.unread) {
    const filter = parameters.checked(name, await parseFilter(viewer, name, texts));
    if (filter) filters.push(filter);
  }
  parameters.refuseMistakes();
  if (filters.length > 0) conditions.push(await filtersSql(viewer, filters));
  const order = asked instanceof Order ? asked : await makeOrder(viewer, names, asked);
  return new Selection(viewer, every(conditions), order);
}
