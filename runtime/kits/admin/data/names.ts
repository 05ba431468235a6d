import type { AnyRow, ModelDescription } from "../../../db/models/description.ts";
import { displayOf } from "../../../db/models/display.ts";
import { type Field, isToOne, type RelationField, storedAs } from "../../../db/models/field.ts";
import type { Id, RowReader } from "../request.ts";
import { titleOf } from "../sections.ts";
import type { Values } from "./rows.ts";

const MAX_NAME_LENGTH = 120;

export interface Named {
  id: Id;
  name: string;
  isInBin: boolean;
}

/** By the text of the key that they were asked for by. */
export type Names = ReadonlyMap<string, Named>;

export function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1).toWellFormed()}…` : text;
}

export const plainName = (model: ModelDescription, id: Id): string => `${titleOf(model)} ${id}`;

/** What rows are called. Those of a model that the user may not view are left out. */
export async function namesOf(
  request: RowReader,
  model: ModelDescription,
  keys: readonly unknown[],
  keyField = model.id,
): Promise<Names> {
  const wanted = [...new Set(keys)].filter((key) => key !== null);
  if (wanted.length === 0 || !request.may(model, "view")) return new Map();
  const rows: AnyRow[] = await request.database
    .fork()
    .find(model.model, { [keyField.name]: { $in: wanted } } as never, { filters: { softDelete: false } });
  return new Map(
    rows.map((row) => {
      const name = displayOf(row);
      return [
        `${keyField.toWire(row[keyField.name])}`,
        {
          id: row.id,
          name: shortened(name, MAX_NAME_LENGTH),
          isInBin: model.softDelete && Boolean(row["deleted_at"]),
        },
      ];
    }),
  );
}

export async function nameOf(request: RowReader, model: ModelDescription, id: Id): Promise<string> {
  return (await namesOf(request, model, [id])).get(`${id}`)?.name ?? plainName(model, id);
}

export const targetNames = (
  request: RowReader,
  field: RelationField,
  keys: readonly unknown[],
): Promise<Names> => namesOf(request, field.relation.target, keys, storedAs(field));

/** The names of all that some rows point to, with one query for each foreign key among `fields`. */
export async function relatedNames(request: RowReader, fields: readonly Field[], rows: readonly Values[]) {
  const names = new Map<Field, Names>();
  for (const field of fields.filter(isToOne)) {
    names.set(
      field,
      await targetNames(
        request,
        field,
        rows.map((row) => row[field.name]),
      ),
    );
  }
  return names;
}
