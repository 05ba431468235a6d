import type { JsonSchema } from "../types.ts";
import type { InvalidValue } from "./invalid.ts";
import type { Operator } from "./operators.ts";
import type { Limits, ModifierName } from "./options.ts";

/** A value as both databases take it, ready to bind. */
export type Stored = string | number | boolean | Uint8Array | null;

/**
 * Kinds whose values are written alike. What lies outside the rules, such as a spreadsheet's numbers, a data
 * frame's types or a column's conversion, goes by the family and never by the kind.
 *
 * `formatted` is for a new kind of text with one spelling, such as `09:30:00`. It needs a type of its own
 * in PostgreSQL, which prints that same text. It converts to and from text only.
 */
export type Family =
  | "text"
  | "integer"
  | "float"
  | "decimal"
  | "boolean"
  | "date"
  | "datetime"
  | "uuid"
  | "json"
  | "bytes"
  | "file"
  | "formatted";

interface NamedLimits extends Limits {
  /** The field's name. */
  readonly name?: string;
}

export interface PerDatabase<Value = string> {
  readonly sqlite: Value;
  readonly postgresql: Value;
}

/** What one field does with values that are not null. */
export interface Rules {
  /** Checks a value as JSON or a row holds it. */
  parse(input: unknown): Stored | InvalidValue;
  /** Left out when a row holds what the driver gives. */
  fromDatabase?(raw: unknown): unknown;
  /** Left out when JSON holds what a row does. */
  toWire?(value: unknown): unknown;
}

export interface ColumnRules extends PerDatabase {
  /** A condition on the quoted column. A database whose column type does the same job has null. */
  readonly check?: (column: string, quoteText: (text: string) => string) => PerDatabase<string | null>;
}

/** What `min` and `max` mean. */
export interface BoundRules {
  readonly measure: "length" | "value" | "size";
  /** What a bound must be, as in "a number"; undefined when this one is fine. */
  expected(bound: unknown, which: "min" | "max"): string | undefined;
}

/** A word that stands for a value made anew for each row, as in `default: "now"`. */
export interface ComputedDefault {
  readonly word: string;
  make(): unknown;
  /** The same for the rows that a migration finds. */
  readonly sql: PerDatabase;
}

/** An operand that stands for a range of values, as a day does for its instants. */
export interface Span {
  readonly schema: JsonSchema;
  /** The first and the last of them, as they are stored; undefined for any other operand. */
  of(operand: unknown, limits: Limits): readonly [first: Stored, last: Stored] | undefined;
}

/** Which sample is wanted. The same seed gives the same value. */
export interface SampleSeed {
  /** The field's name. */
  readonly name: string;
  /** Counts from 1. */
  readonly serial: number;
  /** 32 hexadecimal digits that look random. */
  readonly noise: string;
}

/** How a kind is written as a FIELD, and so what the TUI asks. */
export interface Syntax {
  readonly description: string;
  /** What people type for it when they come from Django, Rails or SQL. */
  readonly aliases: readonly string[];
  /** What follows `type=`: the values of an enum, or the model that a relation points to. */
  readonly argument?: "values" | "target";
  readonly modifiers: readonly ModifierName[];
  /** Shown when a default is asked for. */
  readonly defaultHelp?: string;
  /** Offered when a default is asked for. */
  readonly defaultChoices?: readonly string[];
  /** Its values hold colons, so a default runs on to the next modifier. */
  readonly hasColons?: boolean;
  /** The least `max` that leaves room for samples. */
  readonly shortest?: number;
}

export interface KindTypes {
  /** In a row, and in a checked payload. */
  value: unknown;
  /** As a default. */
  given: unknown;
  /** Those besides `null` and `default`. */
  options: object;
}

/** Everything that mindoff knows about one kind of value. */
export interface ValueKind<Types extends KindTypes = KindTypes> {
  readonly family: Family;
  /** The names that `field.<kind>({ … })` takes. */
  readonly options: readonly string[];
  readonly defaults: Limits;
  readonly bounds: BoundRules | undefined;
  /** What is wrong with options of the kind's own, such as `precision`. */
  optionProblems?(limits: Limits): Iterable<string>;
  readonly computedDefault: ComputedDefault | undefined;

  rules(limits: Limits): Rules;
  /** The JSON value that the text of a URL, form, cell or FIELD spells. Other text is left for `parse` to refuse. */
  fromText(text: string): unknown;
  jsonSchema(limits: Limits, direction: "input" | "output"): JsonSchema;

  readonly operators: readonly Operator[];
  /** A value to compare with, as it is stored. No limit applies: asking for more than `max` is a fair question. */
  operand(value: unknown, limits: Limits): Stored | InvalidValue;
  /** The same for a URL's filter, where that differs from `operand(fromText(text))`. */
  filterOperand?(text: string, limits: NamedLimits): Stored | InvalidValue;
  /** For a kind in which one operand can stand for many values. */
  readonly span?: Span;

  column(limits: NamedLimits): ColumnRules;
  /** Fills a required column that a reverted migration brings back, unless there is a computed default. */
  placeholder(limits: Limits): Stored | undefined;
  /** The text that a migration lets PostgreSQL cast to this kind, where its own cast takes too much. */
  readonly castPattern?: string;

  /** A valid JSON value for test data. Serials give different values, for as long as the limits leave room. */
  sample(limits: Limits, seed: SampleSeed): unknown;
  /** A valid JSON value that reads well in a generated test or a curl command. */
  example(limits: Limits): unknown;
  readonly syntax: Syntax;

  /** Only carries types. */
  readonly "~types"?: Types;
}

/** A relation holds its target's id, so the id's kind has the rules for its values. */
export interface RelationKind {
  readonly family?: undefined;
  readonly options: readonly string[];
  readonly operators: readonly Operator[];
  readonly syntax: Syntax;
}
