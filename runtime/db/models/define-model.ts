import { EntitySchema } from "@mikro-orm/core";
import { MindoffError, messageOf, problemsError } from "../../rules/errors.ts";
import { hasFixedDefault, ID_LIMITS, isIndexable } from "../../rules/fields.ts";
import { tableName } from "../../rules/names.ts";
import { BUILT_IN_FIELDS, fieldNameProblem } from "../../rules/reserved-names.ts";
import { didYouMean } from "../../rules/suggest.ts";
import { isWholeIn } from "../../rules/values/options.ts";
import { joinTableName, MAX_NAME_LENGTH } from "../sql/names.ts";
import { quote } from "../sql/quote.ts";
import { ormName } from "../sql/stand-ins.ts";
import { EXISTING_COLUMN_OPTIONS, specProblems, storedNameProblem } from "./check-field.ts";
import {
  type DeleteHook,
  findModel,
  type ModelDescription,
  rememberModel,
  type SaveHook,
} from "./description.ts";
import { type Display, displayProblems } from "./display.ts";
import { createField, type Field, type Relation } from "./field.ts";
import type { FieldSpec } from "./field-spec.ts";
import type { DeleteHookContext, FieldSpecs, IdKind, Model, RowOf, SaveHookContext } from "./row.ts";
import { createRowClass } from "./row-class.ts";
import { findTargetKey } from "./target-keys.ts";
import { findThrough, type Through } from "./through.ts";

type Group<Fields> = readonly (NoInfer<keyof Fields & string> | "id" | "created_at" | "updated_at")[];

export interface ModelOptions<Label extends string, Fields extends FieldSpecs, Id, Soft, Stamped = true> {
  /** `uuid` (a UUIDv7), `int` (counts up) or `string` (given by the caller). Default: `uuid`. */
  id?: Id;
  /** The name of its table. Default: the app and the model, as in `tbl_blog_post`. */
  table?: string;
  /** The column that holds the id, which is `id` in code and in JSON all the same. Default: `id`. */
  idColumn?: string;
  /** The caller gives each new row its id, as for a table that does not count them up. Default: only for a `string` id. */
  givenIds?: boolean;
  /** A `string` id's column is PostgreSQL's `char(n)` of this length, which pads it with spaces. Default: none. */
  paddedId?: number;
  /** Each row has `created_at` and `updated_at`. Default: true. */
  timestamps?: Stamped;
  /** The `field.*` calls, by name. Required. */
  fields: Fields;
  /** Groups of fields whose values no two rows may share, as in `[["customer", "number"]]`. Default: none. */
  unique?: readonly Group<Fields>[];
  /** Like `unique`, but a soft-deleted row gives up its values. It needs `softDelete`. Default: none. */
  uniqueAmongLive?: readonly Group<Fields>[];
  /** Groups of fields to index together. Default: none. */
  indexes?: readonly Group<Fields>[];
  /** Deleting sets `deleted_at` and hides the row, which can be restored. Default: false. */
  softDelete?: Soft;
  /** What people call a row: a field, several, or a function of its columns. Default: `name`, `title` or the like. */
  display?:
    | Group<Fields>[number]
    | Group<Fields>
    | NoInfer<(row: RowOf<Label, Fields, Id, Soft, Stamped>) => string>;
  /** Runs for each new or changed row before its fields are checked, so it can fill required ones. Default: none. */
  beforeSave?(context: NoInfer<SaveHookContext<RowOf<Label, Fields, Id, Soft, Stamped>>>): void;
  /** Judges a new or changed row whose fields have passed. Return `{ field: message }` to refuse it. Default: none. */
  // With a return type, TypeScript could not infer a model whose validate queries that same model.
  validate?(context: NoInfer<SaveHookContext<RowOf<Label, Fields, Id, Soft, Stamped>>>): void;
  /** Runs for each new or changed row, once it is written and before the commit. Default: none. */
  afterSave?(context: NoInfer<SaveHookContext<RowOf<Label, Fields, Id, Soft, Stamped>>>): void;
  /** Runs for each row that is deleted for good, before its children are looked for. Default: none. */
  beforeDelete?(context: NoInfer<DeleteHookContext<RowOf<Label, Fields, Id, Soft, Stamped>>>): void;
  /** Runs for each row that is deleted for good, once it is gone and before the commit. Default: none. */
  afterDelete?(context: NoInfer<DeleteHookContext<RowOf<Label, Fields, Id, Soft, Stamped>>>): void;
}

type AnyOptions = ModelOptions<string, FieldSpecs, IdKind, boolean, boolean>;

