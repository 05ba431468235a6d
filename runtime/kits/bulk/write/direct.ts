import { translateDatabaseError } from "../../../db/errors.ts";
import { isToOne, type RelationField } from "../../../db/models/field.ts";
import { storedColumn } from "../../../db/models/stored-names.ts";
import { MindoffValidationError } from "../../../rules/errors.ts";
import { type BulkCall, Draft } from "./draft.ts";
import { advanceIds } from "./ids.ts";
import { withLoader } from "./loader.ts";
import { readSources } from "./read-sources.ts";
import { runsHooks } from "./row-hooks.ts";
import type { Stage } from "./stage.ts";

class NeedsStaging extends Error {}

/** Whether the database's own constraint says all that there is to say about a foreign key, and at once. */
function isPlainKey({ relation }: RelationField): boolean {
  return relation.choices === undefined && !relation.target.softDelete && relation.onDelete !== "do_nothing";
}

function mayTry({ operation, sources, options }: BulkCall): boolean {
  if (operation !== "create" || options.dryRun) return false;
  return sources.every(
    ({ kind, target }) =>
      kind !== "stream" &&
      !runsHooks(target, options) &&
      !target.model?.uniqueInAnyCase.length &&
      !target.columns.some(({ databaseDefault, generated }) => databaseDefault || generated) &&
      target.columns.filter(isToOne).every(isPlainKey),
  );
}

/** Ids that the database counts must come out as staging would give them. */
function countsAlike(draft: Draft, stage: Stage): boolean {
  if (stage.counted === 0) return true;
  // An attempt that failed must leave no gap.
  if (!draft.call.dialect.reusesIds || stage.counted < stage.rows) return false;
  const keys = draft.stages.flatMap((each) => each.foreignKeys);
  return !keys.some(({ relation }) => relation.target === stage.target.model);
}

/**
 * Tries to put new rows straight into their tables, where the constraints check uniqueness and foreign
 * keys at no extra cost. At the first row that needs an explanation it undoes its work and gives
 * undefined, and staging starts afresh. So it only ever succeeds where staging would accept every row.
 */
export async function writeDirectly(call: BulkCall): Promise<Draft | undefined> {
  if (!mayTry(call)) return undefined;
  const { database } = call;
  const draft = new Draft(call, { isDirect: true });
  try {
    await database.transaction(() =>
      withLoader(call, (loader) =>
        readSources(draft, async () => {
          const isPlain = (stage: Stage) => stage.nested.length === 0 && countsAlike(draft, stage);
          if (draft.problems.length > 0 || !draft.stages.every(isPlain)) throw new NeedsStaging();
          for (const stage of draft.stages.filter(({ flat }) => flat.length > 0)) {
            const columns = stage.target.columns.map((field) => storedColumn(stage.target.model, field));
            await loader.load(stage.target.table, columns, stage.flat.splice(0));
          }
        }),
      ),
    );
  } catch (error) {
    const isRefusal = translateDatabaseError(error) instanceof MindoffValidationError;
    if (error instanceof NeedsStaging || isRefusal) return undefined;
    throw error;
  }
  for (const stage of draft.stages) await advanceIds(database, stage, stage.stored("t"));
  return draft;
}
