import type { EntityProperty } from "@mikro-orm/core";
import type { DialectAdapter } from "../dialects/adapter.ts";
import type { OrmDialect } from "../dialects/orm.ts";
import type { ModelDescription, ReverseSide } from "../models/description.ts";
import type { Field } from "../models/field.ts";
import { ormName } from "../sql/stand-ins.ts";
import { valueTypeOf } from "./value-types.ts";

export interface Dialects {
  adapter: DialectAdapter;
  orm: OrmDialect;
}

export interface Origin extends Dialects {
  model: ModelDescription;
  field: Field;
}

/** The field that a MikroORM property was made from. It is behind a function, since metadata is deep-copied. */
export function originOf(property: EntityProperty | undefined): Origin | undefined {
  return (property as { mindoffOrigin?: () => Origin } | undefined)?.mindoffOrigin?.();
}

function relationProperty({ kind, column, null: nullable, relation }: Field): object | undefined {
  if (!relation) return undefined;
  const { target, related, join, to } = relation;
  const shared = { entity: () => target.model, ...(related ? { inversedBy: related } : {}) };
  if (join) {
    const { table, sourceColumn, targetColumn } = join;
    const pivot = {
      pivotTable: ormName(table),
      joinColumn: ormName(sourceColumn),
      inverseJoinColumn: ormName(targetColumn),
    };
    return { ...shared, ...pivot, kind: "m:n", owner: true };
  }
  // Soft delete does not cascade, so a row still reaches a target that is hidden.
  const filters = target.softDelete ? { filters: { softDelete: false } } : {};
  return {
    ...shared,
    ...filters,
    ...(to && { targetKey: to.name }),
    kind: kind === "fk" ? "m:1" : "1:1",
    owner: true,
    fieldName: ormName(column),
    nullable,
  };
}

function propertyOf(model: ModelDescription, field: Field, dialects: Dialects): object {
  const { name, kind } = field;
  const origin: Origin = { model, field, ...dialects };
  return {
    ...(relationProperty(field) ?? {
      ...valueTypeOf(field),
      fieldName: ormName(field.column),
      nullable: field.null,
    }),
    ...(name === "id"
      ? { primary: true, fieldName: ormName(model.idColumn), autoincrement: kind === "int" }
      : {}),
    ...(name === "updated_at" ? { onUpdate: () => new Date() } : {}),
    // MikroORM only looks whether there are such expressions, and then has its writes return the column.
    ...(field.databaseDefault ? { defaultRaw: "default" } : {}),
    ...(field.generated ? { generated: "always" } : {}),
    ...(field.secret ? { hidden: true } : {}),
    ...(field.unique ? { unique: true } : {}),
    name,
    mindoffOrigin: () => origin,
  };
}

function reverseProperty({ name, source, field }: ReverseSide): object {
  const kind = field.kind === "fk" ? "1:m" : field.kind === "one" ? "1:1" : "m:n";
  return { name, kind, entity: () => source.model, mappedBy: field.name };
}

/** Fills in each model's MikroORM metadata. It is done at opening, when every target and reverse side is known. */
export function prepareEntities(models: readonly ModelDescription[], dialects: Dialects): void {
  for (const described of models) {
    const { model, fields, reverse, uniques, softDelete } = described;
    Object.assign(model.meta, {
      properties: Object.fromEntries([
        ...fields.map((field) => [field.name, propertyOf(described, field, dialects)]),
        ...reverse.map((side) => [side.name, reverseProperty(side)]),
      ]),
      uniques: uniques.map((names) => ({ properties: [...names] })),
      filters: softDelete
        ? { softDelete: { name: "softDelete", cond: { deleted_at: null }, default: true } }
        : {},
    });
  }
}
