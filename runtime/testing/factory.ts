import type { Collection, EntityData } from "@mikro-orm/core";
import type { EntityManager } from "../db/handle.ts";
import { type AnyRow, describeModel, type ModelDescription } from "../db/models/description.ts";
import { type Field, isRelation, isToOne, type RelationField, storedAs } from "../db/models/field.ts";
import type { Where } from "../db/models/field-spec.ts";
import type { AnyModel, Model } from "../db/models/row.ts";
import type { Through } from "../db/models/through.ts";
import { applyValues, toRowValue } from "../db/serializers/input.ts";
import type { Shape } from "../db/serializers/shape.ts";
import { MindoffError } from "../rules/errors.ts";
import { didYouMean } from "../rules/suggest.ts";
import { Invalid } from "../rules/values/invalid.ts";
import { isPlainObject } from "../rules/values/json.ts";
import { sampleValue } from "./factory-values.ts";

type Data = Record<string, unknown>;

/** Makes valid rows for any model. The same seed and the same calls give the same values. */
export interface Factory {
  /** Saves a row, after the parents that it needs. A relation takes a row, an id, or the values of a new row. */
  make<Entity extends object>(
    em: EntityManager,
    model: Model<Entity>,
    overrides?: EntityData<NoInfer<Entity>>,
  ): Promise<Entity>;
  /** Wire values for the fields that need one, or with `all` for every field that can be written. No relations. */
  values(model: AnyModel, options?: { all?: boolean }): Data;
  /** The next wire value of one field that is not a relation. */
  value(field: Field): unknown;
  /** Input that the serializer accepts, for the fields that need a value or for `all`. Parents are saved. */
  payload<Sent>(
    em: EntityManager,
    serializer: Shape & { "~input": Sent },
    overrides?: Partial<Sent>,
    options?: { all?: boolean },
  ): Promise<Sent>;
}

export function requireField(model: ModelDescription, name: string): Field {
  const field = model.field(name);
  if (field) return field;
  const known = model.fields.map((each) => each.name);
  throw new MindoffError(`${model.label} has no field "${name}".${didYouMean(name, known)}`);
}

/** A default that every row shares cannot stand in a unique field. */
export function needsValue(model: ModelDescription, field: Field, hasRealTables = false): boolean {
  if (field.auto || field.kind === "m2m") return false;
  // Tables that are made from the models lack the real default.
  if (field.required || (field.databaseDefault === true && !field.null && !hasRealTables)) return true;
  const isUnique =
    field.unique ||
    [...model.uniques, ...model.liveUniques].some(
      (names) => names.every((name) => !model.field(name)?.required) && names[0] === field.name,
    );
  return isUnique && field.default !== undefined;
}

/** Values that satisfy the plain parts of a filter: equality, `$in`, `$gte`, `$lte` and `$and`. */
export function valuesMatching(where: Where = {}): Data {
  const values: Data = {};
  for (const [name, condition] of Object.entries(where)) {
    if (name === "$and" || name === "$or") {
      const parts = condition as Where[];
      Object.assign(
        values,
        ...(name === "$or" ? parts.slice(0, 1) : parts).map((part) => valuesMatching(part)),
      );
    } else if (!isPlainObject(condition)) {
      values[name] = Array.isArray(condition) ? condition[0] : condition;
    } else if (!Object.keys(condition).some((key) => key.startsWith("$"))) {
      values[name] = valuesMatching(condition);
    } else {
      values[name] =
        condition["$eq"] ??
        (condition["$in"] as unknown[] | undefined)?.[0] ??
        condition["$gte"] ??
        condition["$lte"];
    }
  }
  return Object.fromEntries(
    Object.entries(values).filter(([name, value]) => value !== undefined && name[0] !== "$"),
  );
}

export function circleError(field: RelationField, path: readonly Field[]): MindoffError {
  const circle = path.slice(path.indexOf(field)).map(({ name }) => name);
  return new MindoffError(
    `No first row of ${field.relation.target.label} can be made, because its required foreign keys form a circle ` +
      `(${circle.join(", ")}). Give one of them null: true, or pass it a row.`,
  );
}

