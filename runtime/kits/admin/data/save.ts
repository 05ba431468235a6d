import type { Collection } from "@mikro-orm/core";
import { restoreRows } from "../../../db/deletion/delete.ts";
import { fieldError } from "../../../db/errors.ts";
import type { EntityManager } from "../../../db/handle.ts";
import type { AnyRow } from "../../../db/models/description.ts";
import { type Field, isRelation, kindOf, storedAs } from "../../../db/models/field.ts";
import { Serializer } from "../../../db/serializers/define-serializer.ts";
import { toRowValue } from "../../../db/serializers/input.ts";
import { transaction } from "../../../db/transaction.ts";
import { type FieldError, MindoffValidationError } from "../../../rules/errors.ts";
import { Invalid, REQUIRED } from "../../../rules/values/invalid.ts";
import { type AdminRequest, type Id, notFound } from "../request.ts";
import { labelOf, type Section } from "../sections.ts";
import { addableFields, type Draft } from "./draft.ts";
import { type Difference, entriesOf, record, recording, relatedText } from "./history.ts";
import { type Names, targetNames } from "./names.ts";
import { findRow, keysIn, type Values } from "./rows.ts";

const NOT_JSON = new Invalid("format", 'Must be JSON, such as {"size": 2}. Text goes in double quotes.');

/** Someone else changed the row after its form was shown. */
export class EditConflict extends Error {
  readonly row: Values;

  constructor(row: Values) {
    super("The row has a newer change.");
    this.row = row;
  }
}

/** Saves what a form holds besides the model's fields, in the same transaction. */
export type SaveMore = (em: EntityManager, row: AnyRow) => Promise<Difference[]>;

const serializers = new WeakMap<Section, Serializer>();

function serializerOf(section: Section): Serializer {
  const fields = addableFields(section).map(({ name }) => name);
  return serializers.getOrInsertComputed(section, () => new Serializer(section.model, { fields }));
}

const fromText = (field: Field, text: string) => kindOf(field).fromText(text);

export const fileReminder = ({ name }: Field, fileName: string): FieldError => ({
  path: name,
  code: "file_lost",
  message: `Choose “${fileName}” again, or another file: a browser cannot keep it.`,
});

/** Only what was edited is sent, so a value that a form cannot spell exactly is never rewritten. */
function inputOf(draft: Draft): { input: Record<string, unknown>; errors: FieldError[] } {
  const input: Record<string, unknown> = {};
  const unmatched = [...draft.unmatched.values()];
  const errors = unmatched.map(({ field, reason }) => fieldError(field.name, reason));
  for (const [field, name] of draft.lostFiles) errors.push(fileReminder(field, name));
  for (const [field, text] of draft.texts) {
    if (draft.unmatched.has(field.name)) continue;
    const hasDefault = field.default !== undefined || field.databaseDefault;
    if ((!draft.isNew || hasDefault) && !draft.isEdited(field)) continue;
    // What a new row lacks is for the model to refuse, since its beforeSave may fill it in.
    if (draft.isNew && field.required && (text === null || (text === "" && !field.blank))) continue;
    const value = text === null ? null : fromText(field, text);
    if (value === undefined) errors.push(fieldError(field.name, NOT_JSON));
    else if (value === null && !field.null) errors.push(fieldError(field.name, REQUIRED));
    else input[field.name] = value;
  }
  for (const [field, upload] of draft.files) input[field.name] = upload;
  return { input, errors };
}

/** Turns each many-to-many field's additions and removals into its whole list. */
async function addLinks(
  request: AdminRequest,
  draft: Draft,
  row: AnyRow | undefined,
  input: Record<string, unknown>,
) {
  const differences: Difference[] = [];
  for (const [field, { add, remove }] of draft.links) {
    if (add.length + remove.length === 0 || !isRelation(field)) continue;
    const rows = row ? await (row[field.name] as Collection<AnyRow>).loadItems() : [];
    const had = new Set<unknown>(rows.map(({ id }) => id));
    const removed = had.intersection(new Set(keysIn(storedAs(field), remove)));
    const added = new Set(add.map((text) => fromText(field, text))).difference(had);
    if (added.size + removed.size === 0) continue;
    input[field.name] = [...had.difference(removed), ...added];
    const names = await targetNames(request, field, [...removed, ...keysIn(storedAs(field), add)]);
    const sides = (known?: Names) => {
      const [from, to] = [removed, added].map(
        (keys) => Array.from(keys, (key) => relatedText(key, known)).join(", ") || undefined,
      );
      return { from, to };
    };
    const related = { model: field.relation.target.label, ...sides() };
    differences.push({ field: labelOf(field), ...sides(names), related });
  }
  return differences;
}

/** No serializer takes a secret field, so these go to the field's own rules. */
function secretsIn(draft: Draft, input: Record<string, unknown>, errors: FieldError[]) {
  const secrets: Record<string, unknown> = {};
  for (const field of draft.fields.filter(({ secret, name }) => secret && name in input)) {
    const value = toRowValue(field, input[field.name]);
    if (value instanceof Invalid) errors.push(fieldError(field.name, value));
    else secrets[field.name] = value;
  }
  return secrets;
}

/** Validates a draft and saves it with its entry in the history, or throws every error at once. */
export function saveDraft(
  request: AdminRequest,
  section: Section,
  draft: Draft,
  id: Id | undefined,
  { saveMore, restores }: { saveMore: SaveMore | undefined; restores: boolean },
): Promise<{ id: Id; name: string; isChanged: boolean }> {
  const { model } = section;
  const serializer = serializerOf(section);
  const files = [...draft.files].flatMap(([field, file]) =>
    file && !(field.parse(file) instanceof Invalid) ? [file] : [],
  );

  async function save(em: EntityManager) {
    const lock = request.database.adapter.lockRows({ keepsIds: true });
    const before = id === undefined ? undefined : await findRow(request, section, `${id}`, lock);
    const wasInBin = Boolean(before?.["deleted_at"]);
    if (wasInBin && !restores)
      throw notFound(
        "Someone has moved this row to the bin. Your edits are below, to save once it is restored.",
      );
    if (before && draft.changedIn(before).length > 0) throw new EditConflict(before);
    if (before && wasInBin) {
      const ids = [before.id];
      await recording(request, section, "Restored", ids, () =>
        restoreRows(em, model.model, { id: { $in: ids } } as never),
      );
    }
    const existing = before && (await em.findOneOrFail(model.model, before.id as never));

    const { input, errors } = inputOf(draft);
    const links = await addLinks(request, draft, existing, input);
    const secrets = secretsIn(draft, input, errors);
    const options = { row: existing, partial: !draft.isNew, omit: errors.map(({ path }) => path) };
    const values = await serializer.validate(em, input, options).catch((error) => {
      errors.push(...request.refusalOf(error));
    });
    if (!values || errors.length > 0) throw new MindoffValidationError(errors);
    const row = await serializer.apply(em, { ...values, ...secrets }, existing);
    await em.flush();
    const more = (await saveMore?.(em, row)) ?? [];

    const after = await findRow(request, section, `${row.id}`);
    const [entry] = await entriesOf(request, section, before ? [before] : [], [after]);
    const differences = [...(entry?.differences ?? []), ...links, ...more];
    const saved = { id: row.id, name: entry?.name ?? "", isChanged: !before || differences.length > 0 };
    if (saved.isChanged)
      await record(request, model.label, before ? "Changed" : "Added", [{ ...saved, differences }]);
    return { ...saved, isChanged: saved.isChanged || wasInBin };
  }
  return transaction(request.database.fork(), save, { files });
}
