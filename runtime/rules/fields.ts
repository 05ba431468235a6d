import { MindoffError } from "./errors.ts";
import { KIND_MODULES } from "./kinds/index.ts";
import type { JsonSchema } from "./types.ts";
import { decimalKey } from "./values/digits.ts";
import { Invalid, NOT_NULL } from "./values/invalid.ts";
import type { RelationKind, Stored, ValueKind } from "./values/kind.ts";
import type { AllLimits, Limits } from "./values/options.ts";

type Modules = typeof KIND_MODULES;
type Takers = { [Name in keyof Modules]: (module: ReturnType<Modules[Name]>) => void };

/** The exports of all those modules as one type, which keeps the hover text of each. */
export type Kinds = Takers[keyof Modules] extends (module: infer Merged) => void ? Merged : never;
export type FieldKind = keyof Kinds;
export type ScalarKind = { [Name in FieldKind]: Kinds[Name] extends RelationKind ? never : Name }[FieldKind];

export const KIND_NAMES = Object.keys(KIND_MODULES) as readonly FieldKind[];

/** Each kind is loaded when it is first read, and is a plain property from then on. */
export const KINDS = {} as {
  readonly [Name in FieldKind]: Name extends ScalarKind ? ValueKind : RelationKind;
};
for (const name of KIND_NAMES) {
  const get = () =>
    Object.defineProperty(KINDS, name, { value: Reflect.get(KIND_MODULES[name](), name) })[name];
  Object.defineProperty(KINDS, name, { get, configurable: true, enumerable: true });
}

export const isScalarKind = (name: FieldKind): name is ScalarKind => KINDS[name].family !== undefined;

/** The kinds that an id can have, each with its limits. */
export const ID_LIMITS = {
  uuid: {},
  int: { min: 0, max: Number.MAX_SAFE_INTEGER },
  string: { min: 1 },
} as const;

/** Whether a field of this kind can be in an index. */
export const isIndexable = (name: FieldKind): boolean => KINDS[name].options.includes("index");

const kindsOfTypes = new Map<string, ValueKind>();

/** The kind that a PostgreSQL type such as `numeric(8, 2)` was made for. Kinds that share a type are one family. */
export function kindOfColumnType(type: string): ValueKind {
  const nameOf = (text: string) => text.replace(/\(.*/, "");
  // A migration on SQLite asks for every row.
  return kindsOfTypes.getOrInsertComputed(type, () => {
    const kinds = KIND_NAMES.filter(isScalarKind).map((name) => KINDS[name]);
    return kinds.find((kind) => nameOf(kind.column(kind.defaults).postgresql) === nameOf(type)) ?? KINDS.text;
  });
}

/** The options of a field that decide its values. */
export interface ValueSettings extends Limits {
  readonly null?: boolean | undefined;
  readonly default?: unknown;
}

/** What a field does with values, be it a model's, a payload's or a FIELD on the command line. */
export interface FieldValues {
  /** Checks a wire or row value. A many-to-many field gives a list of ids. */
  parse(input: unknown): Stored | Invalid;
  parseText(text: string): Stored | Invalid;
  fromDatabase(raw: unknown): unknown;
  toWire(value: unknown): unknown;
  defaultValue(): Stored | undefined;
}

/** A kind's rules for one field, or a relation's. They never see null. */
export interface Conversions {
  parse(input: unknown): Stored | Invalid;
  fromText(text: string): unknown;
  fromDatabase?(raw: unknown): unknown;
  toWire?(value: unknown): unknown;
}

export function limitsOf(name: FieldKind, given: Limits): AllLimits {
  const usual = isScalarKind(name) && !given.anyScale ? KINDS[name].defaults : {};
  return {
    min: given.min ?? usual.min,
    max: given.max ?? usual.max,
    precision: given.precision ?? usual.precision,
    scale: given.scale ?? usual.scale,
    values: given.values,
    maxSize: given.maxSize ?? usual.maxSize,
    types: given.types ?? usual.types,
    zoneless: given.zoneless,
    padded: given.padded,
    anyScale: given.anyScale,
    arrayOf: given.arrayOf,
    content: given.content ?? usual.content,
  };
}

/** What is wrong with the limits that a field was given. */
export function* limitProblems(name: ScalarKind, given: Limits): Generator<string> {
  const kind = KINDS[name];
  for (const option of ["min", "max", "maxSize"] as const) {
    const bound = given[option];
    const expected = bound !== undefined && kind.bounds?.expected(bound, option === "min" ? "min" : "max");
    if (expected) yield `${option} must be ${expected}.`;
  }
  const { min, max } = given;
  if ((decimalKey(min) ?? "") > (decimalKey(max) ?? "Z")) yield `min (${min}) is above max (${max}).`;
  yield* kind.optionProblems?.(limitsOf(name, given)) ?? [];
}

/** The kind's computed default, if `given` is its word. */
export function computedDefaultOf(name: FieldKind, given: unknown) {
  const computed = isScalarKind(name) ? KINDS[name].computedDefault : undefined;
  return computed?.word === given ? computed : undefined;
}

/** Whether every row gets the same default, as against the time, a random value or a function's result. */
export function hasFixedDefault({ kind, default: given }: { kind: FieldKind; default?: unknown }): boolean {
  return given !== undefined && typeof given !== "function" && !computedDefaultOf(kind, given);
}

export function conversionsOf(name: ScalarKind, limits: Limits): Conversions {
  return { ...KINDS[name].rules(limitsOf(name, limits)), fromText: KINDS[name].fromText };
}

/** Adds null and the default to a field's conversions. `label` names the field in an error. */
export function fieldValues(
  name: FieldKind,
  { parse: parseValue, fromText, fromDatabase, toWire }: Conversions,
  { null: nullable, default: given }: ValueSettings,
  label: string,
): FieldValues {
  const parse = (input: unknown) => (input === null ? (nullable ? null : NOT_NULL) : parseValue(input));
  const make = typeof given === "function" ? given : (computedDefaultOf(name, given)?.make ?? (() => given));
  return {
    parse,
    parseText: (text) => parse(fromText(text)),
    fromDatabase: (raw) => (raw == null ? null : fromDatabase ? fromDatabase(raw) : raw),
    toWire: (value) => (value == null ? null : toWire ? toWire(value) : value),
    defaultValue() {
      if (given === undefined) return undefined;
      const value = parse(make());
      if (!(value instanceof Invalid)) return value;
      throw new MindoffError(`The default of ${label} breaks the field's own rules. ${value.message}`);
    },
  };
}

/** Adds null and the default to the JSON Schema of a field's values. Only the input schema states a default. */
export function fieldSchema(
  valueSchema: JsonSchema,
  field: FieldValues & ValueSettings & { kind: FieldKind },
  direction: "input" | "output",
): JsonSchema {
  const schema = Object.fromEntries(Object.entries(valueSchema).filter(([, value]) => value !== undefined));
  if (field.null) schema["type"] = [schema["type"], "null"].flat();
  if (field.null && Array.isArray(schema["enum"])) schema["enum"] = [...schema["enum"], null];
  if (direction === "input" && hasFixedDefault(field)) {
    schema["default"] = field.toWire(field.fromDatabase(field.defaultValue()));
  }
  return schema;
}
