import type { Collection } from "@mikro-orm/core";
import { type FieldError, MindoffValidationError } from "../../rules/errors.ts";
import { isRecord } from "../../rules/types.ts";
import { Invalid, REQUIRED } from "../../rules/values/invalid.ts";
import { isPlainObject } from "../../rules/values/json.ts";
import { fieldError } from "../errors.ts";
import { stageUpload } from "../files/staging.ts";
import { databaseOf, type EntityManager } from "../handle.ts";
import type { AnyRow, ModelDescription } from "../models/description.ts";
import { type Field, isRelation, type RelationField } from "../models/field.ts";
import type { Where } from "../models/field-spec.ts";
import { referenceTo } from "../models/target-keys.ts";
import { choiceErrors } from "./choices.ts";
import { droppedRowErrors } from "./dropped-rows.ts";
import { checkNaturalKey } from "./natural-input.ts";
import { checkNestedRows } from "./nested-input.ts";
import { NestedRows } from "./pending.ts";
import type { Shape } from "./shape.ts";
import type { Writer } from "./writer.ts";

type Data = Record<string, unknown>;

export interface ValidateOptions<Entity = AnyRow> {
  /** Nothing is required, as in a PATCH. Default: false. */
  partial?: boolean | undefined;
  /** The row that is being changed. What it already points to stays allowed. Default: none, for a new row. */
  row?: Entity | undefined;
  /** Fields that the caller's code sets, and the input may not. Default: none. */
  omit?: readonly string[] | undefined;
  /** Narrows a relation's choices further, to the rows that this user may see for example. Default: none. */
  scope?: ((field: RelationField) => Where | undefined | Promise<Where | undefined>) | undefined;
}

/** The checking of one row's input. */
export interface Check extends Omit<ValidateOptions, "scope"> {
  writer: Writer;
  /** What is wrong is added here. */
  errors: FieldError[];
  /** What the whole write has asked for so far. */
  budget: { nestedRows: number; newTargets: number };
}

export const NOT_AN_OBJECT = new Invalid("type", "Must be an object.");

/** A checked wire value as a row holds it, with ids for relations. */
export function toRowValue(field: Field, input: unknown, parse = field.parse): unknown {
  const given = field.kind === "file" ? stageUpload(input, field) : input;
  const stored = parse(given);
  if (stored instanceof Invalid) return stored;
  return field.kind === "file" ? given : field.fromDatabase(stored);
}

/** What a row already holds may be sent back, even if `blank` or `validate` would now refuse it. */
function parseChange(em: EntityManager, field: Field, row: AnyRow | undefined, input: unknown) {
  const stored = field.parseNew(input, databaseOf(em).strict);
  if (!(stored instanceof Invalid) || !row || isRelation(field)) return stored;
  const held = field.parse(row[field.name]);
  return !(held instanceof Invalid) && Bun.deepEquals(held, field.parse(input)) ? held : stored;
}

/** Checks the writable fields of the input, and drops every other. It never fills in defaults: a new row does. */
export async function checkValues(shape: Shape, input: Data, check: Check): Promise<Data> {
  const { writer, row, partial, errors } = check;
  const { em } = writer;
  const omit = [...(check.omit ?? []), ...writer.omitted];
  const values: Data = {};
  for (const field of shape.writable) {
    const { name } = field;
    if (omit.includes(name) || (row && name === "id")) continue;
    const given = Object.hasOwn(input, name) ? input[name] : undefined;
    // A row keeps its file when a client leaves it out, or sends back what it was shown.
    const keepsFile =
      field.kind === "file" &&
      row?.[name] &&
      (given === undefined || (isPlainObject(given) && "url" in given));
    if (keepsFile) continue;
    if (given === undefined) {
      // What a new row still lacks after its beforeSave is refused then.
      if (field.required && !partial && (row || !shape.model.beforeSave))
        errors.push(fieldError(name, REQUIRED));
      continue;
    }
    const natural = field.relation && shape.naturalKeys.get(name);
    if (natural) {
      values[name] = await checkNaturalKey(natural, given, check);
      continue;
    }
    const value = toRowValue(field, given, (each) => parseChange(em, field, row, each));
    if (value instanceof Invalid) errors.push(fieldError(name, value));
    else if (isRelation(field) && value !== null)
      errors.push(...(await choiceErrors(writer, field, value, row)));
    values[name] = value;
  }
  for (const side of shape.model.reverse) {
    const { name } = side;
    if (!Object.hasOwn(input, name) || input[name] === undefined || omit.includes(name)) continue;
    const nested = shape.nestedWrites.find((each) => each.side.name === name);
    if (nested) values[name] = await checkNestedRows(nested, input[name], check);
    else errors.push(...(await droppedRowErrors(shape, writer, side, input[name], row)));
  }
  return values;
}

/** The same for a whole write, which throws every error together. Its input and its errors have field names. */
export async function validateInput(
  shape: Shape,
  writer: Writer,
  input: unknown,
  options: Omit<ValidateOptions, "scope">,
): Promise<Data> {
  if (!isRecord(input)) throw new MindoffValidationError([fieldError("", NOT_AN_OBJECT)], "INVALID_PAYLOAD");
  const errors: FieldError[] = [];
  const budget = { nestedRows: 0, newTargets: 0 };
  const values = await checkValues(shape, input, { ...options, writer, errors, budget });
  if (errors.length > 0) throw new MindoffValidationError(errors, "INVALID_PAYLOAD");
  return values;
}

/** Sets checked values on a row, or on a new one. Relations may be given as ids or as rows. */
export async function applyValues(
  model: ModelDescription,
  em: EntityManager,
  values: Data,
  existing?: AnyRow,
) {
  // An id has to be there when the row is made, for the entity manager to know it by.
  const row =
    existing ??
    em.create(model.model, ("id" in values ? { id: values["id"] } : {}) as never, { persist: false });
  for (const [name, value] of Object.entries(values)) {
    const field = model.field(name);
    const toRow = (item: unknown) =>
      field && isRelation(field) && item !== null && typeof item !== "object"
        ? referenceTo(em, field, item)
        : item;
    if (value === undefined || value instanceof NestedRows) continue;
    if (model.field(name)?.kind !== "m2m") {
      row[name] = toRow(value);
      continue;
    }
    const rows = row[name] as Collection<AnyRow>;
    if (!rows.isInitialized()) await rows.init();
    const before = model.field(name)?.toWire(rows);
    rows.set((value as unknown[]).map(toRow) as AnyRow[]);
    if (existing && model.timestamps && !Bun.deepEquals(before, model.field(name)?.toWire(rows)))
      row["updated_at"] = new Date();
  }
  if (existing && Object.values(values).some((value) => value instanceof NestedRows && value.changes))
    if (model.timestamps) row["updated_at"] = new Date();
  em.persist(row);
  return row;
}
