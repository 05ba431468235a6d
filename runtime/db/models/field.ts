import {
  type Conversions,
  conversionsOf,
  type FieldKind,
  type FieldValues,
  fieldSchema,
  fieldValues,
  isScalarKind,
  KINDS,
  limitsOf,
  type ScalarKind,
} from "../../rules/fields.ts";
import { newValueCheck } from "../../rules/new-values.ts";
import type { Strictness } from "../../rules/strict.ts";
import type { JsonSchema } from "../../rules/types.ts";
import { Invalid } from "../../rules/values/invalid.ts";
import type { Stored, ValueKind } from "../../rules/values/kind.ts";
import type { AllLimits, DeleteRule } from "../../rules/values/options.ts";
import { constraintName } from "../sql/names.ts";
import { type AnyRow, type ModelDescription, modelOf } from "./description.ts";
import type { FieldSpec, Where } from "./field-spec.ts";
import type { Through } from "./through.ts";

const MAX_RELATED_IDS = 10_000;
const NOT_ID_LIST = new Invalid("type", `Must be a list of at most ${MAX_RELATED_IDS} ids.`);

export interface Relation {
  readonly target: ModelDescription;
  /** The target's field whose value a foreign key holds, when that is not the id. */
  readonly to?: Field | undefined;
  readonly onDelete: DeleteRule | ((context: never) => unknown);
  readonly related: string | undefined;
  /** The filter that limits which targets may be chosen. */
  readonly choices: Where | undefined;
  /** Only a many-to-many field has one. */
  readonly join: { table: string; sourceColumn: string; targetColumn: string } | undefined;
  /** The model names its join table, whose foreign keys therefore may not cascade. */
  readonly hasNamedJoin?: boolean;
  /** The model that `join` is the table of, when it is one of the project's own. */
  readonly through?: Through | undefined;
}

/** One field of a model, with the rules that every way of reading and writing it shares. */
export interface Field extends FieldValues, AllLimits {
  readonly name: string;
  /** An image field's is `file`, and its `content` is "image". */
  readonly kind: FieldKind;
  /** Empty for a many-to-many field. */
  readonly column: string;
  readonly null: boolean;
  readonly unique: boolean;
  /** For caseless text, which is unique too: the name of the index that folds it. */
  readonly caselessIndex: string | undefined;
  readonly index: boolean;
  readonly secret: boolean;
  /** mindoff or the database fills it: the timestamps, and any id but a string one. */
  readonly auto: boolean;
  /** A new row that is given no value leaves the column out, and gets the database's default. A word says which. */
  readonly databaseDefault: boolean | string;
  /** The database computes it from the row's other columns, so it is never written. It is `auto` too. */
  readonly generated: boolean;
  /** Its column must be selected through a cast to text, as `rowsSql` does. */
  readonly asText: boolean;
  /** A new row needs a value for it. */
  readonly required: boolean;
  /** As written in the model: a value, a function, "now" or "random". */
  readonly default: unknown;
  readonly relation: Relation | undefined;
  /** These four are as written in the model. */
  readonly label: string | undefined;
  readonly description: string | undefined;
  readonly blank: boolean | undefined;
  readonly sample: ((serial: number) => unknown) | undefined;
  /** `parse` for a value that is being written, with `blank` and `validate` on top. */
  parseNew(input: unknown, strict: Strictness | undefined): Stored | Invalid;
}

export type RelationField = Field & { readonly relation: Relation };

export const isRelation = (field: Field): field is RelationField => field.relation !== undefined;
export const isToOne = (field: Field): field is RelationField => field.kind === "fk" || field.kind === "one";

/** The join table that mindoff keeps for a many-to-many field. One that goes through a model has none. */
export const ownJoinOf = ({ relation }: Field): Relation["join"] =>
  relation?.through ? undefined : relation?.join;

const keyOf = ({ to, target }: Relation): Field => to ?? target.id;

/** The field whose values a column holds: for a relation, the target's id, or what `to` names. */
export const storedAs = (field: Field): Field => (field.relation ? keyOf(field.relation) : field);

/** The kind of the values that a field holds: for a relation, that of the target's id. */
export const kindOf = (field: Field): ValueKind => KINDS[storedAs(field).kind as ScalarKind];

/** The id in a foreign key's value, which is a row or the id itself. */
export function idOf(value: unknown): unknown {
  return modelOf(value) ? (value as AnyRow).id : value;
}