const LABEL = /^([a-z][a-z0-9_]*)\/([A-Z][A-Za-z0-9]*)$/;
const HOOKS = ["beforeSave", "validate", "afterSave", "beforeDelete", "afterDelete"] as const;
const OPTIONS = [
  "id",
  "table",
  "idColumn",
  "givenIds",
  "paddedId",
  "timestamps",
  "fields",
  "unique",
  "uniqueAmongLive",
  "indexes",
  "softDelete",
  "display",
  ...HOOKS,
];
const TIMESTAMP: FieldSpec = { kind: "datetime", settings: { default: "now" } };
const ID_SPECS: Record<IdKind, FieldSpec> = {
  uuid: { kind: "uuid", settings: { default: () => Bun.randomUUIDv7() } },
  int: { kind: "int", settings: ID_LIMITS.int },
  string: { kind: "string", settings: ID_LIMITS.string },
};

function* optionProblems(options: AnyOptions): Generator<string> {
  for (const option of Object.keys(options).filter((name) => !OPTIONS.includes(name))) {
    yield `There is no option "${option}".${didYouMean(option, OPTIONS)}`;
  }
  for (const name of HOOKS) {
    if (options[name] !== undefined && typeof options[name] !== "function")
      yield `${name} must be a function.`;
  }
  if (!Object.hasOwn(ID_SPECS, options.id ?? "uuid")) yield 'id must be "uuid", "int" or "string".';
  for (const name of ["table", "idColumn"] as const) {
    const problem = storedNameProblem(options[name]);
    if (problem) yield `${name} ${problem}`;
  }
  if (options.paddedId !== undefined && !(options.id === "string" && isWholeIn(options.paddedId, 1, 255)))
    yield 'paddedId must be a length from 1 to 255, and needs id: "string".';
  if (options.softDelete && options.timestamps === false)
    yield "softDelete needs timestamps. Keep one of them.";
  if (options.uniqueAmongLive && !options.softDelete)
    yield "uniqueAmongLive needs softDelete: true. Without it, use unique.";
  for (const [name, spec] of Object.entries(options.fields ?? {})) {
    const problem = BUILT_IN_FIELDS.includes(name)
      ? "mindoff keeps this name for its own field."
      : fieldNameProblem(name);
    if (problem) yield `${name}: ${problem}`;
    for (const each of specProblems(spec)) yield `${name}: ${each}`;
    const option =
      options.table === undefined && EXISTING_COLUMN_OPTIONS.find((each) => spec?.settings?.[each]);
    if (option) yield `${name}: ${option} is for a table that mindoff did not make. Name that with table.`;
  }
}

function* descriptionProblems({
  table,
  columns,
  uniques,
  liveUniques,
  indexes,
  field,
}: ModelDescription): Generator<string> {
  if (table.length > MAX_NAME_LENGTH) {
    yield `Its table name, ${table}, is over PostgreSQL's ${MAX_NAME_LENGTH} characters. Shorten the name.`;
  }
  const taken = new Map<string, string>();
  for (const each of columns) {
    // SQLite ignores letter case in column names.
    const other = taken.get(each.column.toLowerCase());
    if (other) yield `${other} and ${each.name} both need the column ${quote(each.column)}. Rename one.`;
    taken.set(each.column.toLowerCase(), each.name);
    try {
      if (!each.relation && hasFixedDefault(each)) each.defaultValue();
    } catch (error) {
      yield messageOf(error);
    }
  }
  const names = columns.map(({ name }) => name);
  for (const group of [...uniques, ...liveUniques, ...indexes]) {
    if (!Array.isArray(group) || group.length === 0) {
      yield 'unique and indexes take lists of field names, as in unique: [["a", "b"]].';
      continue;
    }
    for (const name of group) {
      const kind = field(name)?.kind;
      if (!kind) yield `"${name}" is in unique or indexes, but is not a field.${didYouMean(name, names)}`;
      else if (!isIndexable(kind)) yield `${name}: a ${kind} field cannot be indexed.`;
    }
  }
  for (const group of liveUniques.filter(Array.isArray)) {
    const isAlways =
      (group.length === 1 && field(group[0])?.unique) || uniques.some((other) => `${other}` === `${group}`);
    if (isAlways)
      yield `${group.join(", ")}: unique counts deleted rows too, which undoes uniqueAmongLive. Keep one of them.`;
  }
}

