import { DatabaseUnavailableError } from "../../db/connection/engine.ts";
import { kept } from "../../db/connection/kept.ts";
import type { Database } from "../../db/handle.ts";
import { kindOf } from "../../db/models/field.ts";
import { every, sql } from "../../db/sql/sql.ts";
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

function sharing<Item, Result>(
  database: Database,
  send: (items: Item[]) => Promise<(Result | undefined)[]>,
): Shared<Item, Result> {
  const join = batched(
    async (items: Item[]) => (items.length > 1 ? database.detached(() => send(items)) : []),
    {
      patience: PATIENCE_MS,
    },
  );
  // A call made inside a transaction must see that transaction's rows.
  return (item) => (database.transactions.current() ? undefined : join(item));
}

/** A count that is under way, so that a page can be read meanwhile. */
interface Counting {
  rows: Promise<DatabaseRow[]>;
}

const counters = new WeakMap<Resource, Shared<void, Counting>>();

/** Counts the resource's rows that are not soft-deleted. */
export function sharedCount({ home, database }: Viewer): Awaitable<Counting | undefined> {
  const count = counters.getOrInsertComputed(home, () => {
    const { text, params } = countSql(home.model, liveSql(home.model, 0));
    return sharing(database, async (calls) => {
      const rows = database.query(text, kept(params));
      // A call that needs the count sees its failure. None may need it.
      rows.catch(() => {});
      return calls.map(() => ({ rows }));
    });
  });
  return count();
}

/** One call's key, such as a number too large for its column, must not fail the others. */
function noRowsUnlessDown(error: unknown): DatabaseRow[] {
  if (error instanceof DatabaseUnavailableError) throw error;
  return [];
}

const finders = new WeakMap<Layout, Shared<unknown, DatabaseRow>>();

function finderOf(
  { lookup, model }: Resource,
  database: Database,
  layout: Layout,
): Shared<unknown, DatabaseRow> {
  if (lookup.caselessIndex || !PLAIN_KEYS.includes(kindOf(lookup).family)) return () => undefined;
  const select = sql`select ${layout.view.selected} from ${tableAt(0, model)}`;
  return sharing(database, async (keys) => {
    const where = every([database.adapter.isAmong(columnAt(0, lookup.column), keys), liveSql(model, 0)]);
    const rows = await database
      .query(withJoins(layout.open, sql`${select} where ${where}`))
      .catch(noRowsUnlessDown);
    const byKey = new Map(rows.map((row) => [row[lookup.column], row]));
    return keys.map((key) => byKey.get(key));
  });
}

/** The row, not soft-deleted, whose lookup field holds exactly this value. Other calls may get the same object. */
export function sharedRow(
  { home, database }: Viewer,
  layout: Layout,
  key: unknown,
): Awaitable<DatabaseRow | undefined> {
  return finders.getOrInsertComputed(layout, () => finderOf(home, database, layout))(key);
}