export function compareIds(a: unknown, b: unknown): number {
  return a === b ? 0 : (a as string) < (b as string) ? -1 : 1;
}

function toOneRules(relation: Relation): Conversions {
  const held = (value: unknown) => (modelOf(value) ? (value as AnyRow)[keyOf(relation).name] : value);
  return {
    parse: (input) => keyOf(relation).parse(held(input)),
    fromText: (text) => kindOf(keyOf(relation)).fromText(text),
    toWire: held,
  };
}

function toManyRules(relation: Relation): Conversions {
  return {
    parse(input) {
      if (!Array.isArray(input) || input.length > MAX_RELATED_IDS) return NOT_ID_LIST;
      const ids = input.map((item) => relation.target.id.parse(idOf(item)));
      const at = ids.findIndex((id) => id instanceof Invalid);
      const problem = ids[at];
      if (problem instanceof Invalid) return new Invalid(problem.code, `Item ${at}: ${problem.message}`);
      return [...new Set(ids)] as unknown as Stored;
    },
    fromText: (text) => (text === "" ? [] : text.split(",").map(toOneRules(relation).fromText)),
    toWire: (rows) => Array.from(rows as Iterable<unknown>, idOf).sort(compareIds),
  };
}

function refined(conversions: Conversions, refine: FieldSpec["refine"]): Conversions {
  if (!refine) return conversions;
  return {
    ...conversions,
    parse(input) {
      const value = conversions.parse(input);
      return typeof value === "string" ? refine(value) : value;
    },
  };
}

interface Place {
  model: string;
  /** A payload's field has none. */
  table?: string;
  name: string;
  auto: boolean;
  relation: Relation | undefined;
}

export function createField(spec: FieldSpec, { model, table, name, auto, relation }: Place): Field {
  const { settings, values, refine } = spec;
  const kind = spec.kind === "image" ? "file" : spec.kind;
  const nullable = settings.null ?? false;
  const { databaseDefault = false, generated = false } = settings;
  const isFilled = auto || generated || databaseDefault || settings.default !== undefined;
  const unique = kind === "one" || Boolean(settings.unique || settings.caseless);
  const limits = limitsOf(spec.kind, { ...settings, values });
  const conversions = isScalarKind(kind)
    ? refined(conversionsOf(kind, limits), refine)
    : (kind === "m2m" ? toManyRules : toOneRules)(relation as Relation);
  const rules = fieldValues(kind, conversions, settings, `${model}.${name}`);
  const checkNew = newValueCheck(spec, rules, `${model}.${name}`);
  return {
    name,
    kind,
    column: kind === "m2m" ? "" : (settings.column ?? (relation ? `${name}_id` : name)),
    null: nullable,
    unique,
    caselessIndex: table && settings.caseless ? constraintName(table, [name], "caseless") : undefined,
    index: !unique && (settings.index ?? (kind === "fk" || kind === "file")),
    secret: settings.secret ?? false,
    auto: auto || generated,
    databaseDefault,
    generated,
    asText: Boolean(settings.asText || settings.arrayOf),
    required: settings.required ?? (!isFilled && !nullable && kind !== "m2m"),
    default: settings.default,
    relation,
    label: settings.label,
    description: settings.description,
    blank: settings.blank,
    sample: settings.sample,
    ...limits,
    ...rules,
    parseNew(input, strict) {
      const stored = rules.parse(input);
      return !checkNew || stored === null || stored instanceof Invalid ? stored : checkNew(stored, strict);
    },
  };
}

function valueSchema(field: Field, direction: "input" | "output"): JsonSchema {
  if (!field.relation) return kindOf(field).jsonSchema(field, direction);
  const [key, { label }] = [storedAs(field), field.relation.target];
  const described = { ...jsonSchemaOf(key, "output"), description: `The ${key.name} of a ${label}.` };
  return isToOne(field) ? described : { type: "array", items: described };
}

/** The field's wire value in JSON Schema 2020-12. Only the input schema states a default. */
export function jsonSchemaOf(field: Field, direction: "input" | "output"): JsonSchema {
  const schema = valueSchema(field, direction);
  const description = [field.description, schema["description"]].filter(Boolean).join("\n\n") || undefined;
  return fieldSchema({ ...schema, title: field.label, description }, field, direction);
}
