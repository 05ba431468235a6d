import { ChangeSetType, type EventSubscriber, helper, isRaw } from "@mikro-orm/core";
import { type FieldError, MindoffValidationError } from "../../rules/errors.ts";
import type { Strictness } from "../../rules/strict.ts";
import { Invalid, NOT_NULL, REQUIRED } from "../../rules/values/invalid.ts";
import { syncLoadedRows } from "../deletion/sync-rows.ts";
import { fieldError } from "../errors.ts";
import { stageUpload } from "../files/staging.ts";
import { databaseOf, type EntityManager } from "../handle.ts";
import { type AnyRow, type ModelDescription, modelOf } from "../models/description.ts";

import { isRelation } from "../models/field.ts";
import { heldValue, referenceTo } from "../models/target-keys.ts";
import { asLibrary } from "../unloaded-rows.ts";

type Data = Record<string, unknown>;

const GENERATED = new Invalid("invalid", "The database computes this field, so it cannot be written.");

function refuse(errors: FieldError[]): void {
  if (errors.length > 0) throw new MindoffValidationError(errors);
}

/** Checks a changed row, and respells its values as they will be read back: "10.5" becomes "10.50". */
function checkRow(
  model: ModelDescription,
  row: AnyRow,
  payload: Data,
  isNew: boolean,
  em: EntityManager,
): void {
  const errors: FieldError[] = [];
  const { strict } = databaseOf(em);
  const given = model.columns.map(({ name }) => row[name]);
  for (const field of model.columns) {
    const { name, relation } = field;
    if (field.generated || (!isNew && payload[name] === undefined)) continue;
    if (row[name] === undefined) {
      const fallback = isNew ? field.defaultValue() : undefined;
      if (fallback == null) {
        if (isNew && field.required) errors.push(fieldError(name, REQUIRED));
        continue;
      }
      payload[name] = fallback;
      row[name] = isRelation(field) ? referenceTo(em, field, fallback) : field.fromDatabase(fallback);
    }
    if (relation || isRaw(row[name])) {
      if (row[name] === null && !field.null) errors.push(fieldError(name, NOT_NULL));
      continue;
    }
    if (field.kind === "file") row[name] = stageUpload(row[name], field);
    const stored = field.parseNew(row[name], strict);
    if (stored instanceof Invalid) errors.push(fieldError(name, stored));
    else if (field.kind === "file") payload[name] = stored;
    else if (field.kind !== "json" && !(row[name] instanceof Date)) row[name] = field.fromDatabase(stored);
  }
  refuse(errors);
  // MikroORM has taken its snapshot by now, and would find the row changed again after the flush.
  const respelled = model.columns.filter(({ name }, at) => !Object.is(row[name], given[at]));
  if (respelled.length === 0) return;
  const [saved, now] = [helper(row).__originalEntityData, em.getComparator().prepareEntity(row)];
  for (const { name, relation } of respelled) {
    if (saved) saved[name] = now[name];
    if (!relation) payload[name] = now[name];
  }
}

/** The entity manager that is flushing in each transaction, so that a delete can tell it what else went. */
export const flushingManagers = new WeakMap<object, EntityManager>();

const isDelete = (type: ChangeSetType) =>
  type === ChangeSetType.DELETE || type === ChangeSetType.DELETE_EARLY;

/** A reference by id has no value for a foreign key to another field, and the flush would pass the change over. */
function refuseKeylessTargets(row: AnyRow): void {
  for (const field of modelOf(row)?.columns ?? []) {
    const target = field.relation?.to && row[field.name];
    if (modelOf(target) && !helper(target as AnyRow).__initialized) heldValue(field, target);
  }
}

export const targetKeyChecks: EventSubscriber = {
  beforeFlush({ uow }) {
    asLibrary(() => {
      for (const row of [...uow.getPersistStack(), ...uow.getIdentityMap()])
        refuseKeylessTargets(row as AnyRow);
    });
  },
};

export const flushChecks: EventSubscriber = {
  onFlush({ uow, em }) {
    for (const { entity, payload, type } of uow.getChangeSets()) {
      const model = modelOf(entity);
      if (!model || isDelete(type)) continue;
      checkRow(model, entity as AnyRow, payload, type === ChangeSetType.CREATE, em as EntityManager);
    }
  },
  // MikroORM unlinks a removed row from the rows that point to it, but a hidden one is still their target.
  async afterFlush({ uow, em }) {
    const hidden = uow
      .getChangeSets()
      .filter(({ type, entity }) => isDelete(type) && modelOf(entity)?.softDelete);
    const sources = hidden.flatMap(({ entity }) => modelOf(entity)?.referrers ?? []);
    if (sources.length > 0)
      await syncLoadedRows(em as EntityManager, new Set(sources.map(({ source }) => source.label)));
  },
  beforeDelete({ em }) {
    const context = em.getTransactionContext<object>();
    if (context) flushingManagers.set(context, em as EntityManager);
  },
};

/**
 * Checks the data of any write, since `em.insert`, `em.upsert` and `em.nativeUpdate` have no row to check.
 * `isConverted` says that MikroORM has already turned JSON and files into text.
 */
export function checkData(
  model: ModelDescription,
  data: Data,
  isConverted: boolean,
  strict: Strictness,
): Data {
  const errors: FieldError[] = [];
  const checked: Data = {};
  for (const [name, given] of Object.entries(data)) {
    if (given === undefined) continue;
    const field = model.field(name);
    checked[name] = given;
    if (!field || field.kind === "m2m" || isRaw(given)) continue;
    if (field.generated) {
      errors.push(fieldError(name, GENERATED));
      continue;
    }
    const isText = field.kind === "json" || field.kind === "file";
    const value =
      isText && isConverted
        ? field.fromDatabase(given)
        : field.kind === "file"
          ? stageUpload(given, field)
          : given;
    const stored = field.parseNew(value, strict);
    if (stored instanceof Invalid) errors.push(fieldError(name, stored));
    else checked[name] = isText && !isConverted ? value : stored;
  }
  refuse(errors);
  return checked;
}

/** The defaults of the columns that `data` leaves out. */
export function missingDefaults(model: ModelDescription, data: Data, isConverted: boolean): Data {
  const defaults: Data = {};
  for (const field of model.columns.filter(({ name }) => data[name] === undefined)) {
    const stored = field.defaultValue();
    if (stored === undefined) continue;
    defaults[field.name] = field.kind === "json" && !isConverted ? field.fromDatabase(stored) : stored;
  }
  return defaults;
}
