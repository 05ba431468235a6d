import { Collection, helper } from "@mikro-orm/core";
import { hasFailedFlush } from "./em-context.ts";
import { databaseOf, type EntityManager } from "./handle.ts";
import { type AnyRow, modelOf } from "./models/description.ts";
import { asLibrary } from "./unloaded-rows.ts";

export const isNew = (value: unknown) =>
  modelOf(value) !== undefined &&
  helper(value as AnyRow).__initialized &&
  !helper(value as AnyRow).__originalEntityData;

function hasChangedLinks(value: unknown): boolean {
  if (!(value instanceof Collection) || !value.isDirty()) return false;
  // It has none once it was emptied without being loaded.
  const saved = value.getSnapshot();
  return !saved || new Set(saved).symmetricDifference(new Set(value.getItems(false))).size > 0;
}

/** One of the things that a flush would save of this row. */
export function changeOf(em: EntityManager, row: AnyRow): string | undefined {
  const model = modelOf(row);
  if (!model) return undefined;
  if (isNew(row)) return `a new ${model.label}`;
  const { __initialized, __originalEntityData: saved } = helper(row);
  if (!saved) return undefined;
  const comparator = em.getComparator();
  const differences = comparator.diffEntities(model.model, saved, comparator.prepareEntity(row));
  // A refresh of some fields makes MikroORM forget what the others were.
  const differs = (name: string) => differences[name] !== undefined && (!__initialized || name in saved);
  const isChanged = ({ name, kind }: { name: string; kind: string }) =>
    kind === "m2m" ? hasChangedLinks(row[name]) : differs(name) || isNew(row[name]);
  const changed =
    model.fields.find(isChanged) ??
    model.reverse.find(({ name, field }) => field.kind === "m2m" && hasChangedLinks(row[name]));
  return changed && `a change to ${model.label}.${changed.name}`;
}

/** One of the things that a flush would save. It changes nothing, and calls no hook. */
export function unsavedChangeOf(em: EntityManager): string | undefined {
  const work = em.getUnitOfWork(false);
  const [removed] = work.getRemoveStack();
  if (removed) return `the removal of a ${modelOf(removed)?.label ?? "row"}`;
  for (const rows of [work.getPersistStack(), work.getIdentityMap()]) {
    for (const row of rows) {
      const change = changeOf(em, row as AnyRow);
      if (change) return change;
    }
  }
  return undefined;
}

export const hasUnsavedChanges = (em: EntityManager): boolean =>
  asLibrary(() => unsavedChangeOf(em)) !== undefined;

/**
 * For the end of a run, job or command that went well. `em` is undefined if it was never made, and `place` reads as
 * the subject of a sentence. Whoever caught a failed flush knows already that its changes were not saved.
 */
export function refuseUnsavedChanges(em: EntityManager | undefined, place: string): void {
  if (!em || hasFailedFlush.has(em.getUnitOfWork(false))) return;
  const { strict } = databaseOf(em);
  const key = `unsaved changes in ${place}`;
  const change = strict.isOn || strict.wouldWarn(key) ? asLibrary(() => unsavedChangeOf(em)) : undefined;
  if (!change) return;
  strict.refuse(
    key,
    `${place} ended with ${change} that was never saved. Call \`await em.flush()\` before it ends, or \`em.clear()\` to drop the change.`,
  );
}
