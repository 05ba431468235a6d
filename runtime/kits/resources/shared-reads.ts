import { DatabaseUnavailableError } from "../../db/connection/engine.ts";
import { kept } from "../../db/connection/kept.ts";
import type { Database } from "../../db/handle.ts";
import { kindOf } from "../../db/models/field.ts";
import { every, type Sql, sql } from "../../db/sql/sql.ts";
import { batched } from "../../rules/batch.ts";
import type { Awaitable } from "../../rules/types.ts";
import { columnAt, tableAt } from "./aliases.ts";
import { type Layout, withJoins } from "./layout.ts";
import type { Resource } from "./resource.ts";
import type { DatabaseRow, Viewer } from "./viewer.ts";
import { countSql, liveSql } from "./where-sql.ts";

// Concurrent calls from whom no row is hidden share a statement, but only one that starts after they have all
// arrived, and nothing is remembered. A call that gets undefined from here asks the database by itself.

const PATIENCE_MS = 50;
/** Their values come back from the database as they were bound. */
const PLAIN_KEYS: readonly string[] = ["uuid", "integer", "text"];

type Shared<Item, Result> = (item: Item) => Awaitable<Result | undefined>;

/** One call's key, such as a number too large for its column, must not fail the others. */
function noRowsUnlessDown(error: unknown): DatabaseRow[] {
  if (error instanceof DatabaseUnavailableError) throw error;
  return [];
}

function sharing<Item, Result>(
  database: Database,
  statementFor: (items: Item[]) => Sql,
  divide: (items: Item[], rows: DatabaseRow[]) => (Result | undefined)[],
): Shared<Item, Result> {
  async function send(items: Item[]) {
    if (items.length === 1) return [];
    const { text, params } = statementFor(items);
    return divide(items, await database.query(text, kept(params)).catch(noRowsUnlessDown));
  }
  const join = batched((items: Item[]) => database.detached(() => send(items)), { patience: PATIENCE_MS });
  // A call made inside a transaction must see that transaction's rows.
  return (item) => (database.transactions.current() ? undefined : join(item));
}

const counters = new WeakMap<Resource, Shared<void, number>>();

/** The number of the resource's rows that are not soft-deleted. */
export function sharedTotal({ home, database }: Viewer): Awaitable<number | undefined> {
  const count = counters.getOrInsertComputed(home, () => {
    const statement = countSql(home.model, liveSql(home.model, 0));
    return sharing(
      database,
      () => statement,
      (calls, [row]) => calls.map(() => row && Number(row["total"])),
    );
  });
  return count();
}

const finders = new WeakMap<Layout, Shared<unknown, DatabaseRow>>();

function finderOf(
  { lookup, model }: Resource,
  database: Database,
  layout: Layout,
): Shared<unknown, DatabaseRow> {
  if (lookup.caselessIndex || !PLAIN_KEYS.includes(kindOf(lookup).family)) return () => undefined;
  const select = sql`select ${layout.view.selected} from ${tableAt(0, model)}`;
  const [column, live] = [columnAt(0, lookup.column), liveSql(model, 0)];
  return sharing(
    database,
    (keys) =>
      withJoins(layout.open, sql`${select} where ${every([database.adapter.isAmong(column, keys), live])}`),
    (keys, rows) => {
      const byKey = new Map(rows.map((row) => [row[lookup.column], row]));
      return keys.map((key) => byKey.get(key));
    },
  );
}

/** The row, not soft-deleted, whose lookup field holds exactly this value. Other calls may get the same object. */
export function sharedRow(
  { home, database }: Viewer,
  layout: Layout,
  key: unknown,
): Awaitable<DatabaseRow | undefined> {
  return finders.getOrInsertComputed(layout, () => finderOf(home, database, layout))(key);
}
