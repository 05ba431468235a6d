import type { EntitySchema } from "@mikro-orm/core";
import { MindoffError } from "../../rules/errors.ts";
import type { Display } from "./display.ts";
import type { Field, RelationField } from "./field.ts";
import type { AnyModel, DeleteHookContext, IdKind, SaveHookContext } from "./row.ts";

/** A row of a model that is known only at run time. */
export type AnyRow = { id: string | number } & Record<string, unknown>;

export type DeleteHook = (context: DeleteHookContext<AnyRow>) => unknown;

export type SaveHook = (context: SaveHookContext<AnyRow>) => unknown;

/** A relation, seen from its target. */
export interface Referrer {
  readonly source: ModelDescription;
  readonly field: RelationField;
}

/** A referrer that has a `related` name, and so a property on its target. */
export interface ReverseSide extends Referrer {
  readonly name: string;
  readonly many: boolean;
}

export interface ModelDescription {
  readonly model: EntitySchema<AnyRow> & AnyModel;
  /** `blog/Post` */
  readonly label: string;
  readonly app: string;
  readonly name: string;
  readonly table: string;
  /** It has `table`, so others may have made that: with types, defaults and foreign keys that no model knows. */
  readonly namesItsTable: boolean;
  readonly idKind: IdKind;
  /** The id's column in the table. Rows that are selected through `rowsSql` call it `id`. */
  readonly idColumn: string;
  readonly timestamps: boolean;
  readonly softDelete: boolean;
  readonly id: Field;
  /** The id, the model's own fields, then the timestamps. */
  readonly fields: readonly Field[];
  /** `fields` without the many-to-many ones. */
  readonly columns: readonly Field[];
  /** Groups of field names. A single unique or indexed field is marked on the field instead. */
  readonly uniques: readonly (readonly string[])[];
  /** Groups that are unique among the rows that are not soft-deleted. */
  readonly liveUniques: readonly (readonly string[])[];
  /** Fields of a built-in model whose new values may not differ from another row's only by letter case. */
  readonly uniqueInAnyCase: readonly Field[];
  readonly indexes: readonly (readonly string[])[];
  readonly display: Display | undefined;
  readonly beforeSave: SaveHook | undefined;
  readonly validate: SaveHook | undefined;
  readonly afterSave: SaveHook | undefined;
  readonly beforeDelete: DeleteHook | undefined;
  readonly afterDelete: DeleteHook | undefined;
  /** Filled by `linkModels`. */
  referrers: readonly Referrer[];
  reverse: readonly ReverseSide[];
  /** Where a row's file is downloaded, once a route serves it. */
  fileUrl: ((row: AnyRow, field: Field) => string | null) | undefined;
  field(name: string): Field | undefined;
}

// Keyed by a model and by the class of its rows.
const descriptions = new WeakMap<object, ModelDescription>();

export function rememberModel(description: ModelDescription): void {
  descriptions.set(description.model, description);
  descriptions.set(description.model.meta.class, description);
}

/** The description of a model or of its row class; undefined for anything else. */
export function findModel(candidate: unknown): ModelDescription | undefined {
  return descriptions.get(candidate as object);
}

/** Whether saving one of its rows runs code of the model's own. */
export const hasSaveHooks = ({ beforeSave, validate, afterSave }: ModelDescription): boolean =>
  Boolean(beforeSave || validate || afterSave);

/** A model's own table, and its join tables. */
export function tablesOf({ table, fields }: ModelDescription): string[] {
  return [
    table,
    ...fields.flatMap(({ relation }) => (relation?.join && !relation.through ? relation.join.table : [])),
  ];
}

/** Plain facts about a model, and each field's rules. */
export function describeModel(model: AnyModel): ModelDescription {
  const description = findModel(model);
  if (description) return description;
  throw new MindoffError(
    `Expected a model made by defineModel, but got ${Bun.inspect(model, { depth: 0 })}.`,
  );
}

/** The model that a row belongs to; undefined for what is not a row. */
export function modelOf(row: unknown): ModelDescription | undefined {
  return typeof row === "object" && row !== null ? findModel(row.constructor) : undefined;
}
