import { createField, type Field } from "../../../db/models/field.ts";
import type { FieldSpec } from "../../../db/models/field-spec.ts";
import { STORAGE_KEY, StoredFile } from "../../../rules/stored-file.ts";
import type { Strictness } from "../../../rules/strict.ts";
import { Invalid } from "../../../rules/values/invalid.ts";
import { isPlainObject } from "../../../rules/values/json.ts";
import type { Stored } from "../../../rules/values/kind.ts";
import type { Target } from "../target.ts";
import { familyOf } from "./family.ts";

/** Gives a value as it is stored; undefined when it counts as not given. */
export type ValueReader = (value: unknown) => Stored | Invalid | undefined;

const NOT_STORED_FILE = new Invalid(
  "type",
  "Must be a stored file as an export gives it. Bulk calls take no uploads.",
);
export const NOT_OBJECT = new Invalid("type", "The row must be an object.");
export const TWICE = new Invalid("duplicate", "The row gives this field twice, under two names.");

export const noFieldOf = ({ label }: Target) =>
  new Invalid(
    "malformed",
    `No key of the row is a field of ${label}. The input must be a plain list of rows.`,
  );

/** The field with its type alone, so that what is stored can always be read again. */
export function withoutRules(field: Field): Field {
  if (field.relation || field.name === "id" || field.kind === "file") return field;
  const { kind, precision, scale, zoneless, anyScale, arrayOf } = field;
  const spec = {
    kind: familyOf(field) === "text" ? "text" : kind,
    settings: { null: field.null, precision, scale, zoneless, anyScale, arrayOf },
  };
  return createField(spec as FieldSpec, {
    model: "",
    name: field.name,
    auto: field.auto,
    relation: undefined,
  });
}

function storedFileOf(value: unknown): unknown {
  if (value === null || value instanceof StoredFile) return value;
  const { key, name, size, type } = isPlainObject(value) ? value : ({} as Record<string, unknown>);
  const isFile = typeof key === "string" && typeof name === "string" && typeof type === "string";
  return isFile && STORAGE_KEY.test(key) && typeof size === "number"
    ? new StoredFile({ key, name, size, type })
    : undefined;
}

/** The model's own check of one value, as a single write makes it. */
export function ruleOf(field: Field, checksRules: boolean, strict?: Strictness): ValueReader {
  const parse = checksRules ? (value: unknown) => field.parseNew(value, strict) : withoutRules(field).parse;
  if (field.kind !== "file") return parse;
  return (value) => {
    const file = storedFileOf(value);
    return file === undefined ? NOT_STORED_FILE : parse(file);
  };
}
