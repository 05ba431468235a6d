import { Collection, helper } from "@mikro-orm/core";
import { type AnyRow, type ModelDescription, modelOf } from "./description.ts";
import type { Field } from "./field.ts";

/** A file's `url` is where a route serves it, when one does. */
export function fieldToWire(row: AnyRow, field: Field, fileUrl: ModelDescription["fileUrl"]): unknown {
  const wire = field.toWire(row[field.name]);
  return field.kind === "file" && wire && fileUrl ? { ...wire, url: fileUrl(row, field) } : wire;
}

export const isUnloaded = (value: unknown) =>
  value === undefined || (value instanceof Collection && !value.isInitialized());

// Relations come out as ids even when they are loaded: only a serializer may show another model's fields.
function rowToWire(model: ModelDescription, row: AnyRow): Record<string, unknown> {
  const shown = model.fields.filter((field) => !field.secret && !isUnloaded(row[field.name]));
  return Object.fromEntries(shown.map((field) => [field.name, fieldToWire(row, field, model.fileUrl)]));
}

function inspectRow(model: ModelDescription, row: AnyRow, options: Bun.BunInspectOptions): string {
  if (!helper(row).__initialized) return `${model.label} ${Bun.inspect(row.id)} (not loaded)`;
  const shown = model.columns.filter(({ name }) => row[name] !== undefined);
  const entries = shown.map(({ name, secret, relation, toWire }) => [
    name,
    secret ? "[secret]" : relation ? toWire(row[name]) : row[name],
  ]);
  return `${model.label} ${Bun.inspect(Object.fromEntries(entries), { colors: options.colors ?? false })}`;
}

/** MikroORM runs the constructor for new rows only, which is when defaults apply. */
export function createRowClass(className: string): new () => AnyRow {
  class ModelRow {
    constructor() {
      const row = this as unknown as AnyRow;
      const { columns, reverse, timestamps } = modelOf(row) as ModelDescription;
      for (const { name, many } of reverse) if (!many) row[name] = null;
      for (const field of columns) {
        if ((field.relation && field.default !== undefined) || field.databaseDefault || field.generated)
          continue;
        const value = field.defaultValue();
        if (value !== undefined || (field.null && !field.required))
          row[field.name] = field.fromDatabase(value);
      }
      if (timestamps) row["updated_at"] = new Date(row["created_at"] as Date);
    }

    toJSON() {
      return rowToWire(modelOf(this) as ModelDescription, this as unknown as AnyRow);
    }

    [Bun.inspect.custom](_depth: number, options: Bun.BunInspectOptions = {}) {
      return inspectRow(modelOf(this) as ModelDescription, this as unknown as AnyRow, options);
    }
  }
  Object.defineProperty(ModelRow, "name", { value: className });
  return ModelRow as unknown as new () => AnyRow;
}
