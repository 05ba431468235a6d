import { EMPTY, every, Sql, sql, TRUE } from "../../../db/sql/sql.ts";
import { MindoffError } from "../../../rules/errors.ts";
import { Invalid } from "../../../rules/values/invalid.ts";
import { tableAt } from "../aliases.ts";
import { plainLayout, type Reading } from "../layout.ts";
import { presentAs } from "../present.ts";
import { sharedCount } from "../shared-reads.ts";
import type { DatabaseRow, Viewer } from "../viewer.ts";
import { countSql, liveSql, whereClause } from "../where-sql.ts";
import { afterPlace, type Place } from "./cursor.ts";
import { namesIn } from "./expand.ts";
import { type Filter, filtersSql, parseFilter } from "./filters.ts";
import { findOrder, makeOrder, Order } from "./order.ts";
import type { Parameters } from "./parameters.ts";
import { searchSql } from "./search.ts";

export interface Slice {
  /** A whole number. */
  limit: number;
  offset?: number;
  /** Narrows the rows, but not the total. */
  condition?: Sql;
  /** `total` will be asked for, unless these rows turn out to be all. */
  counts?: boolean;
}

const firstPages = new WeakMap<Order, WeakMap<Reading, { size: string; statement: Sql }>>();

/** The statement of a whole table's first page, which is kept for as long as the same size is asked for. */
function firstPage(order: Order, reading: Reading, size: string, build: () => Sql): Sql {
  const pages = firstPages.getOrInsertComputed(order, () => new WeakMap());
  const known = pages.get(reading);
  if (known?.size === size) return known.statement;
  const statement = build();
  pages.set(reading, { size, statement });
  return statement;
}

/** The rows that a caller asked for and may read, in their order. */
export class Selection {
  readonly order: Order;
  readonly #viewer: Viewer;
  readonly #where: Sql;
  #total: number | undefined;
  #counting: Promise<DatabaseRow[]> | undefined;

  constructor(viewer: Viewer, where: Sql, order: Order) {
    this.#viewer = viewer;
    this.#where = where;
    this.order = order;
  }

  async fetch(reading: Reading, slice: Slice): Promise<DatabaseRow[]> {
    const { offset = 0, condition = TRUE, counts = false } = slice;
    const isWholeTable = this.#where === liveSql(this.#viewer.home.model, 0);
    if (counts && isWholeTable) this.#counting = (await sharedCount(this.#viewer))?.rows;
    // A search whose first page holds all that it finds would read the table a second time for nothing.
    const isWorthCounting = isWholeTable || offset > 0 || condition !== TRUE;
    const withTotal = counts && !this.#counting && isWorthCounting;
    const build = () => this.#statement(reading, slice, withTotal);
    const isFirstPage = isWholeTable && offset === 0 && condition === TRUE;
    const rows = await this.#viewer.query(
      isFirstPage ? firstPage(this.order, reading, `${slice.limit} ${withTotal}`, build) : build(),
    );
    if (withTotal && rows[0]) this.#total = Number(rows[0]["~total"]);
    return rows;
  }

  async total(): Promise<number> {
    if (this.#total !== undefined) return this.#total;
    const [row] = await (this.#counting ??
      this.#viewer.query(countSql(this.#viewer.home.model, this.#where)));
    return Number(row?.["total"]);
  }

  #statement(
    { layout, joins }: Reading,
    { limit, offset = 0, condition = TRUE }: Slice,
    withTotal: boolean,
  ): Sql {
    const { order } = this;
    const { model, selected } = layout.view;
    const total = withTotal ? sql`, (${countSql(model, this.#where)}) as "~total"` : EMPTY;
    const where = whereClause(every([this.#where, condition]));
    // Both databases plan a statement anew each time if its limit is bound.
    const size = new Sql(`${limit}`);
    const range = offset > 0 ? sql`${size} offset ${offset}` : size;
    const rows = sql`from ${tableAt(0, model)}${where} order by ${order.terms} limit ${range}`;
    if (joins === EMPTY) return sql`select ${selected}${order.places}${total} ${rows}`;
    // The page is chosen first, so that nothing is joined to the rows that it skips.
    return sql`select ${layout.selected}${order.outerPlaces}${total}
      from (select ${selected}${order.places} ${rows}) t0${joins} order by ${order.outerTerms}`;
  }

  after(place: Place): Sql | Invalid {
    return afterPlace(this.#viewer.database.dialect, this.order.keys, place);
  }

  /** Every row as it is shown, a batch at a time. */
  async *batches(size: number): AsyncGenerator<Record<string, unknown>[]> {
    const reading = plainLayout(this.#viewer.home.view).open;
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
