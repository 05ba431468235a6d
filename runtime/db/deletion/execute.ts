import { releaseAfterCommit } from "../files/lifecycle.ts";
import type { Database } from "../handle.ts";
import type { ModelDescription } from "../models/description.ts";
import { rowsSql } from "../models/stored-names.ts";
import { quote } from "../sql/quote.ts";
import { prepareAfterHooks, visitRows } from "./hooks.ts";
import { type DeleteResult, Plan, resultOf, ruleOf } from "./plan.ts";
import { repoint } from "./repoint.ts";
import type { RowsToDelete } from "./rows-to-delete.ts";

/** Nothing points to its rows, and nothing happens when they go. */
function standsAlone({
  namesItsTable,
  referrers,
  fields,
  beforeDelete,
  afterDelete,
}: ModelDescription): boolean {
  return (
    !namesItsTable &&
    referrers.length === 0 &&
    !beforeDelete &&
    !afterDelete &&
    !fields.some(({ kind }) => kind === "m2m" || kind === "file")
  );
}

const ignoredLinks = (plan: Plan) => plan.links.filter((link) => ruleOf(link) === "do_nothing");

async function releaseFiles(database: Database, set: RowsToDelete): Promise<void> {
  for (const { column } of set.model.columns.filter(({ kind }) => kind === "file")) {
    const files = `select id, ${quote(column)} as file from ${rowsSql(set.model)} where id in (${set.ids()})`;
    for await (const batch of await set.snapshot(files)) {
      releaseAfterCommit(
        database,
        batch.map((row) => row["file"]),
      );
    }
  }
}

async function removeNamedLinks(database: Database, set: RowsToDelete): Promise<void> {
  const sides = [
    ...set.model.fields.map(({ relation }) => [relation, "sourceColumn"] as const),
    ...set.model.referrers.map(({ field }) => [field.relation, "targetColumn"] as const),
  ];
  for (const [relation, side] of sides) {
    const join = relation?.hasNamedJoin && relation.join;
    if (join)
      await database.execute(`delete from ${quote(join.table)} where ${quote(join[side])} in (${set.ids()})`);
  }
}

async function removeRows(plan: Plan): Promise<void> {
  const { database, sets, links } = plan;
  const within = links.filter(({ source }) => sets.some(({ model }) => model === source));
  if (within.some((link) => !["cascade", "set_null"].includes(ruleOf(link))))
    await database.deferForeignKeys();
  for (const link of within) {
    const { source, field, target } = link;
    if (source !== target.model || ruleOf(link) !== "cascade") continue;
    const cut = database.adapter.deletion.cutChain(source, field, target.ids());
    if (cut) await database.execute(cut);
  }
  for (const set of sets) await removeNamedLinks(database, set);
  for (const set of sets.toReversed()) {
    await database.execute(
      `delete from ${quote(set.model.table)} where ${quote(set.model.idColumn)} in (${set.ids()})`,
    );
  }
}

/** Counts what `hardDelete` would do, running no hook and no `onDelete` function. */
export function previewHardDelete(database: Database, model: ModelDescription, condition: string) {
  const start = async (): Promise<DeleteResult> => {
    const plan = new Plan(database);
    await plan.collect(model, condition);
    await plan.refuseIfNeeded(
      [...(await plan.blockingLinks()), ...ignoredLinks(plan)],
      plan.outside("blocking"),
    );
    const result = await plan.count();
    await plan.forget();
    return result;
  };
  return database.transactions.transaction(start, { readOnly: true });
}

export async function hardDelete(database: Database, model: ModelDescription, condition: string) {
  if (standsAlone(model)) {
    return resultOf({
      [model.label]: await database.execute(`delete from ${quote(model.table)} where ${condition}`),
    });
  }
  return database.transactions.transaction(async (scope): Promise<DeleteResult> => {
    const plan = new Plan(database);
    await plan.collect(model, condition, async (set, step) => {
      const hook = set.model.beforeDelete;
      if (hook) await visitRows(database, set, set.ids(step), (row, em) => hook({ row, em }));
    });
    await plan.refuseIfNeeded(await plan.blockingLinks(), plan.outside("blocking"));
    const result = await plan.count();
    for (const link of plan.repointedLinks) await repoint(plan, link);
    const afterHooks = [];
    for (const set of plan.sets.toReversed()) {
      await releaseFiles(database, set);
      if (set.model.afterDelete) afterHooks.push(await prepareAfterHooks(database, set));
    }
    await removeRows(plan);
    for (const runHooks of afterHooks) await runHooks();
    // Inside a larger transaction, its own code has until the commit to deal with these rows.
    if (scope.depth === 1) await plan.refuseIfNeeded(ignoredLinks(plan));
    await plan.forget();
    return result;
  });
}
