import type { Database, EntityManager } from "../handle.ts";
import type { AnyRow, ModelDescription } from "../models/description.ts";
import { quote } from "../schema/names.ts";
import { batchesOf, type Doomed } from "./doomed.ts";

type Visit = (row: AnyRow, em: EntityManager) => unknown;

let copies = 0;

export function findHidden(
  em: EntityManager,
  model: ModelDescription,
  ids: readonly unknown[],
): Promise<AnyRow[]> {
  return em.find(model.model, { id: { $in: ids as string[] } }, { filters: false, orderBy: { id: "asc" } });
}

/** Visits the rows whose ids a select gives. Each batch has its own entity manager, which is then let go. */
export async function visitRows(database: Database, model: ModelDescription, ids: string, visit: Visit) {
  for await (const batch of batchesOf(database, ids)) {
    const em = database.fork();
    const rows = await findHidden(
      em,
      model,
      batch.map(({ id }) => id),
    );
    for (const row of rows) await visit(row, em);
    await em.flush();
  }
}

/** Copies the doomed rows aside, and gives a function that runs the after hook on them once they are gone. */
export async function prepareAfterHooks(database: Database, set: Doomed): Promise<() => Promise<void>> {
  const { model, table, afterDelete } = set.model;
  const copy = `mindoff_deleted_${++copies}`;
  await database.execute(
    `create temp table ${copy} as select * from ${quote(table)} where id in (${set.ids()})`,
  );
  await database.execute(`create index ${copy}_id on ${copy} (id)`);
  return async () => {
    for await (const batch of batchesOf(database, `select * from ${copy} where 1 = 1`)) {
      // The rows are kept apart from the hook's entity manager, which must not find them any more.
      const [gone, em] = [database.fork(), database.fork()];
      for (const raw of batch) await afterDelete?.({ row: gone.map(model, raw), em });
      await em.flush();
    }
    await database.execute(`drop table ${copy}`);
  };
}