function relationOf(label: string, table: string, name: string, spec: FieldSpec): Relation | undefined {
  const { kind, target, settings } = spec;
  if (!target) return undefined;
  let found: ModelDescription | undefined;
  let to: Field | undefined;
  let through: Through | undefined;
  const ownJoin =
    kind === "m2m"
      ? (settings.join ?? {
          table: joinTableName(table, name),
          sourceColumn: "source_id",
          targetColumn: "target_id",
        })
      : undefined;
  return {
    // Models may import each other, so a target is looked up only when it is needed.
    get target() {
      found ??= findModel(target());
      if (found) return found;
      throw new MindoffError(`${label}.${name} must point to a model made by defineModel. Check its import.`);
    },
    get to() {
      if (to || (settings.to ?? "id") === "id") return to;
      const answer = findTargetKey(this.target, `${settings.to}`);
      if (typeof answer === "string")
        throw new MindoffError(
          `${label}.${name} cannot point to ${this.target.label}.${settings.to}: ${answer}`,
        );
      to = answer;
      return to;
    },
    get choices() {
      return typeof settings.choices === "function" ? settings.choices() : settings.choices;
    },
    onDelete: kind === "m2m" ? "cascade" : (settings.onDelete ?? "protect"),
    related: settings.related,
    hasNamedJoin: settings.join !== undefined,
    get through() {
      if (through || !settings.through) return through;
      const model = findModel(settings.through());
      if (!model)
        throw new MindoffError(
          `${label}.${name} must go through a model made by defineModel. Check its import.`,
        );
      const answer = findThrough(model, label, this.target.label);
      if (typeof answer === "string")
        throw new MindoffError(`${label}.${name} cannot go through ${model.label}: ${answer}`);
      through = answer;
      return through;
    },
    get join() {
      if (!this.through) return ownJoin;
      const { model, source, target: far } = this.through;
      return { table: model.table, sourceColumn: source.column, targetColumn: far.column };
    },
  };
}

function idSpecOf({ id = "uuid", givenIds, paddedId }: AnyOptions): FieldSpec {
  if (paddedId) return { kind: "string", settings: { ...ID_LIMITS.string, max: paddedId, padded: true } };
  return givenIds && id === "uuid" ? { kind: "uuid", settings: {} } : ID_SPECS[id];
}

function describe(label: string, app: string, name: string, options: AnyOptions): ModelDescription {
  const { id: idKind = "uuid", softDelete = false, display } = options;
  const { table = tableName(app, name), idColumn = "id", timestamps = true } = options;
  const specs: FieldSpecs = {
    id: idSpecOf(options),
    ...options.fields,
    ...(timestamps && { created_at: TIMESTAMP, updated_at: TIMESTAMP }),
  };
  if (softDelete) specs["deleted_at"] = { kind: "datetime", settings: { null: true } };
  const fields = Object.entries(specs).map(([key, spec]) => {
    const auto = key === "id" ? idKind !== "string" && !options.givenIds : BUILT_IN_FIELDS.includes(key);
    return createField(spec, {
      model: label,
      table,
      name: key,
      auto,
      relation: relationOf(label, table, key, spec),
    });
  });
  const byName = new Map(fields.map((each) => [each.name, each]));
  const schema = new EntitySchema({ class: createRowClass(`${app}_${name}`), tableName: ormName(table) });
  return {
    model: Object.assign(schema, { label }),
    label,
    app,
    name,
    table,
    namesItsTable: options.table !== undefined,
    idKind,
    idColumn,
    timestamps,
    softDelete,
    id: fields[0] as Field,
    fields,
    columns: fields.filter(({ kind }) => kind !== "m2m"),
    uniques: options.unique ?? [],
    liveUniques: options.uniqueAmongLive ?? [],
    uniqueInAnyCase: fields.filter((each) => specs[each.name]?.uniqueInAnyCase),
    indexes: options.indexes ?? [],
    display: (typeof display === "function" ? display : display && [display].flat()) as Display | undefined,
    beforeSave: options.beforeSave as SaveHook | undefined,
    validate: options.validate as SaveHook | undefined,
    afterSave: options.afterSave as SaveHook | undefined,
    beforeDelete: options.beforeDelete as DeleteHook | undefined,
    afterDelete: options.afterDelete as DeleteHook | undefined,
    referrers: [],
    reverse: [],
    fileUrl: undefined,
    field: (key) => byName.get(key),
  };
}

/**
 * Defines a table and its rows, as a MikroORM entity. Each row has `id`, `created_at` and `updated_at`.
 *
 * @example
 * export const PostModel = defineModel("blog/Post", {
 *   fields: {
 *     title: field.string({ max: 200 }),
 *     author: field.fk(() => UserModel, { onDelete: "cascade" }),
 *   },
 * });
 */
export function defineModel<
  const Label extends string,
  Fields extends FieldSpecs,
  Id extends IdKind = "uuid",
  Soft extends boolean = false,
  Stamped extends boolean = true,
>(
  label: Label,
  options: ModelOptions<Label, Fields, Id, Soft, Stamped>,
): NoInfer<Model<RowOf<Label, Fields, Id, Soft, Stamped>>>;
export function defineModel(label: string, options: AnyOptions): unknown {
  const [, app, name] = LABEL.exec(label) ?? [];
  if (!app || !name) {
    throw new MindoffError(`"${label}" is not a model's name. Write it as app/Name, such as "blog/Post".`);
  }
  const refuse = (problems: string[]) => {
    if (problems.length > 0) throw problemsError(`The model ${label}`, problems);
  };
  refuse([...optionProblems(options)]);
  const description = describe(label, app, name, options);
  refuse([...descriptionProblems(description), ...displayProblems(description)]);
  rememberModel(description);
  return description.model;
}
