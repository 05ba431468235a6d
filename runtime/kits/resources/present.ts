import type { NaturalKey } from "../../db/serializers/natural-keys.ts";
import { EMPTY, identifier, list, type Sql, sql } from "../../db/sql/sql.ts";
import { MindoffValidationError } from "../../rules/errors.ts";
import { columnAt, tableAt } from "./aliases.ts";
import { addComputed } from "./computed.ts";
import { type Layout, plainLayout, readingOf, withJoins } from "./layout.ts";
import type { Link } from "./link.ts";
import type { Shown } from "./row-function.ts";
import { type Hops, NO_HOPS, type View } from "./view.ts";
import type { DatabaseRow, Viewer } from "./viewer.ts";

const MAX_RELATED_ROWS = 20_000;
const RELATED_ROWS_FOR_EACH = 100;
const MAX_NESTING = 20;

/** A row on its way into a response. A row that several others point to appears in it that many times. */
interface Item {
  row: DatabaseRow;
  shown: Shown;
  copies: number;
}

/** Adds what a row's own statement did not bring, with one query for each relation however many rows there are. */
class Presenter {
  readonly #viewer: Viewer;
  readonly #limit: number;
  #related = 0;

  constructor(viewer: Viewer, limit: number) {
    this.#viewer = viewer;
    this.#limit = limit;
  }

  async complete(
    { view, expansion, joins, joined }: Layout,
    items: readonly Item[],
    depth = 0,
  ): Promise<void> {
    if (items.length === 0) return;
    for (const { witness } of joins) this.#count(items.filter(({ row }) => row[witness] !== null).length);
    if (view.derived.size > 0) await this.#addDerived(view, items);
    for (const { name, key, link, nested, natural } of view.entries.values()) {
      if (!link || expansion.has(name) || joined.has(name)) continue;
      if (nested && depth < MAX_NESTING)
        await this.#addRows(key, link, this.#viewer.home.viewOf(nested), items, NO_HOPS, depth);
      else if (!link.isForeignKey) await this.#addIds(key, link, natural, items);
    }
    for (const { link, view: target, next } of expansion.values()) {
      if (!joined.has(link.name))
        await this.#addRows(view.serializer.keyOf(link.name), link, target, items, next, depth);
    }
    if (Object.keys(view.serializer.computed).length > 0)
      await addComputed(this.#viewer.call, view.serializer, items);
  }

  async #fetch(link: Link, items: readonly Item[], columns: Sql, visible: Sql, limit: Sql) {
    const keys = new Set(items.map(({ row }) => row[link.ownColumn]));
    keys.delete(null);
    if (keys.size === 0) return new Map<unknown, DatabaseRow[]>();
    const { from, key } = link.source(0);
    const rows = await this.#viewer.query(sql`select ${columns}, ${key} as "~for" from ${from}
      where ${this.#viewer.database.adapter.isAmong(key, [...keys])} and ${visible} order by ${columnAt(0, "id")} ${limit}`);
    return Map.groupBy(rows, (row) => row["~for"]);
  }

  /** One query for them all, and only for the rows that are shown. */
  async #addDerived({ derived, model }: View, items: readonly Item[]): Promise<void> {
    const viewer = this.#viewer;
    const columns = [...derived.values()];
    const values = await Promise.all(
      columns.map(async (column, at) => sql`${await column.sql(viewer, 0)} as ${identifier(`~${at}`)}`),
    );
    const ids = items.map(({ row }) => row["id"]);
    const rows = await viewer.query(sql`select t0.id, ${list(values)} from ${tableAt(0, model)}
      where ${viewer.database.adapter.isAmong(columnAt(0, "id"), ids)}`);
    const byId = new Map(rows.map((row) => [row["id"], row]));
    for (const { row, shown } of items) {
      for (const [at, { key, field }] of columns.entries()) {
        const raw = byId.get(row["id"])?.[`~${at}`] ?? null;
        shown[key] = raw === null ? null : field.toWire(field.fromDatabase(raw));
      }
    }
  }

  async #addIds(
    key: string,
    link: Link,
    natural: NaturalKey | undefined,
    items: readonly Item[],
  ): Promise<void> {
    const column = natural?.by.column ?? "id";
    const groups = await this.#fetch(
      link,
      items,
      columnAt(0, column),
      await this.#viewer.listed(link, 0),
      EMPTY,
    );
    for (const { row, shown } of items) {
      const ids = groups.get(row[link.ownColumn])?.map((related) => related[column]) ?? [];
      shown[key] = natural ? natural.outward.toWire(ids) : link.many ? ids : (ids[0] ?? null);
    }
  }

  async #addRows(
    key: string,
    link: Link,
    view: View,
    items: readonly Item[],
    expansion: Hops,
    depth: number,
  ): Promise<void> {
    const visible = await this.#viewer.visible(link.target, 0);
    const groups = await this.#fetch(link, items, view.selected, visible, sql`limit ${this.#limit + 1}`);
    const layout = plainLayout(view, expansion);
    const { call } = this.#viewer;
    const related = new Map<unknown, Item>();
    for (const { row, shown, copies } of items) {
      const found = (groups.get(row[link.ownColumn]) ?? []).map((each) => {
        const item = related.get(each["id"]) ?? { row: each, shown: layout.show(each, call), copies: 0 };
        related.set(each["id"], item);
        item.copies += copies;
        return item.shown;
      });
      this.#count(found.length * copies);
      // A foreign key to a hidden row stays the id that it was.
      shown[key] = link.many ? found : (found[0] ?? shown[key] ?? null);
    }
    await this.complete(layout, [...related.values()], depth + 1);
  }

  #count(rows: number): void {
    this.#related += rows;
    if (this.#related <= this.#limit) return;
    const message = `The response would hold over ${this.#limit} related rows. Expand less, or lower page_size.`;
    throw new MindoffValidationError([{ path: "expand", code: "max_length", message }]);
  }
}

/** Rows that hold the columns that a layout selects, as a response shows them. */
export async function presentAs(
  viewer: Viewer,
  rows: readonly DatabaseRow[],
  layout: Layout,
): Promise<Shown[]> {
  const shown = rows.map((row) => layout.show(row, viewer.call));
  if (layout.isWhole) return shown;
  const presenter = new Presenter(viewer, Math.max(MAX_RELATED_ROWS, rows.length * RELATED_ROWS_FOR_EACH));
  const items = rows.map((row, at) => ({ row, shown: shown[at] as Shown, copies: 1 }));
  await presenter.complete(layout, items);
  return shown;
}

/** The same for rows that hold only the columns that a view selects. */
export function present(
  viewer: Viewer,
  rows: readonly DatabaseRow[],
  expansion = NO_HOPS,
  view = viewer.home.view,
): Promise<Shown[]> {
  return presentAs(viewer, rows, plainLayout(view, expansion));
}

/** The same for rows that the call already has a right to, read again as they are now. Each is under its id. */
export async function presentIds(
  viewer: Viewer,
  ids: readonly unknown[],
  expansion = NO_HOPS,
  view = viewer.home.view,
): Promise<Map<unknown, Shown | undefined>> {
  const reading = await readingOf(viewer, expansion, view);
  const select = sql`select ${view.selected} from ${tableAt(0, view.model)}
    where ${viewer.database.adapter.isAmong(columnAt(0, "id"), ids)}`;
  const rows = await viewer.query(withJoins(reading, select));
  const shown = await presentAs(viewer, rows, reading.layout);
  return new Map(rows.map((row, at) => [row["id"], shown[at]]));
}