export function createFactory({ seed = 1, hasRealTables = false } = {}): Factory {
  const serials = new Map<Field, number>();

  function value(field: Field): unknown {
    const serial = (serials.get(field) ?? 0) + 1;
    serials.set(field, serial);
    return sampleValue(field, serial, seed);
  }

  async function makeParent(em: EntityManager, field: RelationField, given: Data, path: readonly Field[]) {
    const { target, choices } = field.relation;
    if (path.includes(field)) throw circleError(field, path);
    return make(em, target, { ...valuesMatching(choices), ...given }, [...path, field]);
  }

  /** A default id may name a row that an empty test database lacks. */
  async function ensureDefaultParent(em: EntityManager, field: RelationField, path: readonly Field[]) {
    const key = { [storedAs(field).name]: field.defaultValue() };
    const { model } = field.relation.target;
    if (field.default == null || (await em.count(model, key as never, { filters: false })) > 0) return;
    await makeParent(em, field, key, path);
  }

  async function make(
    em: EntityManager,
    model: ModelDescription,
    overrides: Data,
    path: readonly Field[],
  ): Promise<AnyRow> {
    const values: Data = {};
    const links: [Through, unknown[]][] = [];
    for (const [name, given] of Object.entries(overrides)) {
      const field = requireField(model, name);
      if (given === undefined) continue;
      if (!isRelation(field)) {
        const converted = toRowValue(field, given);
        values[name] = converted instanceof Invalid ? given : converted;
        continue;
      }
      const rows = [];
      for (const item of [given].flat())
        rows.push(isPlainObject(item) ? await makeParent(em, field, item, []) : item);
      if (field.relation.through) links.push([field.relation.through, rows]);
      else values[name] = field.kind === "m2m" ? rows : rows[0];
    }
    for (const field of model.columns.filter(({ name }) => !(name in values))) {
      if (needsValue(model, field, hasRealTables)) {
        values[field.name] = isToOne(field)
          ? await makeParent(em, field, {}, path)
          : toRowValue(field, value(field));
      } else if (isToOne(field) && !path.includes(field)) {
        await ensureDefaultParent(em, field, path);
      }
    }
    const row = await applyValues(model, em, values);
    await em.flush().catch((error) => {
      // Left in the entity manager, a refused row would fail each later flush too.
      em.getUnitOfWork().getPersistStack().delete(row);
      em.getUnitOfWork().unsetIdentity(row);
      throw error;
    });
    for (const [{ model: link, source, target }, others] of links)
      for (const other of others) await make(em, link, { [source.name]: row, [target.name]: other }, []);
    const lists = model.fields.filter(({ name, relation }) => relation?.through && name in overrides);
    for (const { name } of lists) await (row[name] as Collection<AnyRow>).init({ refresh: true });
    return row;
  }

  /** A nested row has only what it needs, and no key for its `parent`. */
  async function makePayload(em: EntityManager, shape: Shape, overrides: Data, all: boolean, parent?: Field) {
    const { model, writable, naturalKeys } = shape;
    const payload: Data = { ...overrides };
    for (const field of model.fields) {
      const key = shape.keyOf(field.name);
      if (field === parent || key in overrides) continue;
      if (writable.includes(field) && (all || needsValue(model, field))) {
        const by = naturalKeys.get(field.name)?.by.name ?? field.relation?.to?.name ?? "id";
        const made = isRelation(field) ? (await makeParent(em, field, {}, []))[by] : value(field);
        payload[key] = field.kind === "m2m" ? [made] : made;
      } else if (isToOne(field)) {
        await ensureDefaultParent(em, field, []);
      }
    }
    for (const { side, shape: child } of all ? shape.nestedWrites : []) {
      const key = shape.keyOf(side.name);
      if (key in overrides) continue;
      const row = await makePayload(em, child, {}, false, side.field);
      payload[key] = side.many ? [row] : row;
    }
    return payload;
  }

  return {
    make: async (em, model, overrides = {}) =>
      (await make(em, describeModel(model), overrides as Data, [])) as never,
    value,
    values(model, { all = false } = {}) {
      const description = describeModel(model);
      const wanted = description.columns.filter(
        (field) => !field.relation && (all ? !field.auto : needsValue(description, field)),
      );
      return Object.fromEntries(wanted.map((field) => [field.name, value(field)]));
    },
    payload: async (em, serializer, overrides = {}, { all = false } = {}) =>
      (await makePayload(em, serializer, overrides, all)) as never,
  };
}
