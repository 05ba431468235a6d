// Written by `bun run dist`. Do not edit.
import { Database as Database$1 } from "bun:sqlite";
import { AbstractSqlPlatform, MikroORM, SqlEntityManager } from "@mikro-orm/sql";
import { Pool, PoolClient } from "pg";
import { Collection, EntityData, EntitySchema, FilterQuery, OptionalProps, PrimaryKeyProp } from "@mikro-orm/core";
import { Dialect as Dialect$1 } from "kysely";
import { Default, Out, Type } from "arktype";
import { AnyElysia, Elysia } from "elysia";
/** What a project's `strict` setting does about a mistake: refuse it, or let it pass and warn. */
declare class Strictness {
  #private;
  readonly isOn: boolean;
  constructor(isOn: boolean, warn: (message: string) => void);
  /** Throws under `strict`, and otherwise warns. `problem` names the cause and the fix. */
  refuse(place: string, problem: string): void;
  /** Whether `warn` would still say anything of this place, for a check that costs something. */
  wouldWarn(place: string): boolean;
  /** Logs what `strict` would refuse, once for each place. */
  warn(place: string, problem: string): void;
}
/** One problem with one input value. `path` is dotted (`items.0.qty`), and empty for the whole input. */
export interface FieldError {
  path: string;
  code: string;
  message: string;
}
interface ApiErrorOptions {
  /** Default: the description that the code has in responses.csv. */
  message?: string | undefined;
  /** The envelope's `data`. Default: `{}`. */
  data?: unknown;
  /** Laid over the project's default headers. */
  headers?: Record<string, string> | undefined;
  /** Logged with a 5xx, and never sent. */
  cause?: unknown;
}
/**
 * Ends a request with the envelope of a response code, from any depth of calls.
 *
 * @example
 * throw new ApiError("NOT_FOUND", { message: "There is no such order." });
 */
export declare class ApiError extends Error {
  name: string;
  readonly code: string;
  readonly description: string | undefined;
  readonly data: unknown;
  readonly headers: Record<string, string> | undefined;
  constructor(code: string, options?: ApiErrorOptions);
}
/**
 * Ends a request with a list of field errors under `data.errors`.
 *
 * @example
 * throw new MindoffValidationError([{ path: "qty", code: "stock", message: "Only 3 are left." }]);
 */
export declare class MindoffValidationError extends ApiError {
  name: string;
  readonly errors: readonly FieldError[];
  constructor(errors: readonly FieldError[], code?: string, total?: number);
}
/** A piece of SQL with the values of its `?` placeholders. `new Sql(text)` is for text that no user wrote. */
declare class Sql {
  readonly text: string;
  readonly params: readonly unknown[];
  constructor(text: string, params?: readonly unknown[]);
}
type RawRow = Record<string, unknown>;
interface QueryResult {
  rows: RawRow[];
  changes: number;
}
/** One connection, held by one caller until it is released. */
interface Connection$1 {
  /** bun:sqlite's handle, or a pg client. */
  readonly native: unknown;
  run(sql: string, params?: readonly unknown[]): Promise<QueryResult>;
  begin(options: BeginOptions): Promise<void>;
  /** Rejects if the database rolled back instead. */
  commit(): Promise<void>;
  /** Never rejects: a connection that cannot roll back is thrown away. */
  rollback(): Promise<void>;
  /** Runs writes as one transaction. Undefined if any, or the commit, failed, and it is certain that none is kept. */
  commitAll(statements: readonly Sql[]): Promise<QueryResult[] | undefined>;
  stream(sql: string): AsyncIterable<RawRow>;
  release(): void;
}
interface BeginOptions {
  isolationLevel?: string | undefined;
  readOnly?: boolean | undefined;
}
interface EngineOptions {
  /** How long anything waits for a connection, in milliseconds. */
  patience: number;
  /** The most connections to open, where there is a pool. Default: what the URL says, or 10. */
  poolSize?: number | undefined;
  /** Told of a write in a read-only transaction, where the database itself allows one. It throws to refuse it. */
  onReadOnlyWrite?: (() => void) | undefined;
}
type WriteObstacle = "read-only" | "full";
/** The connections to one database. */
interface Engine {
  /** For messages. It holds no password. */
  readonly place: string;
  /** Runs one statement that is its own transaction. */
  run(sql: string, params?: readonly unknown[]): Promise<QueryResult>;
  stream(sql: string): AsyncIterable<RawRow>;
  acquire(): Promise<Connection$1>;
  /** Whether connections are shared with other clients between transactions, so that no state may be left on one. */
  isBehindPooler(): Promise<boolean>;
  /** Why the database would refuse a write now, as far as that can be told without changing a row. */
  probeWrites(): Promise<WriteObstacle | undefined>;
  close(): Promise<void>;
}
/** First come, first served. A wait ends in an error, so that a deadlock cannot hang the server. */
declare class Lock {
  #private;
  constructor(patience: number);
  get isHeld(): boolean;
  acquire(): Promise<void> | undefined;
  release(): void;
}
type Callback = () => unknown;
/** A transaction, a savepoint in one, or a connection lent with no transaction. */
declare class Scope {
  state: "open" | "committed" | "rolled back";
  readonly connection: Connection$1;
  readonly parent: Scope | undefined;
  /** 0 for a lent connection, 1 for a transaction, more for a savepoint. */
  readonly depth: number;
  /** Held while a child is open, since savepoints nest and cannot overlap. */
  readonly childLock: Lock;
  afterCommit: Callback[];
  afterRollback: Callback[];
  aroundCallbacks: (run: () => Promise<void>) => Promise<void>;
  /** Whether a foreign key that fails at the commit was broken by a delete. */
  hasDeleted: boolean;
  /** A statement of its own has failed, so it can only be rolled back. */
  failure: unknown;
  /** Runs only for a transaction that its caller ends by hand, and so may forget. */
  idleTimer: Timer | undefined;
  wasAbandoned: boolean;
  constructor(connection: Connection$1, parent: Scope | undefined, depth: number, patience: number);
  get root(): Scope;
  /** False too when only an enclosing scope has ended. */
  get isOpen(): boolean;
  get isRolledBack(): boolean;
  get nearestOpen(): Scope | undefined;
  isWithin(other: Scope): boolean;
}
interface TransactionsOptions {
  /** How long anything waits for a connection, in milliseconds. */
  patience: number;
  onQuery(sql: string): void;
  /** Sees each failure before it is thrown. */
  onFailure(error: unknown, wasDelete: boolean): void;
  onCallbackError(error: unknown): void;
}
/**
 * Sends each statement to the transaction that its caller is in, whichever entity manager it came through.
 * A second connection would wait for that transaction for ever on SQLite, and drain the pool on PostgreSQL.
 */
declare class Transactions {
  #private;
  constructor(engine: Engine, options: TransactionsOptions);
  get patience(): number;
  /** The innermost open scope. `given` is an entity manager's own, which may have ended long ago. */
  current(given?: Scope): Scope | undefined;
  /** Runs `work` in a scope, or outside every one. */
  enter<Result>(scope: Scope | undefined, work: () => Result): Result;
  run(sql: string, params?: readonly unknown[], given?: Scope): Promise<QueryResult>;
  /** `run` for an insert or update that may be committed together with other callers'. It settles after that. */
  runSharingCommit(statement: Sql): Promise<QueryResult>;
  stream(sql: string, given?: Scope): AsyncIterable<RawRow>;
  transaction<Result>(work: (scope: Scope) => Result | Promise<Result>, options?: BeginOptions, given?: Scope): Promise<Result>;
  /** Begins a transaction that the caller must end. One that is left idle is rolled back. */
  beginByHand(options: BeginOptions, given?: Scope): Promise<Scope>;
  commit(scope: Scope): Promise<void>;
  rollback(scope: Scope): Promise<void>;
  /** Lends the current connection, or holds one for `work` alone. */
  withConnection<Result>(work: (native: unknown) => Result | Promise<Result>): Promise<Result>;
}
export type Awaitable<Value> = Value | Promise<Value>;
type DeepPartial<Value> = Value extends Date | Blob ? Value : Value extends readonly (infer Item)[] ? DeepPartial<Item>[] : Value extends object ? { [Key in keyof Value]?: DeepPartial<Value[Key]>; } : Value;
type JsonSchema = Record<string, unknown>;
/** Every code that a field's rules can give, at whichever door the value came in. */
type FieldErrorCode = "required" | "null" | "blank" | "type" | "format" | "enum" | "min" | "max" | "min_length" | "max_length" | "precision" | "scale" | "depth" | "max_size" | "file_type" | "unique" | "does_not_exist";
/** Why a value was refused. Rules return it and never throw, so that checking a million values stays cheap. */
declare class Invalid<Code extends string = string> {
  readonly code: Code;
  readonly message: string;
  constructor(code: Code, message: string);
}
/** What a kind answers with. Filters and imports have further codes of their own. */
type InvalidValue = Invalid<FieldErrorCode>;
type OrderOperator = "gt" | "gte" | "lt" | "lte";
type TextOperator = "contains" | "icontains" | "startswith";
type DatePart$1 = "year" | "month" | "day";
/** What may follow `__` in a list's filter. */
type Operator = "exact" | "ne" | "in" | "isnull" | OrderOperator | TextOperator | DatePart$1 | "date";
interface IndexOptions {
  /**
   * No two rows may share a value. Any number of rows may be null.
   * @default false
   */
  unique?: boolean;
  /**
   * Adds an index, for filters and ordering.
   * @default false, but true for a foreign key
   */
  index?: boolean;
}
interface CaselessOption {
  /**
   * The text is unique, and is looked up, in any letter case. It keeps the spelling that it was given.
   * @default false
   */
  caseless?: boolean;
}
interface SecretOptions {
  /**
   * No serializer may list it, and it is left out of a row's JSON and of `console.log`.
   * @default false
   */
  secret?: boolean;
}
interface AsTextOption {
  /**
   * The column of an existing table has another type, such as `inet` or `json`, and is read as PostgreSQL prints it.
   * @default false
   */
  asText?: boolean;
}
interface BlankOption {
  /**
   * Takes text that is empty, or only white space.
   * @default true beside `null` or a default. Otherwise false under `strict`, and true with a warning without it
   */
  blank?: boolean;
}
interface LengthOptions {
  /**
   * The fewest characters.
   * @default 0
   */
  min?: number;
  /**
   * The most characters.
   * @default 255 for a string or a slug, 254 for an email, 2000 for a URL, and no limit for text
   */
  max?: number;
}
interface RangeOptions<Bound> {
  /**
   * The least value, itself allowed.
   * @default the least that the kind holds
   */
  min?: Bound;
  /**
   * The greatest value, itself allowed.
   * @default the greatest that the kind holds
   */
  max?: Bound;
}
type ArrayItems = "string" | "number" | "boolean";
/** The options that narrow a field's values, with the kind's defaults filled in. */
interface Limits {
  readonly min?: number | string | bigint | undefined;
  readonly max?: number | string | bigint | undefined;
  readonly precision?: number | undefined;
  readonly scale?: number | undefined;
  readonly values?: readonly string[] | undefined;
  readonly maxSize?: number | undefined;
  readonly types?: readonly string[] | undefined;
  /** An instant is stored as UTC with no offset. */
  readonly zoneless?: boolean | undefined;
  /** Text is filled up to `max` with spaces. */
  readonly padded?: boolean | undefined;
  /** A decimal keeps the decimals that it is given, and has no `precision` or `scale`. */
  readonly anyScale?: boolean | undefined;
  /** JSON is a list of these, and is stored as an array. */
  readonly arrayOf?: ArrayItems | undefined;
  /** What the bytes of a file must be. */
  readonly content?: "image" | undefined;
}
/** The same with every key present. */
type AllLimits = { readonly [Name in keyof Required<Limits>]: Limits[Name]; };
/** What may follow the type in a FIELD. */
declare const MODIFIER_NAMES: readonly ["null", "unique", "index", "default", "min", "max", "caseless", "blank", "precision", "scale", "to", "related", "on_delete", "through", "list", "min_items", "max_items", "label", "description"];
type ModifierName = (typeof MODIFIER_NAMES)[number];
declare const DELETE_RULES: readonly ["cascade", "protect", "restrict", "set_null", "set_default", "do_nothing"];
export type DeleteRule = (typeof DELETE_RULES)[number];
/** A value as both databases take it, ready to bind. */
type Stored = string | number | boolean | Uint8Array | null;
/**
 * Kinds whose values are written alike. What lies outside the rules, such as a spreadsheet's numbers, a data
 * frame's types or a column's conversion, goes by the family and never by the kind.
 *
 * `formatted` is for a new kind of text with one spelling, such as `09:30:00`. It needs a type of its own
 * in PostgreSQL, which prints that same text. It converts to and from text only.
 */
type Family = "text" | "integer" | "float" | "decimal" | "boolean" | "date" | "datetime" | "uuid" | "json" | "bytes" | "file" | "formatted";
interface NamedLimits extends Limits {
  /** The field's name. */
  readonly name?: string;
}
interface PerDatabase<Value = string> {
  readonly sqlite: Value;
  readonly postgresql: Value;
}
/** What one field does with values that are not null. */
interface Rules {
  /** Checks a value as JSON or a row holds it. */
  parse(input: unknown): Stored | InvalidValue;
  /** Left out when a row holds what the driver gives. */
  fromDatabase?(raw: unknown): unknown;
  /** Left out when JSON holds what a row does. */
  toWire?(value: unknown): unknown;
}
interface ColumnRules extends PerDatabase {
  /** A condition on the quoted column. A database whose column type does the same job has null. */
  readonly check?: (column: string, quoteText: (text: string) => string) => PerDatabase<string | null>;
}
/** What `min` and `max` mean. */
interface BoundRules {
  readonly measure: "length" | "value" | "size";
  /** What a bound must be, as in "a number"; undefined when this one is fine. */
  expected(bound: unknown, which: "min" | "max"): string | undefined;
}
/** A word that stands for a value made anew for each row, as in `default: "now"`. */
interface ComputedDefault {
  readonly word: string;
  make(): unknown;
  /** The same for the rows that a migration finds. */
  readonly sql: PerDatabase;
}
/** An operand that stands for a range of values, as a day does for its instants. */
interface Span {
  readonly schema: JsonSchema;
  /** The first and the last of them, as they are stored; undefined for any other operand. */
  of(operand: unknown, limits: Limits): readonly [first: Stored, last: Stored] | undefined;
}
/** Which sample is wanted. The same seed gives the same value. */
interface SampleSeed {
  /** The field's name. */
  readonly name: string;
  /** Counts from 1. */
  readonly serial: number;
  /** 32 hexadecimal digits that look random. */
  readonly noise: string;
}
/** How a kind is written as a FIELD, and so what the TUI asks. */
interface Syntax {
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
interface KindTypes {
  /** In a row, and in a checked payload. */
  value: unknown;
  /** As a default. */
  given: unknown;
  /** Those besides `null` and `default`. */
  options: object;
}
/** Everything that mindoff knows about one kind of value. */
interface ValueKind<Types extends KindTypes = KindTypes> {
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
interface RelationKind {
  readonly family?: undefined;
  readonly options: readonly string[];
  readonly operators: readonly Operator[];
  readonly syntax: Syntax;
}
declare namespace string_d_exports {
  export { string };
}
interface PaddedOption {
  /**
   * The column of an existing table is PostgreSQL's `char(n)`, which fills text up to `max` with spaces.
   * @default false
   */
  padded?: boolean;
}
type Options$3 = PaddedOption & BlankOption & CaselessOption & IndexOptions & LengthOptions & SecretOptions;
/** Text of up to `max` characters, 255 unless given. */
declare const string: ValueKind<{
  value: string;
  given: string;
  options: Options$3;
}>;
declare namespace text_d_exports {
  export { text };
}
type Options$2 = AsTextOption & BlankOption & LengthOptions & SecretOptions;
/** Text of any length. */
declare const text: ValueKind<{
  value: string;
  given: string;
  options: Options$2;
}>;
declare namespace int_d_exports {
  export { int };
}
/** A 32-bit whole number. */
declare const int: ValueKind<{
  value: number;
  given: number;
  options: IndexOptions & RangeOptions<number>;
}>;
declare namespace bigint_d_exports {
  export { bigint };
}
type Given = bigint | number | string;
/** A 64-bit whole number: a bigint in a row, a string on the wire. */
declare const bigint: ValueKind<{
  value: bigint;
  given: Given;
  options: IndexOptions & RangeOptions<Given>;
}>;
declare namespace float_d_exports {
  export { float };
}
/** A double: about 15 digits of a number are kept. Use a decimal for money. */
declare const float: ValueKind<{
  value: number;
  given: number;
  options: IndexOptions & RangeOptions<number>;
}>;
declare namespace decimal_d_exports {
  export { decimal };
}
interface DecimalOptions extends IndexOptions, RangeOptions<string | number> {
  /**
   * How many digits there are in all, at most 60.
   * @default 18
   */
  precision?: number;
  /**
   * How many of the digits follow the decimal point.
   * @default 2
   */
  scale?: number;
  /**
   * A value keeps the decimals that it is given, as in PostgreSQL's `numeric` with no precision.
   * @default false
   */
  anyScale?: boolean;
}
/** An exact number, held as a string. It has 18 digits, 2 of them decimals, unless given. */
declare const decimal: ValueKind<{
  value: string;
  given: string | number;
  options: DecimalOptions;
}>;
declare namespace boolean_d_exports {
  export { boolean };
}
/** True or false. */
declare const boolean: ValueKind<{
  value: boolean;
  given: boolean;
  options: IndexOptions;
}>;
declare namespace date_d_exports {
  export { date };
}
/** A calendar day, held as `YYYY-MM-DD`. `default: "now"` is today in UTC. */
declare const date: ValueKind<{
  value: string;
  given: string;
  options: IndexOptions;
}>;
declare namespace datetime_d_exports {
  export { datetime };
}
interface ZoneOption {
  /**
   * The column holds UTC with no offset, as in `2030-01-31 12:00:00`. Text without an offset is then taken as UTC.
   * @default false
   */
  zoneless?: boolean;
}
/** An instant, to the millisecond. `default: "now"` is when the row is created. */
declare const datetime: ValueKind<{
  value: Date;
  given: Date | string;
  options: IndexOptions & ZoneOption;
}>;
declare namespace time_d_exports {
  export { time };
}
/** A time of day with no time zone, held as `HH:MM:SS`. `default: "now"` is the time in UTC. */
declare const time: ValueKind<{
  value: string;
  given: string;
  options: IndexOptions;
}>;
declare namespace uuid_d_exports {
  export { uuid };
}
/** A UUID, held in lower case. `default: "random"` makes one for each row. */
declare const uuid: ValueKind<{
  value: string;
  given: string;
  options: IndexOptions;
}>;
declare namespace email_d_exports {
  export { email };
}
/** An email address in any script, of up to 254 characters unless given. */
declare const email: ValueKind<{
  value: string;
  given: string;
  options: CaselessOption & IndexOptions & LengthOptions;
}>;
declare namespace url_d_exports {
  export { url };
}
/** An http or https URL, of up to 2000 characters unless given. */
declare const url: ValueKind<{
  value: string;
  given: string;
  options: IndexOptions & LengthOptions;
}>;
declare namespace slug_d_exports {
  export { slug };
}
/** Letters, digits, hyphens and underscores, up to 255 of them unless given. */
declare const slug: ValueKind<{
  value: string;
  given: string;
  options: CaselessOption & IndexOptions & LengthOptions;
}>;
declare namespace json_d_exports {
  export { json$1 as json };
}
type Json = string | number | boolean | object;
interface Options$1 extends AsTextOption, SecretOptions {
  /**
   * The column of an existing table is a PostgreSQL array, and the value a list of these.
   * @default none
   */
  arrayOf?: ArrayItems;
}
/** Any JSON value. A number that JavaScript would round is held as a `LongNumber`, and keeps its digits. */
declare const json$1: ValueKind<{
  value: Json;
  given: Json;
  options: Options$1;
}>;
declare namespace bytes_d_exports {
  export { bytes };
}
/** Bytes that are kept in the row, and held as base64 text. Uploads belong in a `file` field. */
declare const bytes: ValueKind<{
  value: string;
  given: string;
  options: SecretOptions;
}>;
/**
 * The value of a file field: where the bytes are, and what the uploader called them.
 *
 * @example
 * const { name, size } = post.cover;
 */
export declare class StoredFile {
  /** The name of the bytes in the storage. */
  readonly key: string;
  /** The uploader's name for it, without folders or control characters. */
  readonly name: string;
  /** In bytes. */
  readonly size: number;
  /** The media type that the uploader declared, or `application/octet-stream`. An image's is read from its bytes. */
  readonly type: string;
  constructor({ key, name, size, type }: {
    key: string;
    name: string;
    size: number;
    type: string;
  });
}
declare namespace file_d_exports {
  export { file, image };
}
interface SizeOption {
  /**
   * The largest size, in MB.
   * @default 10
   */
  maxSize?: number;
}
interface FileOptions$1 extends SizeOption {
  /**
   * The media types that an upload may declare, such as `application/pdf` or `image/*`.
   * @default any type
   */
  types?: readonly string[];
}
declare const file: ValueKind<{
  value: StoredFile | File;
  given: never;
  options: FileOptions$1;
}>;
/** In a model it is a `file` field, whose `content` says that the bytes decide its type. */
declare const image: ValueKind<{
  value: StoredFile | File;
  given: never;
  options: SizeOption;
}>;
declare namespace enum_d_exports {
  export { enumeration as enum };
}
declare const enumeration: ValueKind<{
  value: string;
  given: string;
  options: IndexOptions;
}>;
declare namespace fk_d_exports {
  export { fk };
}
declare const fk: RelationKind;
declare namespace one_d_exports {
  export { one };
}
declare const one: RelationKind;
declare namespace m2m_d_exports {
  export { m2m };
}
declare const m2m: RelationKind;
/**
 * Every kind of field, in the order of menus and messages. Its module exports it under the name that it has in
 * `field.<name>()` and in a FIELD. A generator needs few, and loading all would add a twentieth to its run.
 */
declare const KIND_MODULES: {
  string: () => typeof string_d_exports;
  text: () => typeof text_d_exports;
  int: () => typeof int_d_exports;
  bigint: () => typeof bigint_d_exports;
  float: () => typeof float_d_exports;
  decimal: () => typeof decimal_d_exports;
  boolean: () => typeof boolean_d_exports;
  date: () => typeof date_d_exports;
  datetime: () => typeof datetime_d_exports;
  time: () => typeof time_d_exports;
  uuid: () => typeof uuid_d_exports;
  email: () => typeof email_d_exports;
  url: () => typeof url_d_exports;
  slug: () => typeof slug_d_exports;
  json: () => typeof json_d_exports;
  bytes: () => typeof bytes_d_exports;
  file: () => typeof file_d_exports;
  image: () => typeof file_d_exports;
  enum: () => typeof enum_d_exports;
  fk: () => typeof fk_d_exports;
  one: () => typeof one_d_exports;
  m2m: () => typeof m2m_d_exports;
};
type Modules = typeof KIND_MODULES;
type Takers = { [Name in keyof Modules]: (module: ReturnType<Modules[Name]>) => void; };
/** The exports of all those modules as one type, which keeps the hover text of each. */
type Kinds = Takers[keyof Modules] extends ((module: infer Merged) => void) ? Merged : never;
type FieldKind = keyof Kinds;
type ScalarKind = { [Name in FieldKind]: Kinds[Name] extends RelationKind ? never : Name; }[FieldKind];
/** What a field does with values, be it a model's, a payload's or a FIELD on the command line. */
interface FieldValues {
  /** Checks a wire or row value. A many-to-many field gives a list of ids. */
  parse(input: unknown): Stored | Invalid;
  parseText(text: string): Stored | Invalid;
  fromDatabase(raw: unknown): unknown;
  toWire(value: unknown): unknown;
  defaultValue(): Stored | undefined;
}
type Dialect = "sqlite" | "postgresql";
interface Token {
  /** An `open` token is a quote or comment that never ends. */
  kind: "comment" | "quoted" | "word" | "symbol" | "open";
  text: string;
  start: number;
  end: number;
}
/** The fields whose values name a row, or a function of its columns. */
type Display = readonly string[] | ((row: AnyRow) => string);
/** A MikroORM where clause. */
type Where = Record<string, unknown>;
type Target$2 = CallableFunction;
/** What an `onDelete` function receives: `row` is the target that is being deleted. */
type Replacing<To> = DeleteHookContext<TargetRow<To>>;
/** Everything that a `field.*` call may say, with its types forgotten. */
interface FieldSettings {
  null?: boolean;
  required?: true;
  unique?: boolean;
  caseless?: boolean;
  index?: boolean;
  secret?: boolean;
  default?: unknown;
  min?: number | string | bigint;
  max?: number | string | bigint;
  precision?: number;
  scale?: number;
  maxSize?: number;
  types?: readonly string[];
  onDelete?: DeleteRule | ((context: never) => unknown);
  related?: string;
  through?: Target$2;
  to?: string;
  column?: string;
  zoneless?: boolean;
  padded?: boolean;
  anyScale?: boolean;
  asText?: boolean;
  arrayOf?: ArrayItems;
  databaseDefault?: boolean | string;
  generated?: boolean;
  join?: {
    table: string;
    sourceColumn: string;
    targetColumn: string;
  };
  choices?: Where | (() => Where);
  blank?: boolean;
  label?: string;
  description?: string;
  validate?: (value: never) => unknown;
  sample?: (serial: number) => unknown;
}
/** What `field.*` returns. For a relation, `Value` is the function that names the target. */
interface FieldSpec<Kind extends FieldKind = FieldKind, Value = unknown, Null extends boolean = boolean, Defaulted extends boolean = boolean> {
  readonly kind: Kind;
  readonly settings: FieldSettings;
  readonly values?: readonly string[];
  readonly target?: Target$2;
  /** A further rule of a built-in model, for text that the kind has passed. It may respell the text. */
  readonly refine?: (text: string) => string | Invalid;
  /** For a built-in model's text: a new value may not differ from another row's only by letter case. */
  readonly uniqueInAnyCase?: boolean;
  /** Only carries types. */
  readonly "~types"?: {
    value: Value;
    null: Null;
    defaulted: Defaulted;
  };
}
/** MikroORM's entity manager, for SQL databases. */
export type EntityManager = SqlEntityManager;
export type IdKind = "uuid" | "int" | "string";
export type FieldSpecs = Record<string, FieldSpec>;
/** A MikroORM entity schema made by `defineModel`. */
export interface Model<Entity extends object = object> extends EntitySchema<Entity> {
  readonly label: string;
}
/** Any model at all. MikroORM's schema type is invariant in its row, so `Model<object>` would match none. */
export interface AnyModel {
  readonly label: string;
  readonly "~entity": object;
}
/**
 * The type of a model's rows.
 *
 * @example
 * function excerpt(post: Row<typeof PostModel>) { return post.body.slice(0, 80); }
 */
type Row$1<Of> = Of extends {
  "~entity": infer Entity extends object;
} ? Entity : never;
/**
 * What `beforeDelete`, `afterDelete` and an `onDelete` function receive, for one that is written apart from its model.
 *
 * @example
 * function logDeletion({ row }: DeleteHookContext<{ id: string }>) { console.log(row.id); }
 */
export interface DeleteHookContext<Entity> {
  /** The row that is being deleted. */
  row: Entity;
  /** It is inside the deletion's transaction, and is flushed after the hook. */
  em: EntityManager;
}
/**
 * What `beforeSave`, `validate` and `afterSave` receive, for one that is written apart from its model.
 *
 * @example
 * function makeSlug({ row }: SaveHookContext<{ title: string; slug: string }>) { row.slug ??= slugify(row.title); }
 */
export interface SaveHookContext<Entity> {
  /** The row that is being saved. */
  row: Entity;
  /** Its columns as they were before the change. Undefined for a new row. */
  previous: Readonly<Entity> | undefined;
  /** It holds the row, and is inside the write's transaction. What a hook changes through it is saved too. */
  em: EntityManager;
}
type TargetRow<To> = To extends (() => infer Of) ? Row$1<Of> : never;
/**
 * Types the reverse sides that `related` creates. Each key is `<target model>.<related name>`.
 *
 * @example
 * declare module "mindoff" {
 *   interface Related {
 *     "auth/User.posts": Many<typeof PostModel>;
 *   }
 * }
 */
interface Related$1 {}
/** The reverse side of a foreign key or a many-to-many field. */
export type Many<Of> = Collection<Row$1<Of>>;
/** The reverse side of a one-to-one field. */
export type One<Of> = Row$1<Of> | null;
type RelatedName<Key, Label extends string> = Key extends `${Label}.${infer Name}` ? Name : never;
type ReverseSides<Label extends string> = { [Name in RelatedName<keyof Related$1, Label>]: Related$1[`${Label}.${Name}` & keyof Related$1]; };
type ValueOf<Spec> = Spec extends FieldSpec<infer Kind, infer Value, infer Null> ? Kind extends "m2m" ? Collection<TargetRow<Value>> : (Kind extends "fk" | "one" ? TargetRow<Value> : Value) | (true extends Null ? null : never) : never;
type DefaultedNames<Fields extends FieldSpecs> = { [Name in keyof Fields]: NonNullable<Fields[Name]["~types"]>["defaulted"] extends true ? Name : never; }[keyof Fields];
interface BaseRow<Id, Fields extends FieldSpecs> {
  id: Id extends "int" ? number : string;
  created_at: Date;
  updated_at: Date;
  [PrimaryKeyProp]?: "id";
  [OptionalProps]?: "created_at" | "updated_at" | (Id extends "string" ? never : "id") | DefaultedNames<Fields>;
}
interface UnstampedRow<Id, Fields extends FieldSpecs> {
  id: Id extends "int" ? number : string;
  [PrimaryKeyProp]?: "id";
  [OptionalProps]?: (Id extends "string" ? never : "id") | DefaultedNames<Fields>;
}
export type RowOf<Label extends string, Fields extends FieldSpecs, Id, Soft, Stamped = true> = (Stamped extends false ? UnstampedRow<Id, Fields> : BaseRow<Id, Fields>) & { -readonly [Name in keyof Fields]: ValueOf<Fields[Name]>; } & ReverseSides<Label> & (Soft extends true ? {
  deleted_at: Date | null;
} : unknown);
/** A row of a model that is known only at run time. */
type AnyRow = {
  id: string | number;
} & Record<string, unknown>;
type DeleteHook = (context: DeleteHookContext<AnyRow>) => unknown;
type SaveHook = (context: SaveHookContext<AnyRow>) => unknown;
/** A relation, seen from its target. */
interface Referrer {
  readonly source: ModelDescription;
  readonly field: RelationField;
}
/** A referrer that has a `related` name, and so a property on its target. */
interface ReverseSide extends Referrer {
  readonly name: string;
  readonly many: boolean;
}
interface ModelDescription {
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
/** A model whose rows are the links of a many-to-many field, with its foreign keys to the two sides. */
interface Through {
  readonly model: ModelDescription;
  readonly source: RelationField;
  readonly target: RelationField;
}
interface Relation$1 {
  readonly target: ModelDescription;
  /** The target's field whose value a foreign key holds, when that is not the id. */
  readonly to?: Field | undefined;
  readonly onDelete: DeleteRule | ((context: never) => unknown);
  readonly related: string | undefined;
  /** The filter that limits which targets may be chosen. */
  readonly choices: Where | undefined;
  /** Only a many-to-many field has one. */
  readonly join: {
    table: string;
    sourceColumn: string;
    targetColumn: string;
  } | undefined;
  /** The model names its join table, whose foreign keys therefore may not cascade. */
  readonly hasNamedJoin?: boolean;
  /** The model that `join` is the table of, when it is one of the project's own. */
  readonly through?: Through | undefined;
}
/** One field of a model, with the rules that every way of reading and writing it shares. */
interface Field extends FieldValues, AllLimits {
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
  readonly relation: Relation$1 | undefined;
  /** These four are as written in the model. */
  readonly label: string | undefined;
  readonly description: string | undefined;
  readonly blank: boolean | undefined;
  readonly sample: ((serial: number) => unknown) | undefined;
  /** `parse` for a value that is being written, with `blank` and `validate` on top. */
  parseNew(input: unknown, strict: Strictness | undefined): Stored | Invalid;
}
type RelationField = Field & {
  readonly relation: Relation$1;
};
type Keyed$1 = {
  table: string;
  idColumn: string;
};
/** Runs statements in the caller's transaction. */
interface Statements {
  query(sql: string, params?: readonly unknown[]): Promise<RawRow[]>;
  execute(sql: string, params?: readonly unknown[]): Promise<number>;
}
/** Ids that the database holds for one transaction, so that they stay out of memory. It needs no rights of its own. */
interface IdSet {
  /** Adds the ids of a table's rows that match, as the next step, and counts those that are new. */
  add(table: Keyed$1, condition: string, locksRows: boolean): Promise<number>;
  /** A select of every id, or of those that one step added. Steps count from 1, and it ends in a where clause. */
  select(step?: number): string;
  /** A condition that holds when a column's value is not among them. */
  excludes(column: string): string;
  discard(): Promise<void>;
}
/** A foreign key as the database has it, seen from the table that it points to. */
interface IncomingKey {
  /** The table that holds it, by name and as SQL. */
  table: string;
  from: string;
  columns: string[];
  to: string[];
  /** What becomes of its rows when the row that they point to is deleted. */
  effect: "deleted" | "updated" | "blocking";
}
interface DeletionDialect {
  /** The foreign keys that point to a table, which is given as SQL. */
  keysInto(statements: Statements, from: string): Promise<IncomingKey[]>;
  /** No other set of the transaction has this slot. */
  idSet(statements: Statements, id: Field, slot: number): IdSet;
  /** The rows that a select gives now, to be read later in the order of their ids, a batch at a time. */
  snapshot(statements: Statements, select: string, batchSize: number): Promise<AsyncIterable<RawRow[]>>;
  /** A statement that readies rows for deletion when a key of theirs cascades into their own table. */
  cutChain(table: Keyed$1, key: Field, ids: string): string | undefined;
}
/** `isHandWritten` is false for a statement of the ORM's, in which only fragments may be a user's. */
type Rewrite = (sql: string, isHandWritten: boolean) => string;
/** What MikroORM and Kysely need, to give the same answers on one database as on the other. */
interface OrmDialect {
  createPlatform(): AbstractSqlPlatform;
  readonly kysely: Omit<Dialect$1, "createDriver">;
  /** Quotes `alias.column` as the ORM does. */
  quoteColumn(column: string): string;
  /** `%` and `_` are wildcards, and a backslash escapes. */
  like(field: Field, column: Sql, pattern: string, ignoresCase: boolean): Sql;
  /** The column of one of the ORM's order terms, if the database would sort its nulls lowest. */
  sortsNullsLowest(term: string): {
    alias: string;
    column: string;
    direction: string;
  } | undefined;
  /** What to write in place of a `raw()` value for a decimal field, so that it is exact and at the field's scale. */
  decimalValue(field: Field, value: Sql): Sql | undefined;
  /** Makes the models' decimals compare and sort as numbers in SQL that a user wrote. */
  decimalRewrite(models: readonly ModelDescription[]): Rewrite;
  /** Whether one of the ids is not in the table, asked on a lent connection. Absent where a refusal names its key. */
  lacksAny?(native: unknown, table: string, column: string, values: readonly unknown[]): boolean;
}
type DatePart = "year" | "month" | "day";
/** Anything that has a field's kind. For a relation, pass the target's id. */
interface OfKind {
  readonly kind: string;
}
interface RowLock {
  /** The alias of the table whose rows are locked. Default: every table in the select. */
  of?: string;
  /** The rows will keep their ids, so others may still add rows that point to them. Default: false. */
  keepsIds?: boolean;
  /** Leaves out the rows that someone else holds, and does not wait for them. Default: false. */
  skipLocked?: boolean;
}
type FailureKind = "unique" | "reference" | "null" | "check" | "value" | "full" | "unavailable";
/** Why a database refused a statement, as far as it says. */
interface Failure {
  kind: FailureKind;
  table: string | undefined;
  constraint: string | undefined;
  columns: string[];
}
interface AccessProblem {
  message: string;
  /** Nothing can work until it is mended. */
  isFatal: boolean;
}
/** Everything in which one kind of database differs from another. Nothing outside this folder asks which it is. */
interface DialectAdapter {
  readonly name: Dialect;
  /** One transaction writes at a time: rows need no locks, and a second connection would wait for the first. */
  readonly hasSingleWriter: boolean;
  /** It runs apart from the project, and several machines may share it. */
  readonly isServer: boolean;
  readonly deletion: DeletionDialect;
  orm(): Promise<OrmDialect>;
  /** A relative path in the URL starts from `root`. */
  open(url: string, root: string, options: EngineOptions): Promise<Engine>;
  /** What in a URL is passed over, and so may be a mistake. */
  urlProblems(url: string): string[];
  /** The fix for a failure to connect to a server that did answer. */
  connectionAdvice(error: unknown): string | undefined;
  /** The rights to these tables, and to mindoff's own, that serving needs and the database does not give. */
  accessProblem(engine: Engine, tables: readonly string[]): Promise<AccessProblem | undefined>;
  /** Says so if these tables exist, but not where the URL leads. */
  misplacedTables(engine: Engine, url: string, tables: readonly string[]): Promise<string | undefined>;
  /** Undefined for an error that is not this database's, or that is a mistake in the SQL. */
  readFailure(error: Error): Failure | undefined;
  tokenize(sql: string): Token[];
  /** Whether it keeps this name for a column of its own. */
  reservesColumn(name: string): boolean;
  /** The database's clock, in milliseconds since 1970. */
  readonly nowMs: Sql;
  /** A bound value whose type the database cannot infer, as in a `values` list. The type is standard SQL's. */
  typed(value: unknown, type: string): Sql;
  /** One statement for any number of values, so that it is prepared once. */
  isAmong(column: Sql, values: readonly unknown[]): Sql;
  /** A field's stored value in the form that sorts and compares rightly. */
  comparable(field: OfKind, stored: Sql): Sql;
  /** The value to bind on the other side of `comparable`. */
  comparableValue(field: OfKind, value: unknown): unknown;
  /** These three look for the text itself, with no pattern in which `%` or `_` could mean anything. */
  contains(stored: Sql, text: string): Sql;
  startsWith(stored: Sql, text: string): Sql;
  containsInAnyCase(stored: Sql, text: string): Sql;
  /** Stored text as `foldCase` gives it, at least in the characters that the folded text `wanted` has. */
  foldCase(stored: Sql, wanted: string): Sql;
  /** Text as a caseless index holds it. */
  caselessKey(text: Sql): Sql;
  /** Whether a column's text has one of these keys, asked so that its caseless index can answer. */
  hasCaselessKey(index: string, stored: Sql, keys: readonly Sql[]): Sql;
  /** A part of a date, or of a datetime in UTC, as a number. */
  datePart(field: OfKind, stored: Sql, part: DatePart): Sql;
  /** Ends a select, and holds its rows until the transaction ends. */
  lockRows(lock?: RowLock): Sql;
  /** A statement that waits until no other transaction holds this name, and holds it until this one ends. */
  lockName(name: string): Sql;
  /** A statement that, for the rest of the transaction, has foreign keys checked at the commit. */
  readonly deferForeignKeys: Sql;
  /** A select that gives a row if the table exists. */
  findTable(table: string): Sql;
  /** A select that gives a row if the table has a trigger that mindoff did not make. */
  findTriggers(table: string): Sql;
  /** A statement that moves a table's count of ids past `highest`. Undefined where inserts do that by themselves. */
  advanceIds(table: string, highest: Sql): Sql | undefined;
  /** For tests' tables: runs statements on a lent connection, checking no foreign key in between. */
  runScript(native: unknown, statements: readonly string[]): Promise<void>;
  dropTables(tables: readonly string[]): string[];
  /** The ids of the `counted` tables start again from 1. */
  emptyTables(tables: readonly string[], counted: readonly string[]): string[];
}
/** What a project has added through MikroORM itself, which plain SQL would pass by. */
declare class OrmAdditions {
  #private;
  /** Some entity manager has been given a filter. */
  hasFilters: boolean;
  constructor(orm: MikroORM);
  mayAffect({ model }: ModelDescription): boolean;
}
interface StorageEntry {
  key: string;
  size: number;
  modified: Date;
}
/** From `start` up to but not including `end`. */
interface ByteRange {
  start: number;
  end: number;
}
interface WriteOptions {
  /** Others wait for the writer's transaction, so the storage gives up sooner. */
  isInTransaction?: boolean;
}
/** Where the bytes of file fields are kept. */
interface Storage {
  /** For messages. It holds no credentials. */
  readonly location: string;
  write(key: string, bytes: Blob, type: string, options?: WriteOptions): Promise<void>;
  /** Undefined when the file is missing. */
  read(key: string, range?: ByteRange): Promise<Blob | ReadableStream<Uint8Array> | undefined>;
  /** Does nothing when the file is missing. */
  remove(key: string): Promise<void>;
  /** Only files that are named as mindoff names them. */
  list(): AsyncIterable<StorageEntry>;
  /** Rejects when a file could not be stored now. */
  probe?(): Promise<void>;
}
/** An open database. Whatever is called inside `transaction` joins it, through any entity manager. */
interface Database {
  readonly dialect: Dialect;
  /** Everything in which this kind of database differs from the other. */
  readonly adapter: DialectAdapter;
  readonly orm: MikroORM;
  readonly ormDialect: OrmDialect;
  readonly ormAdditions: OrmAdditions;
  /** Makes decimals compare and sort as numbers in SQL that a user wrote. */
  readonly withNumericDecimals: Rewrite;
  readonly models: readonly ModelDescription[];
  readonly storage: Storage;
  readonly strict: Strictness;
  readonly transactions: Transactions;
  /** Undefined on SQLite. */
  readonly pool: Pool | undefined;
  /** The statements run so far, not counting those that begin and end transactions. */
  readonly queryCount: number;
  /** A new entity manager, with an empty identity map. */
  fork(): EntityManager;
  /** Connections apart from the pool, for work that must not wait for it. The caller closes them. */
  openEngine(options: EngineOptions): Promise<Engine>;
  /** Rejects when the database cannot be reached. */
  ping(): Promise<void>;
  /** Whether a table has triggers that mindoff did not make. It is asked outside any transaction, and not counted. */
  hasTriggers(table: string): Promise<boolean>;
  /** Whether it takes writes, or why not. Rejects when it cannot be reached. */
  health(): Promise<"ok" | WriteObstacle>;
  isBehindPooler(): Promise<boolean>;
  /** Rejects, naming the fix, if the database cannot be reached or the URL leads past the project's tables. */
  checkConnection(): Promise<void>;
  /** Names the rights that serving needs and the role lacks. */
  checkRights(): Promise<void>;
  close(): Promise<void>;
  /** Runs one statement with its `?` placeholders bound, and gives its rows. */
  query<Result = Record<string, unknown>>(sql: string | Sql, params?: readonly unknown[]): Promise<Result[]>;
  /** Like `query`, but gives the number of rows changed. */
  execute(sql: string | Sql, params?: readonly unknown[]): Promise<number>;
  /** Calls the listener with each statement, until the returned function is called. */
  onQuery(listener: (sql: string) => void): () => void;
  transaction<Result>(work: () => Result | Promise<Result>): Promise<Result>;
  /** Runs `work` outside the current transaction. Timers and runners start this way. */
  detached<Result>(work: () => Result): Result;
  /** For the rest of the transaction, checks foreign keys at the commit and not after each statement. */
  deferForeignKeys(): Promise<void>;
  /** Lends the connection, without opening a transaction. Integers come back as bigints. */
  withSqlite<Result>(work: (handle: Database$1) => Result | Promise<Result>): Promise<Result>;
  withPostgres<Result>(work: (client: PoolClient) => Result | Promise<Result>): Promise<Result>;
  /** Makes tables straight from the models, for tests. Projects use migrations. */
  createTables(models?: readonly AnyModel[]): Promise<void>;
  dropTables(models?: readonly AnyModel[]): Promise<void>;
  /** Empties every model's table, and starts int ids again from 1. */
  clear(): Promise<void>;
}
declare const METHODS: readonly ["get", "post", "put", "patch", "delete"];
export type Method = (typeof METHODS)[number];
declare const UNIT_SECONDS: {
  s: number;
  m: number;
  h: number;
  d: number;
};
/** Calls per second, minute, hour or day, as in `"30/m"`. */
type Rate = `${number}/${keyof typeof UNIT_SECONDS}`;
interface ParsedRate {
  limit: number;
  seconds: number;
}
/** From the narrowest to the widest, which is the order in which look-alike URLs are tried. */
declare const CONVERTERS: {
  readonly int: {
    readonly expected: "a whole number";
    readonly read: (text: string) => number | undefined;
  };
  readonly uuid: {
    readonly expected: "a UUID";
    readonly read: (text: string) => string | undefined;
  };
  readonly slug: {
    readonly expected: "a slug of letters, digits, - and _";
    readonly read: (text: string) => string | undefined;
  };
  readonly str: {
    readonly expected: "text without control characters";
    readonly read: (text: string) => string | undefined;
  };
};
type ParamKind = keyof typeof CONVERTERS;
interface UrlParam {
  name: string;
  kind: ParamKind;
}
interface UrlPattern {
  segments: readonly (string | UrlParam)[];
  params: readonly UrlParam[];
}
type SegmentParams<Segment> = Segment extends `<int:${infer Name}>` ? { [Key in Name]: number; } : Segment extends `<${string}:${infer Name}>` | `:${infer Name}` ? { [Key in Name]: string; } : unknown;
type PathParams<Path> = Path extends `${infer Head}/${infer Rest}` ? SegmentParams<Head> & PathParams<Rest> : SegmentParams<Path>;
type EachPattern<Path> = Path extends string ? { [Key in keyof PathParams<Path>]: PathParams<Path>[Key]; } : never;
type WithOthersAbsent<Each, Keys extends PropertyKey> = Each extends unknown ? Each & { [Key in Exclude<Keys, keyof Each>]?: undefined; } : never;
type KeysOfEach<Each> = Each extends unknown ? keyof Each : never;
/** The parameters of whichever of these patterns matched. */
type UrlParams<Urls extends readonly string[]> = string extends Urls[number] ? Record<string, string | number> : [Urls[number]] extends [never] ? Record<never, never> : WithOthersAbsent<EachPattern<Urls[number]>, KeysOfEach<EachPattern<Urls[number]>>>;
/** A username as it is stored, and as logging in looks it up. */
declare function parseUsername(text: string): string | Invalid;
/**
 * `auth/User`. Point to it with `field.fk(() => UserModel)`, and extend it with `field.one`.
 * Make users with `createUser`, which hashes the password.
 */
export declare const UserModel: NoInfer<Model<RowOf<"auth/User", {
  username: {
    kind: "string";
    settings: FieldSettings;
    values?: readonly string[];
    target?: Target$2;
    "~types"?: {
      value: string;
      null: false;
      defaulted: false;
    };
    refine: typeof parseUsername;
    uniqueInAnyCase: true;
  };
  email: NoInfer<FieldSpec<"email", string, true, false>>;
  /** An argon2id hash, or null for a user who cannot log in with a password. */
  password: NoInfer<FieldSpec<"string", string, true, false>>;
  is_staff: NoInfer<FieldSpec<"boolean", boolean, false, true>>;
  is_active: NoInfer<FieldSpec<"boolean", boolean, false, true>>;
}, "uuid", false, true>>>;
type User$1 = Row$1<typeof UserModel>;
/** What is known of a request before its body is read. */
interface RequestContext<Params = Record<string, string | number>, Caller = User$1 | null> {
  readonly params: Params;
  /** By lower-case name. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly user: Caller;
  /** What the authentication scheme says of the credentials; null when anonymous, and in a worker. */
  readonly auth: unknown;
  readonly request: Request;
  /** This request's own EntityManager, made on first use. */
  readonly em: EntityManager;
}
/** What `run` receives. */
export interface RunContext<Payload = unknown, Query = unknown, Params = Record<string, string | number>, Caller = User$1 | null, Step extends string = string, Row = unknown> extends RequestContext<Params, Caller> {
  readonly payload: Payload;
  readonly query: Query;
  /** The uploads of a multipart body, by field name. */
  readonly files: Readonly<Record<string, File | undefined>>;
  /** The body as it was sent, to check a webhook's signature. Empty in a worker. */
  readonly rawBody: Uint8Array;
  /** The row that the API's `object` option loaded. */
  readonly object: Row;
  /** Aborts when the caller goes away, or when the job is cancelled. */
  readonly signal: AbortSignal;
  /** Reports a step of a queued job, and does nothing in direct mode. */
  readonly progress: (step: Step) => Promise<void>;
}
export interface PermissionContext extends RequestContext {
  readonly method: Method;
}
/** A MikroORM where clause. */
type RowFilter = Record<string, unknown>;
/** Only `true` allows. A check that is left out allows too. */
interface PermissionChecks<Row = Record<string, unknown>, Payload = Record<string, unknown>> {
  /** The description of the 403. Default: that of PERMISSION_DENIED in responses.csv. */
  message?: string;
  /** Runs before the body is read. */
  request?(context: PermissionContext): Awaitable<boolean>;
  /** Runs on the validated payload, for calls that have one. */
  payload?(context: PermissionContext & {
    readonly payload: Payload;
  }): Awaitable<boolean>;
  /** Runs on each row that the call reads or changes. */
  object?(context: PermissionContext & {
    readonly object: Row;
  }): Awaitable<boolean>;
  /** The rows that a list shows. Without `object` it judges single rows too: one that it leaves out is a 404. */
  filter?(context: PermissionContext): Awaitable<RowFilter>;
}
/** Where on a resource a permission stands. */
interface ModelPlace {
  /** The model, as in `blog/Post`. */
  label: string;
  isOnRow: boolean;
}
/** Checks as a rule holds them. A permission of mindoff's own may leave it to a resource to complete them. */
interface RuleChecks extends PermissionChecks<never, never> {
  atResource?(place: ModelPlace): PermissionChecks<never, never>;
}
type PermissionRule = {
  kind: "checks";
  checks: RuleChecks;
} | {
  kind: "and" | "or";
  rules: readonly PermissionRule[];
} | {
  kind: "not";
  rule: PermissionRule;
} | {
  kind: "method";
  rules: Partial<Record<Method, PermissionRule>>;
  otherwise: PermissionRule;
};
export interface Permission<NeedsUser extends boolean = boolean> {
  /** True when it never allows an anonymous caller, so `run` gets a `user` that is not null. */
  readonly needsUser: NeedsUser;
  readonly rule: PermissionRule;
}
/**
 * Declares a permission of your own.
 *
 * @example
 * export const canPublish = definePermission({
 *   message: "Only staff may publish.",
 *   payload: ({ user, payload }) => payload.is_published !== true || user?.is_staff === true,
 * });
 */
export declare function definePermission<Row = Record<string, unknown>, Payload = Record<string, unknown>>(checks: PermissionChecks<Row, Payload>): Permission<false>;
type Permissions = readonly [Permission, ...Permission[]];
/** Allows what all of them allow, as a list does. Use it inside `or`. */
export declare function and<const Parts extends Permissions>(...parts: Parts): Permission<true extends Parts[number]["needsUser"] ? true : false>;
/**
 * Allows a call when one of them allows it whole: request, payload and object.
 *
 * @example
 * permissions: [or(isAdmin, isOwner("author"))]
 */
export declare function or<const Parts extends Permissions>(...parts: Parts): Permission<false extends Parts[number]["needsUser"] ? false : true>;
/** Allows the calls that the permission refuses, anonymous ones included. */
export declare function not(permission: Permission): Permission<false>;
/**
 * Picks the permissions by the API's method.
 *
 * @example
 * permissions: [perMethod({ get: [allowAny], delete: [isAdmin], default: [isAuthenticated] })]
 */
export declare function perMethod(lists: { [Key in Method]?: readonly Permission[]; } & {
  default: readonly Permission[];
}): Permission<false>;
/** An ArkType type. */
interface Schema {
  (data: unknown): unknown;
  readonly infer: unknown;
  readonly inferIn: unknown;
}
/** Checks one input of an API against its schema, and strips the keys that the schema does not ask for. */
declare class InputCheck {
  #private;
  constructor(schema: Schema, { partial, code }: {
    partial: boolean;
    code: string;
  });
  /** What is accepted, as JSON Schema. */
  get shape(): JsonSchema;
  /** Without a place for one, a body need not be searched for numbers that would round. */
  get keepsLongNumbers(): boolean;
  parse(given: unknown, valueCount?: number): unknown;
}
declare const SLOT: unique symbol;
/** Stands for a value that differs by route. The client's types put the route's own in its place. */
interface Slot<Name extends "data" | "item"> {
  readonly [SLOT]: Name;
}
type WithoutSlot<Body> = Omit<Body, typeof SLOT>;
/** What an envelope function gives. */
interface Shaped {
  /** Sent as JSON. Default: no body. */
  body?: unknown;
  /** 2xx for a success, and 4xx or 5xx for a failure. Default: the `status` that the function received. */
  status?: number;
  /** Laid over the response's other headers. Default: none. */
  headers?: Record<string, string>;
}
interface Answer$1 {
  /** The response code, such as `CREATED`. */
  code: string;
  /** The HTTP status that would be sent. */
  status: number;
  title: string;
  description: string;
}
interface SuccessContext extends Answer$1 {
  /** What `run` gave. Undefined with the status 204. */
  data: Slot<"data"> & Record<string, unknown>;
}
interface PageContext extends Answer$1 {
  items: (Slot<"item"> & Record<string, unknown>)[];
  /** The rows of all pages together. */
  total: number;
  /** Null unless the page was reached by its number. */
  page: number | null;
  page_size: number;
  /** Null on the last page, and in a list that has no cursors. */
  next_cursor: string | null;
  /** The same as `page_size`. */
  limit: number;
  /** The rows before this page. Null if it was reached by its cursor. */
  offset: number | null;
}
interface FailureContext extends Answer$1 {
  /** The field errors, or an empty list. */
  errors: FieldError[];
  /** All of the failure's data, such as `retry_after`, or `request_id` in a 5xx. */
  data: unknown;
}
/** Functions that give the JSON bodies of a contract of your own. */
export interface Shapers {
  /** Default: the data itself. */
  success?(context: SuccessContext): Shaped;
  /** For a page of a list. Default: as `success`. */
  page?(context: PageContext): Shaped;
  /** Default: RFC 9457 problem details. */
  failure?(context: FailureContext): Shaped;
}
/** `true` is mindoff's envelope, and `false` bare JSON. */
type EnvelopeOption = boolean | Shapers;
/** The type of an `envelope` option; undefined if it was left out, which leaves that type wide. */
type Chosen<Option> = boolean extends Option ? undefined : NonNullable<Option>;
type RouteVersions = { readonly [Version in `v${number}`]?: Api | ApiGroup; };
export type AppRoutes = Readonly<Record<string, RouteVersions>>;
/** What `defineJob` gives, by name. The queue knows the rest of their type. */
type AppJobs = Readonly<Record<string, {
  readonly kind: "job";
}>>;
export interface App<Name extends string = string, Routes extends AppRoutes = AppRoutes, Envelope = EnvelopeOption> {
  readonly name: Name;
  readonly models: readonly AnyModel[];
  readonly routes: Routes;
  readonly jobs?: AppJobs;
  readonly prefix?: string;
  readonly envelope?: Envelope;
}
/**
 * Declares an app: a name, its models, and its APIs and resources by route key and version.
 *
 * @example
 * export default defineApp({
 *   name: "orders",
 *   models: [OrderModel],
 *   routes: { create_order: { v1: createOrder, v2: createOrderV2 } },
 * });
 */
export declare function defineApp<const Name extends string, Routes extends AppRoutes = Record<never, never>, Envelope extends EnvelopeOption = EnvelopeOption>(options: {
  /** In snake_case. It starts its routes' names, as in `orders__create_order`. */
  name: Name;
  /** The models that get tables and migrations. Default: none. */
  models?: readonly AnyModel[];
  /** Each route key's versions, as in `{ create_order: { v1: createOrder } }`. Default: none. */
  routes?: Routes;
  /** Its jobs by name, as in `{ send_digest: sendDigestJob }`. Default: none. */
  jobs?: AppJobs;
  /** What its URLs start with. `<N>` stands for the version, as in "/api/v<N>". Default: "/v<N>/<name>". */
  prefix?: string;
  /** `false` sends bare JSON, and functions shape it. Default: the project's. */
  envelope?: Envelope;
}): App<Name, NoInfer<Routes>, NoInfer<Envelope>>;
/** A route's types, with the `envelope` of its app and of its project where either has one. */
type Within<Types, Envelopes> = Envelopes extends [undefined, undefined] ? Types : Types & {
  outerEnvelopes: Envelopes;
};
type ProjectEnvelopeOf<AnApp> = AnApp extends {
  "~projectEnvelope": infer Envelope;
} ? Envelope : undefined;
type AppEnvelopeOf<AnApp> = AnApp extends {
  envelope?: infer Envelope;
} ? Chosen<Envelope> : undefined;
type VersionEntries<Name extends string, Versions, Envelopes> = { [Key in keyof Versions]: Key extends `v${infer Version extends number}` ? Versions[Key] extends Api<infer Types> ? {
  name: Name;
  version: Version;
  types: Within<Types, Envelopes>;
} : Versions[Key] extends ApiGroup<infer Actions> ? { [Action in keyof Actions & string]: {
  name: `${Name}__${Action}`;
  version: Version;
  types: Within<Actions[Action], Envelopes>;
}; }[keyof Actions & string] : never : never; }[keyof Versions];
/** One `{ name, version, types }` for each version of each route of these apps. */
type RouteEntries<Apps> = Apps extends App<infer Name, infer Routes> ? { [Key in keyof Routes & string]: VersionEntries<`${Name}__${Key}`, Routes[Key], [AppEnvelopeOf<Apps>, ProjectEnvelopeOf<Apps>]>; }[keyof Routes & string] : never;
interface RouteEntry {
  name: string;
  version: number;
  types: ApiTypes;
}
declare const LOG_LEVELS: readonly ["debug", "info", "warn", "error", "silent"];
type LogLevel = (typeof LOG_LEVELS)[number];
type LogFields = Record<string, unknown>;
interface RequestRecord {
  request_id: string;
  method: string;
  path: string;
  route: string | null;
  status: number;
  duration_ms: number;
  user_id: string | null;
  address: string;
}
interface LoggerOptions {
  /** LOG_LEVEL overrides it. Default: "info", and "error" in tests. */
  level: LogLevel;
  /** Default: "json" in production, else "pretty". */
  format: "json" | "pretty";
  /** One line for each request. Default: true. */
  requests: boolean;
}
/** Writes one JSON object a line to standard output, or readable lines. Secrets are left out. */
declare class Logger {
  #private;
  readonly logsRequests: boolean;
  constructor(options: LoggerOptions);
  debug(message: string, fields?: LogFields): void;
  info(message: string, fields?: LogFields): void;
  warn(message: string, fields?: LogFields): void;
  /** Pass what was thrown as the field `error`. */
  error(message: string, fields?: LogFields): void;
  request(record: RequestRecord): void;
  flush(): void;
}
type RunMode = "development" | "test" | "production";
interface Environment {
  port: number;
  host: string;
  /** Without a trailing slash. */
  publicUrl: string | undefined;
  databaseUrl: string;
  redisUrl: string | undefined;
  storageUrl: string;
  /** Checked only in a project that sends mail, since another may have its own use for the name. */
  mailUrl: string | undefined;
  logLevel: LogLevel | undefined;
}
/** A change to mindoff's own tables. Once released it is never edited; a later change is a new one. */
interface BuiltinMigration {
  name: string;
  sqlite: readonly string[];
  postgresql: readonly string[];
}
/** What a kit keeps in the database. `Host` is the runtime that the kit is part of. */
interface KitSchema<Host> {
  name: string;
  models?: readonly AnyModel[];
  migrations?: readonly BuiltinMigration[];
  /** Tables whose rows mean nothing in another database, such as locks. A dump leaves them out. */
  localTables?: readonly string[];
  /**
   * Set-up that is not fixed SQL, such as a library's own schema. Every `migrate` calls it last, and several
   * may at once. It gives the name of what it made, or undefined when there was nothing to do.
   */
  setUp?(host: Host): Awaitable<string | undefined>;
}
interface BuiltinRoute {
  /** `auth` is served under /v1/auth/, `mindoff` under /mindoff/. */
  app: "auth" | "mindoff";
  /** The route's name is `<app>__<key>`. */
  key: string;
  api: Api;
}
interface StartOptions {
  /** Whether this process runs queued jobs. */
  worker: boolean;
}
interface Health {
  /** False makes the health route answer 503. */
  healthy: boolean;
  details: Record<string, unknown>;
}
/** How a kit joins a Runtime. Every part is optional. */
interface Kit extends KitSchema<Runtime> {
  routes?(runtime: Runtime): readonly BuiltinRoute[];
  /** Its own jobs, each named `mindoff/<key>`. Any job starts the queue, so a kit that is not used gives none. */
  jobs?(runtime: Runtime): AppJobs;
  /** Mistakes in the project, to report with all the others. The routes are built by then. */
  check?(runtime: Runtime): readonly string[];
  /** What is allowed but most likely a mistake. */
  warnings?(runtime: Runtime): readonly string[];
  /** As soon as the database is open, for a command too. Its tables may not exist yet. */
  open?(runtime: Runtime): void;
  /** In a server, a worker or a test run, once the schema is ready. Commands do not start kits. */
  start?(runtime: Runtime, options: StartOptions): Awaitable<void>;
  /** Reported under the kit's name. */
  health?(runtime: Runtime): Awaitable<Health | undefined>;
  /** Between two tests. */
  reset?(runtime: Runtime): Awaitable<void>;
  /** On shutdown, while requests finish. It has `settings.shutdownSeconds`. */
  drain?(runtime: Runtime): Awaitable<void>;
  /** Last, just before the database closes. It is called even if `start` never was. */
  close?(runtime: Runtime): Awaitable<void>;
}
interface Usage {
  /** Calls in this window, this one included. */
  used: number;
  msLeft: number;
}
/** What the pipeline needs of the limits kit. */
interface CallCounter {
  /** Adds to a key's count. A negative amount takes back calls that turned out not to count. */
  count(key: string, rate: ParsedRate, amount?: number): Awaitable<Usage>;
}
/** The proxies whose X-Forwarded headers are believed. */
declare class TrustedProxies {
  #private;
  readonly standInForUnknownPeer: () => string;
  constructor(ranges: readonly string[], standInForUnknownPeer: () => string);
  get isEmpty(): boolean;
  includes(peer: string): boolean;
  /** The nearest address that is not a trusted proxy. Anything left of it is the caller's own claim. */
  callerBehind(peer: string, headers: Headers): string;
}
export type EnvelopeStatus = "ok" | "fail" | "exception";
type Category = "success" | "info" | "warning" | "danger";
interface EnvelopeMessage {
  code: string;
  title: string;
  description: string;
  category: Category;
}
/** The body of every JSON response. */
interface Envelope$1<Data = unknown, Status extends EnvelopeStatus = EnvelopeStatus> {
  status: Status;
  message: EnvelopeMessage;
  data: Data;
}
interface CodeEntry {
  httpStatus: number;
  message: EnvelopeMessage;
  opening: string;
}
/** The built-in response codes, with a project's own laid over them. */
declare class Catalog {
  readonly entries: Map<string, CodeEntry>;
  constructor();
  set(code: string, httpStatus: number, title: string, description: string): void;
  get(code: string): CodeEntry;
}
declare const BUILT_IN_CODES: {
  readonly SUCCESS: readonly [200, "Success", "The request succeeded."];
  readonly UPDATED: readonly [200, "Updated", "The changes were saved."];
  readonly DELETED: readonly [200, "Deleted", "The record was deleted."];
  readonly CREATED: readonly [201, "Created", "The record was created."];
  readonly QUEUED: readonly [202, "Queued", "The request was accepted and will run in the background."];
  readonly QUEUE_TASK_PENDING: readonly [202, "Pending", "The job is waiting for a worker."];
  readonly QUEUE_TASK_RUNNING: readonly [202, "Running", "The job is running."];
  readonly VALIDATION_ERR: readonly [400, "Validation failed", "Some values are not valid."];
  readonly INVALID_PAYLOAD: readonly [400, "Invalid payload", "The request body is not valid."];
  readonly PAYLOAD_NOT_ALLOWED: readonly [400, "Payload not allowed", "This API takes no request body."];
  readonly NOT_AUTHENTICATED: readonly [401, "Not authenticated", "Log in to use this API."];
  readonly AUTHENTICATION_FAILED: readonly [401, "Authentication failed", "The credentials are wrong or have expired."];
  readonly PERMISSION_DENIED: readonly [403, "Permission denied", "You are not allowed to do this."];
  readonly NOT_FOUND: readonly [404, "Not found", "There is nothing at this address."];
  readonly INVALID_API_VERSION: readonly [404, "Unknown version", "This API does not have that version."];
  readonly QUEUE_TASK_NOT_FOUND: readonly [404, "Job not found", "There is no such job."];
  readonly INVALID_METHOD: readonly [405, "Method not allowed", "This address does not take that method."];
  readonly CONFLICT: readonly [409, "Conflict", "A record with the same value already exists."];
  readonly PROTECTED: readonly [409, "Protected", "Other records still refer to this one."];
  readonly QUEUE_TASK_CANCELLED: readonly [409, "Cancelled", "The job was cancelled."];
  readonly QUEUE_TASK_NOT_CANCELLABLE: readonly [409, "Cannot cancel", "The job has already ended."];
  readonly QUEUE_TASK_NOT_RETRIABLE: readonly [409, "Cannot retry", "Only a failed or cancelled job can be retried."];
  readonly PAYLOAD_TOO_LARGE: readonly [413, "Payload too large", "The request body is too large."];
  readonly UNSUPPORTED_MEDIA_TYPE: readonly [415, "Unsupported media type", "The request body has an unsupported type."];
  readonly RATE_LIMITED: readonly [429, "Too many requests", "The rate limit was reached. Try again later."];
  readonly UNEXPECTED_ERR: readonly [500, "Unexpected error", "Something went wrong on the server."];
  readonly QUEUE_TASK_FAILED: readonly [500, "Job failed", "The job failed."];
  readonly SERVICE_UNAVAILABLE: readonly [503, "Service unavailable", "The service is unavailable. Try again shortly."];
  readonly QUEUE_SERVICE_UNAVAILABLE: readonly [503, "Queue unavailable", "The queue is unavailable. Try again shortly."];
};
type BuiltInCode = keyof typeof BUILT_IN_CODES;
type FailureCode = { [Code in BuiltInCode]: (typeof BUILT_IN_CODES)[Code][0] extends 200 | 201 | 202 ? never : Code; }[BuiltInCode];
/** A built-in code, or one of the project's own from config/responses.csv. */
export type ResponseCode = BuiltInCode | (string & {});
interface JsonOptions {
  /** Default: the description that the code has in responses.csv. */
  message?: string | undefined;
  /** Default: the category that the code has in responses.csv. */
  category?: Category | undefined;
  /** Laid over the project's default headers. */
  headers?: Record<string, string> | undefined;
}
interface ContentOptions {
  /** Default: 200. */
  status?: number;
  /** Laid over the project's default headers. */
  headers?: Record<string, string>;
}
interface FileOptions extends ContentOptions {
  /** The name that the browser saves it under. By default, the file's own. */
  name?: string;
  /** The media type. Default: the source's own, or else by the name's extension. */
  type?: string;
  /** Show it in the browser and do not download it. Scripts in it still never run. Default: false. */
  inline?: boolean;
  /** Confines a path to this folder of the project. Set it whenever the caller chooses the path. Default: none. */
  root?: string;
}
interface RedirectOptions {
  /** Default: 302. */
  status?: 301 | 302 | 303 | 307 | 308;
  /** Laid over the project's default headers. */
  headers?: Record<string, string>;
}
type FileSource = string | Blob | Uint8Array | ReadableStream<Uint8Array>;
type Content = {
  kind: "text";
  text: string;
  options: ContentOptions;
} | {
  kind: "html";
  template: string;
  values: object;
  options: ContentOptions;
} | {
  kind: "file";
  source: FileSource;
  options: FileOptions;
} | {
  kind: "redirect";
  location: string;
  options: RedirectOptions;
};
/** What `respond.json` returns. The pipeline turns it into the envelope. */
export declare class JsonReply<Data = unknown, Code extends string = string> {
  readonly kind = "json";
  readonly code: Code;
  readonly data: Data;
  readonly options: JsonOptions | undefined;
  constructor(code: Code, data: Data, options?: JsonOptions);
}
/** What the other `respond` functions return. */
export declare class ContentReply {
  readonly kind = "content";
  readonly content: Content;
  constructor(content: Content);
}
declare function json<Code extends ResponseCode>(code: Code): JsonReply<undefined, Code>;
declare function json<Code extends ResponseCode, Data>(code: Code, data: Data, options?: JsonOptions): JsonReply<Data, Code>;
/**
 * Builds what `run` returns.
 *
 * @example
 * return respond.json("CREATED", { id: order.id });
 * return respond.html("receipt.html", { order });
 * return respond.file("exports/orders.csv", { name: "Orders.csv" });
 */
export declare const respond: {
  /** The envelope of a response code, with `data` in it. */
  json: typeof json;
  text(text: string, options?: ContentOptions): ContentReply;
  /** Renders an EJS template from templates/. `<%= value %>` escapes HTML. */
  html(template: string, values?: object, options?: ContentOptions): ContentReply;
  /** Streams a path, a Blob, bytes or a stream as a download. */
  file(source: FileSource, options?: FileOptions): ContentReply;
  redirect(location: string, options?: RedirectOptions): ContentReply;
};
/** A JSON answer before it takes a shape. */
interface PlainAnswer {
  status: number;
  message: EnvelopeMessage;
  data: unknown;
}
/** How one route writes its JSON, when not in the envelope. */
interface Contract {
  shapers: Shapers;
  isDelete: boolean;
  isList?: boolean;
}
interface TemplateSource {
  root: string;
  /** Off while developing, so that an edit shows at once. */
  cacheTemplates: boolean;
}
/** Turns what `run` returned into a Response that carries the project's default headers. */
declare class Renderer {
  #private;
  /** For the test kit, which reads codes and data whatever shape they are sent in. */
  onShape: ((requestId: string, answer: PlainAnswer) => void) | undefined;
  constructor(catalog: Catalog, templates: TemplateSource, defaultHeaders: Record<string, string>);
  render(result: unknown, requestId: string, contract?: Contract): Response | Promise<Response>;
  json({ code, data, options }: JsonReply, requestId: string, contract?: Contract): Response;
}
interface Candidate {
  endpoint: Endpoint;
  pattern: UrlPattern;
}
type ParamValues = Readonly<Record<string, string | number | bigint | undefined>>;
/** A project's endpoints, by name and by path. */
declare class RouteTable {
  #private;
  readonly endpoints: readonly Endpoint[];
  /** What may answer at each router path, narrowest parameters first. */
  readonly paths: Map<string, Candidate[]>;
  constructor(endpoints: readonly Endpoint[], problems: string[]);
  /** A route by name: the given version, or the latest. */
  get(name: string, version?: number): Endpoint;
  find(name: string, version: number | null): Endpoint | undefined;
  /** The versions in which a path, whatever its own version, is served; with a method, by that method. */
  versionsAt(path: string, method?: string): number[];
}
/**
 * Something that staff can do to the rows that they select in a list.
 *
 * @example
 * const publish: AdminAction<Post> = { run: ({ rows }) => rows.forEach((post) => (post.is_published = true)) };
 */
export interface AdminAction<Entity> {
  /** The text of its button. Default: its key, as words. */
  label?: string;
  /**
   * It runs in one transaction, which is flushed at its end. The rows come with their to-one relations loaded.
   * Text that it returns is shown. Required.
   */
  run(context: {
    rows: Entity[];
    em: EntityManager;
    user: User$1;
  }): Awaitable<unknown>;
}
interface ModelAdminOptions<Entity, Name extends string = keyof Entity & string> {
  /** The list's columns. The first links to the row. Default: the row's name, then its first short fields. */
  columns?: readonly Name[];
  /** The fields that the list offers filters for. Default: all. */
  filters?: readonly Name[];
  /** The text fields, and the foreign keys, that a search looks in. Default: all. */
  search?: readonly Name[];
  /** The field that the list is sorted by, with a `-` for descending. Default: "-id", the newest first. */
  ordering?: Name | `-${Name}`;
  /** Shown, and never changed here. A required one is still asked for when a row is added. Default: none. */
  readOnly?: readonly Name[];
  /** Leaves the model out of the admin site. Default: false. */
  hidden?: boolean;
  /** Actions on selected rows, for those who may change the model. Default: none. */
  actions?: Readonly<Record<string, AdminAction<Entity>>>;
}
interface ModelAdmin extends ModelAdminOptions<AnyRow, string> {
  model: AnyModel;
}
interface AdminSettings {
  /** A `defineAdmin` for each model that needs more than the defaults. Default: none. */
  models: readonly ModelAdmin[];
}
type AdminOption = boolean | Partial<AdminSettings>;
/**
 * Sets how the admin site shows one model. List it under `admin.models` in the settings.
 *
 * @example
 * defineConfig({ apps, admin: { models: [defineAdmin(PostModel, { columns: ["title", "author"] })] } });
 */
export declare function defineAdmin<Entity extends object>(model: Model<Entity>, options: NoInfer<ModelAdminOptions<Entity>>): ModelAdmin;
interface SettingsAddition$2 {
  /** Undefined when the site is off. */
  admin: AdminSettings | undefined;
}
/** One OpenID Connect provider. */
interface OpenIdProvider {
  /** As in "https://accounts.google.com". The rest is discovered from it. */
  issuer: string;
  /** From the provider, where the redirect URI is `<PUBLIC_URL>/v1/auth/oidc/<name>/callback/`. */
  clientId: string;
  /** Default: none, for a public client. */
  clientSecret?: string | undefined;
  /** Default: ["openid", "email", "profile"]. */
  scopes?: readonly string[];
  /** Gives a new user to whoever the provider knows and we do not. Default: as `auth.register`. */
  createUsers?: boolean;
  /** The page that a login ends on. Default: none, and it answers as `login/` does. */
  redirectTo?: string;
}
interface AuthSettingsAddition$1 {
  /** OpenID Connect providers, by the name in their URLs. Default: none. */
  oidc: Readonly<Record<string, OpenIdProvider>>;
}
/**
 * Applies a permission rule to one call. The whole rule is judged again as each fact becomes known,
 * so that `or` and `not` combine whole permissions. It stays synchronous while the checks do.
 */
declare class Judge {
  #private;
  constructor(rule: PermissionRule, context: PermissionContext);
  /** Throws a 401, 403 or 404 if what is known so far refuses the call, or this row. */
  enforce(object?: object): Awaitable<void>;
  /** For a row that no filter helped to find: a permission that has only a filter judges it by that. */
  enforceOnUnfiltered(object: object): Awaitable<void>;
  allows(object?: object): Promise<boolean>;
  /** The same judge, knowing a payload. */
  withPayload(payload: unknown): Judge;
  /** The rows that the caller may see, as a where clause. */
  filter(): Promise<RowFilter>;
}
interface ValidateOptions<Entity = AnyRow> {
  /** Nothing is required, as in a PATCH. Default: false. */
  partial?: boolean | undefined;
  /** The row that is being changed. What it already points to stays allowed. Default: none, for a new row. */
  row?: Entity | undefined;
  /** Fields that the caller's code sets, and the input may not. Default: none. */
  omit?: readonly string[] | undefined;
  /** Narrows a relation's choices further, to the rows that this user may see for example. Default: none. */
  scope?: ((field: RelationField) => Where | undefined | Promise<Where | undefined>) | undefined;
}
interface NaturalKeyOptions<Name extends string = string> {
  /** A unique field of the target, such as "label". Required. */
  by: Name;
  /** A value that no row has makes a new one, under the target's own rules and access. Default: false. */
  create?: boolean;
  /** Tidies the text that a write sends, before it is checked and looked up. Default: none. */
  clean?: (text: string) => string;
}
/** A relation that callers read and write by a unique field of its target, and not by id. */
interface NaturalKey {
  field: RelationField;
  by: Field;
  creates: boolean;
  clean(text: string): string;
  /** The relation as callers see it: as if `by` were the target's id. */
  outward: Field;
}
interface SerializeOptions {
  /** Where each file is downloaded. Default: the route of the model's resource. */
  fileUrl?: ModelDescription["fileUrl"];
  /** The caller that computed fields receive; null for nobody. Default: none, and a field that reads it throws. */
  user?: Caller$1 | undefined;
}
/** A file as a response shows it. `url` is null while no route serves the file. */
interface FileInfo {
  url: string | null;
  name: string;
  size: number;
  type: string;
}
type Flat$1<Shape> = { [Key in keyof Shape]: Shape[Key]; } & {};
type Rows<Item> = {
  getItems(check?: boolean): Item[];
};
type IdOf$1<Related> = Related extends {
  id: infer Id;
} ? Id : never;
/** A row's value with ids in place of related rows. */
type Checked$3<Value> = Value extends Rows<infer Item> ? IdOf$1<Item>[] : typeof PrimaryKeyProp extends keyof Value ? IdOf$1<Value> : Value;
type AsText<Value> = Value extends Date | bigint ? string : Value;
type Shown$2<Value> = Value extends StoredFile | File ? FileInfo : AsText<Checked$3<Value>>;
type Sent$3<Value> = Value extends StoredFile ? never : AsText<Checked$3<Value>>;
type NestedOutput<Value, Nesting> = Nesting extends (() => {
  "~output": infer InferredOutput;
}) ? Value extends null ? null : Value extends Rows<unknown> ? InferredOutput[] : InferredOutput : never;
type FieldName<Entity> = keyof Entity & string;
type RelatedRow<Value> = Value extends Rows<infer Item> ? Item : typeof PrimaryKeyProp extends keyof Value ? Value : never;
type PathsFrom<Name extends string, Row, Below extends string> = [Row] extends [never] ? Name : Name | `${Name}.${Below}`;
type SecondSteps<Entity> = { [Name in FieldName<Entity>]: PathsFrom<Name, RelatedRow<Entity[Name]>, string>; }[FieldName<Entity>];
/** What a computed field may need. Steps after the second are checked when the serializer is first used. */
type NeededPath<Entity> = { [Name in FieldName<Entity>]: PathsFrom<Name, RelatedRow<Entity[Name]>, SecondSteps<RelatedRow<Entity[Name]>>>; }[FieldName<Entity>];
type Camel<Name extends string> = Name extends `${infer Head}_${infer Tail}` ? Tail extends "" ? Name : `${Head}${Camel<Capitalize<Tail>>}` : Name;
/** How a serializer's keys differ from its fields' names. */
interface Spelling {
  keys: unknown;
  camelCase: boolean;
}
/** What callers call a field. */
type KeyOf<Name, By extends Spelling> = Name extends By["keys"][keyof By["keys"]] ? { [Key in keyof By["keys"]]: By["keys"][Key] extends Name ? Key : never; }[keyof By["keys"]] & string : Name extends string ? [By["camelCase"]] extends [true] ? Camel<Name> : Name : never;
/** The same values under their keys. */
type Keyed<Shape, By extends Spelling> = [keyof By["keys"], By["camelCase"]] extends [never, false] ? Shape : { [Name in keyof Shape as KeyOf<Name, By>]: Shape[Name]; };
/** A shape with some keys replaced or added. With none, it stays the very type that it was. */
type With<Shape, Others> = [keyof Others] extends [never] ? Shape : Flat$1<Omit<Shape, keyof Others> & Others>;
type ListName<Entity> = { [Name in FieldName<Entity>]: Entity[Name] extends Rows<unknown> ? Name : never; }[FieldName<Entity>];
type NaturalKeyName<Value> = FieldName<RelatedRow<Value>>;
type NaturalValue<Value, By> = Value extends Rows<infer Item> ? Item[By & keyof Item][] : Value extends null ? null : Value[By & keyof Value];
/** A shape whose relations hold natural keys in place of ids. */
type ByNaturalKey<Shape, Entity, Natural> = [keyof Natural] extends [never] ? Shape : { [Name in keyof Shape]: Name extends keyof Natural & keyof Entity ? NaturalValue<Entity[Name], Natural[Name] extends {
  by: infer By;
} ? By : Natural[Name]> : Shape[Name]; };
type ValueAt<Row, Path> = Path extends `${infer Name}.${infer Rest}` ? ValueAt<NonNullable<Row[Name & keyof Row]>, Rest> : Shown$2<Row[Path & keyof Row]>;
/** The counts and the keys through relations, under the names that `KeyOf` takes. */
type DerivedOutput<Entity, Keys, Counts> = { -readonly [Name in keyof Counts]: number; } & { [Path in Extract<Keys[keyof Keys], `${string}.${string}`>]: ValueAt<Entity, Path> | null; };
/** The foreign keys by which a child may point to this parent. */
type ParentNames$1<Child, Parent> = { [Name in FieldName<Child>]: NonNullable<Child[Name]> extends Parent ? Name : never; }[FieldName<Child>];
type NestedItem<Parent, Nesting> = Nesting extends (() => {
  "~row": infer Child;
  "~input": infer InferredSent;
  "~names": {
    spelling: infer By extends Spelling;
  };
}) ? (Omit<InferredSent, KeyOf<ParentNames$1<Child, Parent>, By>> & Partial<InferredSent>) | (Partial<InferredSent> & Record<KeyOf<"id", By>, IdOf$1<Child>>) : never;
/** What a caller sends for the reverse sides in `nestedWrites`. */
type NestedInput<Entity, Nested, Names> = { [Name in Names & keyof Nested & keyof Entity]?: Entity[Name] extends Rows<unknown> ? readonly NestedItem<Entity, Nested[Name]>[] : NestedItem<Entity, Nested[Name]> | null; };
type NestedValues<Nesting> = Nesting extends (() => {
  "~row": infer Child;
  "~names": {
    payload: infer InferredSent;
  };
}) ? Partial<InferredSent> & {
  id?: IdOf$1<Child>;
} : never;
/** The same as a resource's hooks and permissions see it. */
type NestedPayload<Entity, Nested, Names> = { [Name in Names & keyof Nested & keyof Entity]?: Entity[Name] extends Rows<unknown> ? NestedValues<Nested[Name]>[] : NestedValues<Nested[Name]> | null; };
/** A serializer's types that code works with, under field names and with ids for relations. */
interface NamedTypes$1 {
  spelling: Spelling;
  /** What `validate` gives. */
  values: unknown;
  /** What a resource's hooks and permissions receive. */
  payload: unknown;
}
type Output<Entity, Names extends keyof Entity, Computed, Nested> = { [Name in Names | keyof Computed]: Name extends keyof Computed ? Computed[Name] extends ((row: never) => infer Result) | {
  get(row: never, context: never): infer Result;
} ? Result : never : Name extends keyof Nested ? NestedOutput<Entity[Name & Names], Nested[Name]> : Shown$2<Entity[Name & Names]>; };
type Defaulted<Entity> = Entity extends {
  [OptionalProps]?: infer Names;
} ? Names : never;
type Automatic<Entity> = "created_at" | "updated_at" | "deleted_at" | ("id" & Defaulted<Entity>);
type OptionalNames$1<Entity, Names extends keyof Entity> = { [Name in Names]: null extends Entity[Name] ? Name : Name extends Defaulted<Entity> ? Name : never; }[Names];
type Inputs<Entity, Names extends keyof Entity, Shape extends Record<Names, unknown>> = Flat$1<Omit<Shape, OptionalNames$1<Entity, Names>> & Partial<Pick<Shape, OptionalNames$1<Entity, Names>>>>;
type ReverseLists<Entity, Names extends keyof Entity> = { [Name in Names]: Entity[Name] extends Rows<unknown> ? Exclude<Name, Defaulted<Entity>> : never; }[Names];
/** The listed fields that input may set. */
type Writable<Entity, Names extends keyof Entity, Fixed> = Exclude<Names, Fixed | Automatic<Entity> | ReverseLists<Entity, Names>>;
/** What a caller sends. */
type Input$1<Entity, Names extends keyof Entity> = Inputs<Entity, Names, { [Name in Names]: Sent$3<Entity[Name]>; }>;
/** The same once it is checked, ready for a row. */
type Values$2<Entity, Names extends keyof Entity> = Inputs<Entity, Names, { [Name in Names]: Checked$3<Entity[Name]>; }>;
type Data$1 = Record<string, unknown>;
interface SaveOptions<Entity> extends Omit<ValidateOptions<Entity>, "row"> {
  /** Values from your own code, such as the author. They win over the input. Default: none. */
  set?: EntityData<Entity> | undefined;
}
/** Turns rows into JSON values, and input into rows. A field that it does not list never leaves or enters. */
export declare class Serializer<Entity = AnyRow, Shown = Data$1, Sent = Data$1, Checked = Data$1, Named extends NamedTypes$1 = {
  spelling: Spelling;
  values: Checked;
  payload: Sent;
}> extends Shape {
  #private;
  /** These only carry types. */
  readonly "~row": Entity;
  readonly "~output": Shown;
  readonly "~input": Sent;
  readonly "~names": Named;
  /** For an API's `payload`. It applies the model's defaults. */
  get input(): Type<(input: Sent) => Out<Checked>>;
  /** The same with every key optional, and no defaults. */
  get partialInput(): Type<(input: Partial<Sent>) => Out<Partial<Checked>>>;
  /** What `serialize` needs loaded, for the `populate` option of `em.find`. */
  get populate(): never[];
  jsonSchema(form: "output" | "input" | "partial"): JsonSchema;
  /** It makes no query, so the relations that it shows must be loaded. */
  serialize(rows: readonly Entity[], options?: SerializeOptions): Shown[];
  serialize(row: Entity, options?: SerializeOptions): Shown;
  /** Loads the relations that it shows, then serializes. */
  load(rows: readonly Entity[], options?: SerializeOptions): Promise<Shown[]>;
  load(row: Entity, options?: SerializeOptions): Promise<Shown>;
  /** Throws every field error together, those of missing and forbidden targets included. */
  validate(em: EntityManager, input: unknown, options?: ValidateOptions<Entity>): Promise<Partial<Named["values"]>>;
  /** Sets validated values on a row, or on a new one. It does not flush. */
  apply(em: EntityManager, values: Partial<Named["values"]>, row?: Entity): Promise<Entity>;
  /** Validates the input and saves a new row. */
  create(em: EntityManager, input: unknown, options?: SaveOptions<Entity>): Promise<Entity>;
  /** Validates the input and saves the keys that it has. */
  update(em: EntityManager, row: Entity, input: unknown, options?: SaveOptions<Entity>): Promise<Entity>;
}
interface SerializerOptions<Names, Fixed, Hidden, Computed, Nested> {
  /** The model's fields and reverse sides, in the order of the output. Required. */
  fields: readonly Names[];
  /** Shown, and ignored in input. The id and timestamps always are. Default: only those. */
  readOnly?: readonly Fixed[];
  /** Accepted in input, and never shown. Default: none. */
  writeOnly?: readonly Hidden[];
  /**
   * Extra keys of the output: a function of the row's columns, or `{ needs, get }` for one that reads relations
   * or the caller. Default: none.
   */
  computed?: Computed;
  /** Shows a relation through another serializer, and not as ids. See `nestedWrites` for input. Default: none. */
  nested?: Nested;
}
interface ContractOptions<Keys, CamelCase, Counts, Natural, Written> {
  /**
   * Keys of your own, each for a field or for a read-only path through relations, as in
   * `{ text: "body", by: "author.username" }`. Default: each field's name.
   */
  keys?: Keys;
  /** Spells every key in camelCase, apart from those in `keys`. Default: false. */
  camelCase?: CamelCase;
  /** Extra keys that count the rows of a list, as in `{ comment_count: "comments" }`. Default: none. */
  counts?: Counts;
  /** Reads and writes a relation by a unique field of its target, as in `{ tags: "label" }`. Default: by id. */
  naturalKeys?: Natural & Record<string, string | NaturalKeyOptions>;
  /** The reverse sides in `nested` whose rows are written with this one. Default: none. */
  nestedWrites?: readonly Written[];
}
type SerializerOf<Entity, Names extends keyof Entity, Shown, By extends Spelling, Natural, Nested, Written> = Serializer<Entity, Keyed<Shown, By>, Keyed<With<ByNaturalKey<Input$1<Entity, Names>, Entity, Natural>, NestedInput<Entity, Nested, Written>>, By>, Keyed<With<ByNaturalKey<Values$2<Entity, Names>, Entity, Natural>, NestedInput<Entity, Nested, Written>>, By>, {
  spelling: By;
  values: Values$2<Entity, Names>;
  payload: With<Input$1<Entity, Names>, NestedPayload<Entity, Nested, Written>>;
}>;
/**
 * Lists the fields of a model that go out in responses and come in from requests.
 *
 * @example
 * export const PostSerializer = defineSerializer(PostModel, {
 *   fields: ["id", "title", "author", "created_at"],
 *   readOnly: ["author"],
 *   computed: {
 *     shout: (post) => post.title.toUpperCase(),
 *     by: { needs: ["author"], get: (post) => post.author.username },
 *   },
 * });
 */
export declare function defineSerializer<Entity extends object, const Names extends FieldName<Entity>, const Fixed extends Names = never, const Hidden extends Names = never, Computed$1 extends Record<string, Computed<Entity>> = Record<never, Computed<Entity>>, Nested extends { [Name in Names]?: CallableFunction; } = Record<never, never>, const Keys extends Record<string, Names | Extract<NeededPath<Entity>, `${string}.${string}`>> = Record<never, never>, const CamelCase extends boolean = false, const Counts extends Record<string, ListName<Entity>> = Record<never, never>, const Natural extends { [Name in Names]?: NaturalKeyName<Entity[Name]> | NaturalKeyOptions<NaturalKeyName<Entity[Name]>>; } = Record<never, never>, const Written extends Names = never>(model: Model<Entity>, options: SerializerOptions<Names, Fixed, Hidden, Computed$1 & Record<string, Computed<Entity, NeededPath<NoInfer<Entity>>>>, Nested> & ContractOptions<Keys, CamelCase, Counts, Natural, Written>): NoInfer<SerializerOf<Entity, Writable<Entity, Names, Fixed | Written>, With<ByNaturalKey<Output<Entity, Exclude<Names, Hidden>, Computed$1, Nested>, Entity, Natural>, DerivedOutput<Entity, Keys, Counts>>, {
  keys: Keys;
  camelCase: CamelCase;
}, Natural, Nested, Written>>;
/**
 * How many rows a deletion removes and changes, by model. Join rows count under `app/Model.field`, and the
 * rows of a table without a model under its name.
 *
 * @example
 * { total: 4, deleted: { "blog/Post": 1, "blog/Post.tags": 3 }, updated: { "blog/Link": 2 } }
 */
export interface DeleteResult {
  /** The sum of `deleted`. */
  total: number;
  /** The rows that are removed or hidden. */
  deleted: Record<string, number>;
  /** The rows that stay, and are pointed elsewhere. */
  updated: Record<string, number>;
}
/** One page of a list. */
export interface Page<Item> {
  items: Item[];
  /** Null for a page that was reached by its cursor. */
  page: number | null;
  page_size: number;
  total: number;
  /** Null on the last page. */
  next_cursor: string | null;
}
/** One page of a list with `pagination: "offset"`. */
export interface OffsetPage<Item> {
  items: Item[];
  limit: number;
  offset: number;
  total: number;
}
interface Lists<Item> {
  page: Page<Item>;
  offset: OffsetPage<Item>;
  none: Item[];
}
type Pagination = keyof Lists<unknown>;
interface PagingQueries {
  page: {
    page?: number | undefined;
    page_size?: number | undefined;
    cursor?: string | null | undefined;
  };
  offset: {
    limit?: number | undefined;
    offset?: number | undefined;
  };
  none: unknown;
}
type Text = string | readonly string[];
type Operand<Value> = NonNullable<Value extends readonly (infer Id)[] ? Id : Value>;
type Filters<Shown> = { [Name in keyof Shown & string as Name | `${Name}__${OrderOperator | TextOperator | "ne"}`]?: Operand<Shown[Name]> | undefined; } & { [Name in keyof Shown & string as `${Name}__in`]?: string | readonly Operand<Shown[Name]>[] | undefined; } & { [Name in `${keyof Shown & string}__isnull`]?: boolean | undefined; } & { [Name in `${keyof Shown & string}__${DatePart$1}`]?: number | undefined; } & { [Name in `${keyof Shown & string}__date`]?: string | undefined; };
interface RowQuery {
  expand?: Text | undefined;
}
interface ListParameters extends RowQuery {
  ordering?: Text | undefined;
  search?: string | undefined;
}
type FirstStep<Path> = Path extends `${infer First}.${string}` ? First : Path;
type FieldFilters<Shown, Relations extends string> = Filters<Shown> & { [Name in FirstStep<Relations> | `${FirstStep<Relations>}__${string}`]?: unknown; };
type Scalar$2 = string | number | boolean;
type WithNamedFilters<Fields, Names extends string> = [Names] extends [never] ? Fields : { [Name in keyof Fields as Exclude<Name, Names>]: Fields[Name]; } & { [Name in Names]?: Scalar$2 | readonly Scalar$2[] | undefined; };
/** The parameters that choose rows and their order. */
type SelectionQuery<Of extends ResourceTypes> = ListParameters & WithNamedFilters<FieldFilters<Of["shown"], Of["relations"]>, Of["filters"]>;
/** What the types of a resource's actions follow from. */
interface ResourceTypes {
  row: unknown;
  /** The row under the keys that callers know. */
  keyedRow: unknown;
  shown: unknown;
  sent: unknown;
  lookup: string;
  relations: string;
  /** The parameters of its path. */
  parents: unknown;
  pagination: Pagination;
  filters: string;
  unwrap: string;
}
type Key$1<Of extends ResourceTypes> = Of["row"][Of["lookup"] & keyof Of["row"]] extends (infer Value) ? Value extends number ? number : Value extends null ? never : string : never;
type RowParams<Of extends ResourceTypes> = { [Name in Of["lookup"]]: Key$1<Of>; } & Of["parents"];
type FileNames<Sent> = { [Name in keyof Sent]-?: File extends Sent[Name] ? (unknown extends Sent[Name] ? never : Name) : never; }[keyof Sent];
/** Under `unwrap`. A file travels beside the key, since a form cannot nest. */
type Body$1<Of extends ResourceTypes, Sent> = [Of["unwrap"]] extends [never] ? Sent : { [Key in Of["unwrap"]]: Omit<Sent, FileNames<Sent>> & { [Name in FileNames<Sent>]?: Exclude<Sent[Name], File>; }; } & { [Name in FileNames<Sent>]?: File; };
/** A caller may send back the file that it was shown, which keeps it. */
type Resent<Sent> = { [Name in keyof Sent as Exclude<Name, "id">]: Sent[Name] | (File extends Sent[Name] ? FileInfo : never); };
interface ActionTypes<Verb extends Method, Params, Payload, Query, Result> {
  method: Verb;
  mode: "direct";
  urls: readonly string[];
  params: Params;
  payload: Payload;
  query: Query;
  result: Result;
}
/** Gives the client the names that `expand` and `ordering` may hold. */
interface QueryNames<Of extends ResourceTypes> {
  relations: Of["relations"];
  shown: Of["shown"];
}
/** Marks an action that takes `expand`, and gives the client the row to type it from. */
interface Expands<Of extends ResourceTypes> extends QueryNames<Of> {
  expands: Of["keyedRow"];
}
interface StandardActions<Of extends ResourceTypes> {
  list: ActionTypes<"get", Of["parents"], undefined, SelectionQuery<Of> & PagingQueries[Of["pagination"]], Lists<Of["shown"]>[Of["pagination"]]> & Expands<Of> & {
    isList: true;
  };
  create: ActionTypes<"post", Of["parents"], Body$1<Of, Of["sent"]>, RowQuery, Of["shown"]> & Expands<Of>;
  retrieve: ActionTypes<"get", RowParams<Of>, undefined, RowQuery, Of["shown"]> & Expands<Of>;
  update: ActionTypes<"put", RowParams<Of>, Body$1<Of, Resent<Of["sent"]>>, RowQuery, Of["shown"]> & Expands<Of>;
  partial_update: ActionTypes<"patch", RowParams<Of>, Body$1<Of, Partial<Resent<Of["sent"]>>>, RowQuery, Of["shown"]> & Expands<Of>;
  delete: ActionTypes<"delete", RowParams<Of>, undefined, undefined, DeleteResult>;
  delete_preview: ActionTypes<"get", RowParams<Of>, undefined, undefined, DeleteResult>;
  batch_delete: ActionTypes<"post", Of["parents"], {
    ids: readonly Key$1<Of>[];
  }, undefined, DeleteResult>;
  restore: ActionTypes<"post", RowParams<Of>, undefined, RowQuery, Of["shown"]> & Expands<Of>;
  download: ActionTypes<"get", RowParams<Of> & {
    field: string;
  }, undefined, undefined, never>;
}
type StandardAction = keyof StandardActions<ResourceTypes>;
/** The values of `bulk`. */
type TransferAction = "import" | "export";
interface DeletedRowActions<Of extends ResourceTypes> {
  list_deleted: StandardActions<Of>["list"];
  purge: StandardActions<Of>["delete"];
  purge_preview: StandardActions<Of>["delete_preview"];
}
type DeletedRowAction = keyof DeletedRowActions<ResourceTypes>;
/** The actions that each value of `deletedRows` adds. */
declare const DELETED_ROW_ACTIONS: {
  readonly list: readonly ["list_deleted"];
  readonly purge: readonly ["purge", "purge_preview"];
};
type DeletedRowUse = keyof typeof DELETED_ROW_ACTIONS;
type Target$1 = "row" | "collection";
interface CustomTypes {
  on: Target$1;
  method: Method;
  payload: unknown;
  query: unknown;
  returns: unknown;
  envelope: unknown;
}
interface ScopeOption {
  /** Refuses and undoes a run that leaves the row outside the caller's scope. Default: as the resource does. */
  scopeWrites?: boolean;
}
type ActionOptions = Omit<ApiOptions, "response"> & ScopeOption & {
  path?: string;
  response?: ApiOptions["response"] | "row";
};
interface CustomAction<Types extends CustomTypes = CustomTypes> {
  readonly on: Target$1;
  readonly model: AnyModel;
  readonly options: ActionOptions;
  /** Holds types only. */
  readonly "~types"?: Types;
}
type Received$1<S, Otherwise> = S extends Schema ? S["infer"] : Otherwise;
type Sent$2<S> = S extends Schema ? S["inferIn"] : undefined;
type Caller$3<Needed extends Permission> = [Extract<Needed, {
  needsUser: true;
}>] extends [never] ? User$1 | null : User$1;
interface Options<Verb, Payload, Query, Extra, Result, Needed extends Permission, Envelope> {
  /** Its text in the OpenAPI document. Default: none. */
  description?: string;
  /** Default: "post". */
  method?: Verb;
  /**
   * Under the row, or under the collection. Actions of different methods may share one.
   * Default: the action's name, after "-/" on the collection.
   */
  path?: string;
  /** Default: the resource's, with its rule that only the owner writes. Hidden rows stay hidden either way. */
  permissions?: readonly Needed[];
  /** The ArkType type of the body. Default: none, and no body is taken. */
  payload?: Payload;
  /** The ArkType type of the query string. Default: none, and each value is text. */
  query?: Query;
  /** The `data` of a successful response, for OpenAPI: a type, or "row" for a row action's own row. Default: left open. */
  response?: Schema | (Extra extends {
    row: unknown;
  } ? "row" : never);
  /** Null for none. Default: the resource's. */
  rateLimit?: Rate | null;
  /** In megabytes. Default: the resource's. */
  maxPayloadSize?: number;
  /** `false` sends bare JSON, and functions shape it. Default: the resource's. */
  envelope?: Envelope;
  /** Its result is the response's `data`. Rows in it are shown by their serializers. Required. */
  run(context: RunContext<Received$1<Payload, undefined>, Received$1<Query, Record<string, string | undefined>>, Record<string, string | number>, Caller$3<Needed>> & Extra): Awaitable<Result>;
}
type Declared<On extends Target$1, Verb extends Method, Payload, Query, Result, Envelope> = NoInfer<CustomAction<{
  on: On;
  method: Verb;
  payload: Sent$2<Payload>;
  query: Sent$2<Query>;
  returns: Result;
  envelope: Chosen<Envelope>;
}>>;
/** Another model's row is shown by a serializer whose type is not known here. */
type WithRowsShown<Value, Of extends ResourceTypes> = Value extends Of["row"] ? Of["shown"] : typeof PrimaryKeyProp extends keyof Value ? Pick<Value, "id" & keyof Value> & Record<string, unknown> : Value extends readonly unknown[] | Record<string, unknown> ? { [Key in keyof Value]: WithRowsShown<Value[Key], Of>; } : Value;
type Serialized<Result, Of extends ResourceTypes, Nothing> = Result extends JsonReply<infer Data> ? Serialized<Data, Of, Record<never, never>> : Result extends ContentReply | Response ? never : Result extends undefined | void ? Nothing : WithRowsShown<Result, Of>;
type CustomActionTypes<Action, Of extends ResourceTypes> = Action extends CustomAction<infer Types> ? ActionTypes<Types["method"], Types["on"] extends "row" ? RowParams<Of> : Of["parents"], Types["payload"], Types["query"], Serialized<Types["returns"], Of, Types["on"] extends "row" ? Of["shown"] : Record<never, never>>> & {
  envelope: Types["envelope"];
} : never;
/**
 * A resource's own action on one row, at `<id>/<name>/`. Unless its method is get, it runs in a transaction
 * and the row is saved. When `run` returns nothing, the response is the row.
 *
 * @example
 * publish: rowAction(PostModel, {
 *   permissions: [isAdmin],
 *   run({ row }) { row.is_published = true; },
 * })
 */
export declare function rowAction<Row extends object, Result, const Verb extends Method = "post", Payload extends Schema | undefined = undefined, Query extends Schema | undefined = undefined, Needed extends Permission = never, Envelope extends EnvelopeOption = EnvelopeOption>(model: Model<Row>, options: Options<Verb, Payload, Query, {
  readonly row: NoInfer<Row>;
}, Result, Needed, Envelope> & ScopeOption): Declared<"row", Verb, Payload, Query, Result, Envelope>;
/**
 * A resource's own action on the collection, at `-/<name>/`. `where` matches the rows that the caller may
 * use with that method.
 *
 * @example
 * stats: collectionAction(PostModel, {
 *   method: "get",
 *   run: async ({ em, where }) => ({ posts: await em.count(PostModel, where) }),
 * })
 */
export declare function collectionAction<Row extends object, Result, const Verb extends Method = "post", Payload extends Schema | undefined = undefined, Query extends Schema | undefined = undefined, Needed extends Permission = never, Envelope extends EnvelopeOption = EnvelopeOption>(model: Model<Row>, options: Options<Verb, Payload, Query, {
  readonly where: FilterQuery<NoInfer<Row>>;
}, Result, Needed, Envelope>): Declared<"collection", Verb, Payload, Query, Result, Envelope>;
/** What `scope` receives. It also applies when another resource reaches this one, so it knows no `params`. */
export type ScopeContext = Omit<RequestContext, "params">;
/**
 * What a resource's hook receives. `em` is inside the write's transaction.
 *
 * @example
 * function notify({ row, user }: HookContext<Row<typeof PostModel>>) { … }
 */
export interface HookContext<Row> extends RequestContext {
  readonly row: Row;
}
/** What `beforeCreate` and `afterCreate` receive. */
export interface SaveContext<Row, Sent = Record<string, unknown>> extends HookContext<Row> {
  /** The validated keys that the caller sent. */
  readonly payload: Partial<Sent>;
}
/** What `beforeUpdate` and `afterUpdate` receive. */
export interface UpdateContext<Row, Sent = Record<string, unknown>> extends SaveContext<Row, Sent> {
  /** The row's columns before the change. */
  readonly previous: Readonly<Row>;
}
interface Hooks<Row, Sent> {
  /** The row has the payload's values and its owner, and is not saved yet. Default: none. */
  beforeCreate?(context: SaveContext<Row, Sent>): unknown;
  /** The row is saved, and a throw still undoes that. Default: none. */
  afterCreate?(context: SaveContext<Row, Sent>): unknown;
  /** The row has the new values, and is not saved yet. Default: none. */
  beforeUpdate?(context: UpdateContext<Row, Sent>): unknown;
  /** The change is saved, and a throw still undoes it. Default: none. */
  afterUpdate?(context: UpdateContext<Row, Sent>): unknown;
  /** The row still exists. A batch runs it for each row. Default: none. */
  beforeDelete?(context: HookContext<Row>): unknown;
  /** The row is deleted, and a throw still undoes that. Default: none. */
  afterDelete?(context: HookContext<Row>): unknown;
  /** The row is still soft-deleted. Default: none. */
  beforeRestore?(context: HookContext<Row>): unknown;
  /** The row is back, and a throw still undoes that. Default: none. */
  afterRestore?(context: HookContext<Row>): unknown;
  /** The soft-deleted row is about to go for good. Default: none. */
  beforePurge?(context: HookContext<Row>): unknown;
  /** The row is gone, and a throw still undoes that. Default: none. */
  afterPurge?(context: HookContext<Row>): unknown;
}
interface PlainOptions<Row, Sent> extends Hooks<Row, Sent> {
  /** The text of each action in the OpenAPI document. Default: none. */
  description?: string;
  /** The schemes that identify a caller. Default: the project's. */
  authentication?: readonly Authentication[];
  /** All of them must allow the call. Default: the project's. */
  permissions?: readonly Permission[];
  /** With `owner`: whether other users may read a row. Staff always may. Default: "owner". */
  visibleTo?: "owner" | "all";
  /** The rows that exist for this caller, in every action and through others' relations. Default: every row. */
  scope?(context: ScopeContext): Awaitable<FilterQuery<Row>>;
  /** Refuses and undoes a write that leaves its row outside the caller's scope. Default: the `strict` setting. */
  scopeWrites?: boolean;
  /** The fields that `search` looks in, such as "title" or "author.username". Default: every shown text field. */
  search?: readonly string[];
  /** The order of a list that asks for none, such as ["-created_at"]. Default: by id. */
  ordering?: readonly string[];
  /** The rows on a page, unless the caller sends `page_size` or `limit`. Default: 20. */
  pageSize?: number;
  /** The most rows in one response, up to 10,000. Default: 200, or `pageSize` if that is more; 1,000 with no pages. */
  maxPageSize?: number;
  /** For each action; null for none. Default: the project's, or else "600/m", and "30/m" for imports and exports. */
  rateLimit?: Rate | null;
  /** In megabytes. Default: 10, plus the largest size of each file field. */
  maxPayloadSize?: number;
}
/** What mindoff's own checks ask of a user. */
type Caller$2 = Pick<User$1, "id" | "is_staff" | "is_active">;
/** A user's row as the database gave it. An entity costs more than the lookup, and most calls need none. */
declare class StoredUser implements Caller$2 {
  #private;
  readonly id: string;
  readonly is_staff: boolean;
  readonly is_active: boolean;
  constructor(row: RawRow);
  /** As a find does it. `em.merge` would also cascade, and take two snapshots of the row. */
  entityIn(em: EntityManager): User$1;
}
/** A key whose value the database finds across relations: the length of a list, or a field of a related row. */
interface Derived {
  kind: "count" | "through";
  /** As `counts` names it, or the path that `keys` gives. */
  name: string;
  key: string;
  /** The relations that lead to the value. */
  steps: readonly string[];
  /** The rules of the value. */
  field: Field;
}
interface CallerTypesAddition {
  user: User$1;
}
/** The floor that defines users adds `user: User` to it. */
interface CallerTypes {}
type Caller$1 = CallerTypes extends {
  user: infer User;
} ? User | null : never;
/** What a computed field's `get` receives after the row. */
export interface ComputedContext {
  /** The caller; null when anonymous. */
  readonly user: Caller$1;
}
interface ComputedField<Entity = AnyRow, Path extends string = string> {
  /** The relations that `get` reads, such as "author" or "post.tags". mindoff loads them. Default: none. */
  needs?: readonly Path[];
  /** Gives the value, synchronously. Required. */
  get(row: Entity, context: ComputedContext): unknown;
}
type Computed<Entity = AnyRow, Path extends string = string> = ((row: Entity) => unknown) | ComputedField<Entity, Path>;
interface CallerTypes extends CallerTypesAddition {}
interface ShapeOptions {
  fields: readonly string[];
  readOnly?: readonly string[] | undefined;
  writeOnly?: readonly string[] | undefined;
  computed?: Record<string, Computed> | undefined;
  nested?: Record<string, () => unknown> | undefined;
  nestedWrites?: readonly string[] | undefined;
  keys?: Record<string, string> | undefined;
  camelCase?: boolean | undefined;
  counts?: Record<string, string> | undefined;
  naturalKeys?: Record<string, string | NaturalKeyOptions> | undefined;
}
/** One listed field of a serializer's output. A relation has a `target`. */
interface Entry$1 {
  name: string;
  key: string;
  field: Field | undefined;
  target: ModelDescription | undefined;
  many: boolean;
  nested: Shape | undefined;
  natural: NaturalKey | undefined;
}
/** A reverse side whose rows are written with their parent, through `shape`. */
interface NestedWrite {
  side: ReverseSide;
  shape: Shape;
}
/**
 * Which fields a serializer reads and writes. Relations are looked up on first use, when all models are loaded.
 * A `name` is a field's, as code knows it, and a `key` is what callers call it.
 */
export declare class Shape {
  #private;
  readonly model: ModelDescription;
  readonly readable: readonly Field[];
  readonly writable: readonly Field[];
  /** By key. */
  readonly computed: Readonly<Record<string, Computed>>;
  /** Whether any key may differ from its field's name. */
  readonly hasOwnKeys: boolean;
  constructor(model: ModelDescription, options: ShapeOptions);
  /** The options that it was given. */
  get optionNames(): string[];
  get entries(): readonly Entry$1[];
  /** The paths of relations that its computed fields read. */
  get needs(): readonly (readonly string[])[];
  get derived(): readonly Derived[];
  /** By the name of the relation. */
  get naturalKeys(): ReadonlyMap<string, NaturalKey>;
  get nestedWriteNames(): readonly string[];
  get nestedWrites(): readonly NestedWrite[];
  /** The reverse sides that it lists. */
  get reverse(): ReverseSide[];
  get nested(): Record<string, this>;
  /** What callers call a field or a reverse side. */
  keyOf(name: string): string;
  /** The listed field, or the reverse side, that callers know by this key. */
  nameOf(key: string): string | undefined;
  /** A field with the values that callers read and send, which differ under a natural key. */
  outward(field: Field): Field;
  /** Whether `readOnly` names it, and so says that input for it is meant to be dropped. */
  ignores(name: string): boolean;
}
type LoginWith = "username" | "email";
/** How a link is mailed. */
interface LinkSettings {
  /** Your front end's page, as a URL or a path under PUBLIC_URL. It gets `?token=`. Default: a built-in page. */
  url?: string;
  /** How long a link works. Default: 60 for a password, and 1440 for an address. */
  minutes?: number;
  /** Default: "Reset your password", or "Confirm your email address". */
  subject?: string;
}
/** The settings that the types of the auth routes follow. */
interface AccountChoices<Login = LoginWith, Profile = Shape> {
  /** What `login/` takes beside the password. With "email", addresses are unique in any case. Default: "username". */
  loginWith?: Login;
  /** A serializer of a model with a one-to-one field to the user. Its fields join `register/` and `me/`. Default: none. */
  profile?: Profile;
}
/** What `auth` takes in `defineConfig`. */
type AuthConfig<Login, Profile> = Partial<Omit<AuthSettings, keyof AccountChoices>> & AccountChoices<Login, Profile>;
interface AuthSettingsAddition extends AccountChoices {
  /** Serves `password/forgot/` and `password/reset/`, which mail and take a link. Default: false. */
  passwordReset?: boolean | LinkSettings;
  /** Mails a link to whoever registers, and serves `email/verify/` and `email/resend/`. Default: false. */
  verifyEmail?: boolean | LinkSettings;
}
interface MailSettings {
  /** As in "Shop <hello@example.com>". Default: no-reply at the host of PUBLIC_URL. */
  from?: string;
}
interface SettingsAddition$1 {
  mail?: MailSettings | undefined;
}
interface QueueSettings {
  /** Jobs that one worker runs at once from each queue. Default: 4. */
  concurrency: number;
  /** How often a job runs before an unexpected error or a timeout makes it failed. Default: 1. */
  attempts: number;
  /** The wait before the second attempt. It doubles for each later one, up to an hour. Default: 5. */
  backoffSeconds: number;
  /** How long one attempt may take. Default: 900. */
  timeoutSeconds: number;
  /** How long an ended job and its result are kept. Default: 7. */
  retentionDays: number;
  /** How long a worker may be silent before its jobs go to another. Default: 20. */
  leaseSeconds: number;
  /** A job fails once it has lost its worker or its database this many times. Default: 3. */
  maxCrashes: number;
  /** The gap between the comments that keep a quiet stream open. Default: 15. */
  heartbeatSeconds: number;
  /** The largest stored request, in megabytes. Default: 10. */
  maxRequestSize: number;
  /** The largest stored result, in megabytes. Default: 25. */
  maxResultSize: number;
  /** Request headers that a job keeps, besides Accept, Accept-Language, Content-Type and User-Agent. Default: none. */
  headers: readonly string[];
  /** The limit of /mindoff/queue/list/, or null for none. Default: "30/m". */
  listRateLimit: Rate | null;
}
interface SettingsAddition {
  queue: QueueSettings;
}
interface AuthSettings {
  /** Serves /v1/auth/register/. Default: false. */
  register: boolean;
  /** Holds staff to their groups' model permissions too. Default: false, and staff may do everything. */
  limitStaff: boolean;
  /** How long a token or a session lasts. Default: 30. */
  tokenDays: number;
  /** Default: 8. */
  minPasswordLength: number;
  /** Wrong passwords for one username from one address; from all addresses, ten times as many. Default: "5/m". */
  loginRateLimit: Rate | null;
  /** Wrong credentials from one address, on any API. Default: "30/m". */
  failureRateLimit: Rate | null;
}
interface CorsSettings {
  /** As in ["https://app.example.com"], or ["*"] for all. */
  origins: readonly string[];
  /** Lets browsers send cookies. Not with "*". Default: false. */
  credentials?: boolean;
  /** How long a browser may keep a preflight's answer. Default: 600. */
  maxAgeSeconds?: number;
}
/** A project's settings, checked and with their defaults. A kit adds its own key by `declare module`. */
interface Settings {
  name: string;
  apps: readonly App[];
  strict: boolean;
  authentication: readonly Authentication[];
  permissions: readonly Permission[];
  /** Undefined leaves each kind of route its own default. */
  rateLimit: Rate | null | undefined;
  envelope: EnvelopeOption | undefined;
  plugins: readonly AnyElysia[];
  auth: AuthSettings;
  trustedProxies: readonly string[];
  cors: CorsSettings | undefined;
  headers: Record<string, string>;
  answerOptions: boolean;
  docs: boolean;
  routeLookup: boolean;
  logging: LoggerOptions;
  shutdownSeconds: number;
}
interface Settings extends SettingsAddition$2 {}
interface AuthSettings extends AuthSettingsAddition$1 {}
interface AuthSettings extends AuthSettingsAddition {}
interface Settings extends SettingsAddition$1 {}
interface Settings extends SettingsAddition {}
/**
 * A loaded project: its checked settings and routes at once, its database and kits once started.
 * The pipeline and the kits know it by this interface; server/ builds it, and plugs the kits in.
 */
interface Runtime {
  readonly mode: RunMode;
  readonly root: string;
  readonly settings: Settings;
  readonly environment: Environment;
  readonly kits: readonly Kit[];
  readonly apps: readonly App[];
  /** The project's models, then mindoff's own. */
  readonly models: readonly AnyModel[];
  readonly descriptions: readonly ModelDescription[];
  readonly catalog: Catalog;
  readonly routes: RouteTable;
  /** What is allowed but most likely a mistake. `check` prints these, and a start logs them. */
  readonly warnings: readonly string[];
  readonly strict: Strictness;
  readonly log: Logger;
  readonly limiter: CallCounter;
  readonly proxies: TrustedProxies;
  readonly renderer: Renderer;
  /** Throws before `open`. */
  readonly database: Database;
  /** Aborts when shutdown begins, so that streams and loops can end. */
  readonly stopping: AbortSignal;
  readonly isStarted: boolean;
  /** Set by the test kit, in place of authentication. */
  impersonate: ((call: Call) => Awaitable<void>) | undefined;
  /** Turns a checked call of an API in queue mode into a job, and gives the reply for its caller. */
  enqueue(call: Call): Promise<unknown>;
  /** A kit's own state for this runtime, made on first use and found again by the same function. */
  service<Service>(create: (runtime: Runtime) => Service): Service;
  /** Opens the database and makes sure that it answers. The schema is not looked at. */
  open(): Promise<Database>;
  /** Opens the database, checks the schema and starts the kits. After a failure it can be called again. */
  start(options?: StartOptions): Promise<void>;
  /** Lets the kits' work and `requests` finish. False if `shutdownSeconds` ran out first. */
  drain(requests?: Promise<void>): Promise<boolean>;
  close(): Promise<void>;
}
type Mode = "direct" | "queue";
type PayloadValidation = "strict" | "basic" | null;
type ProgressSteps = Record<string, {
  label: string;
  percent: number;
}>;
interface QueueLimits {
  /** How often one caller may ask for a job's result; null lifts it. Default: "30/m". */
  detail?: Rate | null;
  /** How often one caller may cancel; null lifts it. Default: "30/m". */
  cancel?: Rate | null;
  /** How often one caller may retry; null lifts it. Default: "30/m". */
  retry?: Rate | null;
  /** Streams that one caller may hold open at once; null lifts it. Default: 3. */
  streams?: number | null;
}
/** The options of `defineApi`, with their inferred types erased. */
interface ApiOptions {
  name?: string | undefined;
  description?: string | undefined;
  method?: Method | undefined;
  urls?: readonly string[] | undefined;
  authentication?: readonly Authentication[] | undefined;
  permissions?: readonly Permission[] | undefined;
  payload?: Schema | undefined;
  query?: Schema | undefined;
  response?: Schema | undefined;
  payloadValidation?: PayloadValidation | undefined;
  maxPayloadSize?: number | undefined;
  maxPayloadDepth?: number | undefined;
  rateLimit?: Rate | null | undefined;
  envelope?: EnvelopeOption | undefined;
  mode?: Mode | undefined;
  allowDuplicateQueue?: boolean | undefined;
  progressSteps?: ProgressSteps | undefined;
  queueLimits?: QueueLimits | undefined;
  object?(context: never): unknown;
  run(context: never): unknown;
}
/** How OpenAPI describes an API whose shapes do not come from its `payload`, `query` and `response`. */
interface ApiDescription {
  params?: Record<string, JsonSchema>;
  query?: Record<string, JsonSchema>;
  /** By media type. */
  body?: Record<string, JsonSchema>;
  /** The schema of `data` under each response code that is particular to this API. */
  responses?: Record<string, JsonSchema>;
  /** Media types of successful responses that are not the envelope. */
  produces?: readonly string[];
}
/** What mindoff's own kits may add to an API. */
interface ApiExtras {
  /** `run` authenticates the call itself, once it knows by which schemes. */
  defersAuthentication?: boolean;
  /** A malformed URL parameter is left out of `params` and not refused, for `run` to answer 404. */
  paramsNameRow?: boolean;
  /** Leaves the body unread, for `run` to read with `limitedBody` or `readForm`. */
  streamsBody?: boolean;
  /** Takes the place of the schema check, and returns the payload. Text of forms is already converted. */
  parsePayload?(body: unknown, call: Call): unknown;
  /** With `parsePayload`: the project's hooks see the uploads, and may use them after the response. */
  showsUploads?: boolean;
  /** `run` applies object permissions itself: to `each` row it loads, as a `filter`, or has `none`. */
  rows?: "each" | "filter" | "none";
  /** What it gives goes to the envelope's `page` function, even as a plain array. */
  isList?: boolean;
  describe?(runtime: Runtime): ApiDescription;
}
/** The literal types of an API, for the test kit and the client. `payload` and `query` are as sent. */
interface ApiTypes {
  method: Method;
  mode: Mode;
  urls: readonly string[];
  params: unknown;
  payload: unknown;
  query: unknown;
  result: unknown;
}
interface Api<Types extends ApiTypes = ApiTypes> {
  readonly kind: "api";
  readonly options: ApiOptions;
  readonly extras: ApiExtras;
  /** Holds types only. */
  readonly "~types"?: Types;
}
/** Several APIs under one route key, as a resource is. Their names are `<app>__<key>__<action>`. */
interface ApiGroup<Actions extends Record<string, ApiTypes> = Record<string, ApiTypes>> {
  readonly kind: "group";
  /** The prefix of the actions' `urls`. By default, the route key. */
  readonly path?: string | undefined;
  /** For the actions that name none. */
  readonly envelope?: EnvelopeOption | undefined;
  /** Called once for each version that it is wired as. It may throw a MindoffError, which start reports. */
  actions(runtime: Runtime): Record<string, Api>;
  /** Holds types only. */
  readonly "~actions"?: Actions;
}
interface Placement {
  app: string;
  /** `<app>__<key>`, with `__<action>` in a group. */
  name: string;
  /** Null for the routes under /mindoff/. */
  version: number | null;
  /** The app's, with its mark for the version. */
  prefix: string;
  /** The `envelope` of the project, the app and the group, in that order. */
  envelopes: readonly (EnvelopeOption | undefined)[];
  /** Under the prefix. */
  urls: readonly string[];
  builtIn: boolean;
}
/** One version of one route: an API with its place in the project and its defaults filled in. */
declare class Endpoint {
  readonly api: Api;
  readonly app: string;
  readonly name: string;
  readonly version: number | null;
  readonly builtIn: boolean;
  readonly method: Method;
  readonly prefix: string;
  /** Undefined when it answers in the envelope. */
  readonly contract: Contract | undefined;
  /** Whole paths, with the version and the app. */
  readonly urls: readonly UrlPattern[];
  readonly authentication: readonly Authentication[];
  readonly permission: PermissionRule;
  /** False when every caller is allowed, so that there is nothing to judge. */
  readonly isGuarded: boolean;
  readonly rate: ParsedRate | null;
  readonly takesBody: boolean;
  readonly maxBytes: number;
  readonly maxDepth: number;
  readonly payloadCheck: InputCheck | undefined;
  readonly queryCheck: InputCheck | undefined;
  constructor(api: Api, placement: Placement, settings: Settings);
  /** For messages: the name, with the version where there is one. */
  get label(): string;
}
/** A file in TMPDIR that only this user can read. It goes at `remove`, at exit, or at the next start. */
declare class TemporaryFile {
  #private;
  readonly path: string;
  private constructor();
  /** Undefined where TMPDIR takes no files at all, as in a read-only container. */
  static create(): TemporaryFile | undefined;
  /** It writes at once: chunks that waited for another thread would pile up, megabytes for each connection. */
  append(bytes: Uint8Array): void;
  /** Ends the writing. The file stays. */
  close(): void;
  /** A file that cannot be removed is swept up later. */
  remove(): Promise<void>;
}
/** The files on disk that hold one request's body and uploads. */
declare class Spool {
  #private;
  /** Undefined where no file can be made. */
  addFile(): TemporaryFile | undefined;
  /** Calls `ending` once the request has its response. */
  onEnd(ending: () => void): void;
  /** A response of the API's own making may read the uploads while it is sent, so they stay until it has been. */
  keepFor(response: Response, signal: AbortSignal): Response;
  end(): Promise<void>;
}
/** What the pipeline needs of Bun's server. There is none for a call made in process. */
type Connection = Pick<Bun.Server<unknown>, "requestIP" | "timeout"> | null | undefined;
/** One HTTP request, with who it came from. */
declare class Visit {
  #private;
  readonly request: Request;
  readonly id: string;
  constructor(request: Request, connection: Connection, proxies: TrustedProxies);
  get isOverSocket(): boolean;
  get address(): string;
  get addressKey(): string;
  /** The origin that the caller used. */
  get origin(): string;
  /** Lifts the server's idle timeout, which would cut a slow handler or a quiet stream. */
  keepOpen(): void;
  keepOpenFor<Work>(work: Work): Work;
  /** Brings the idle timeout back while it is the caller that we wait for. */
  expectBody(): void;
  /** The address can no longer be asked for once the caller has hung up. */
  rememberPeer(): string;
}
/** One call of one endpoint. It is what `run` receives, typed there as RunContext. Costly parts are lazy. */
declare class Call implements RunContext {
  #private;
  readonly runtime: Runtime;
  readonly endpoint: Endpoint;
  readonly visit: Visit;
  readonly request: Request;
  readonly params: Record<string, string | number>;
  user: User$1 | null;
  auth: unknown;
  /** The parsed body before its schema: plain JSON, unless it holds uploads. */
  body: unknown;
  /** The keys of `body` that hold a form's text, which only a schema can turn into values. */
  textKeys: readonly string[];
  /** The temporary files of a multipart body. */
  spool: Spool | undefined;
  rawBody: Uint8Array;
  payload: unknown;
  files: Record<string, File | undefined>;
  object: unknown;
  progress: (step: string) => Promise<void>;
  quota: {
    rate: ParsedRate;
    usage: Usage;
  } | undefined;
  constructor(runtime: Runtime, endpoint: Endpoint, visit: Visit, params: Record<string, string | number>);
  /** The user, for what needs no entity. `user` and `em` each make one. */
  get caller(): Caller$2 | null;
  logIn(user: User$1 | StoredUser): void;
  get method(): Method;
  get signal(): AbortSignal;
  get addressKey(): string;
  get em(): EntityManager;
  /** The entity manager, if anything has asked for it. */
  get usedEm(): EntityManager | undefined;
  get headers(): Record<string, string | undefined>;
  /** Without a schema, each name's last value. */
  get query(): unknown;
  set query(query: unknown);
  get searchParams(): URLSearchParams;
  /** The endpoint's permissions, for this caller; it knows the payload once that is validated. */
  get judge(): Judge;
  set judge(judge: Judge);
  /** For a call that ended well: what it changed and never flushed would be lost behind a success. */
  refuseUnsavedChanges(): void;
  [Bun.inspect.custom](): object;
}
interface Identity<Found = User$1> {
  user: Found;
  /** What `run` receives as `auth`. */
  auth?: unknown;
}
export interface Authentication {
  /** The header that holds the credentials, in lower case. */
  readonly header: string;
  /** The words that may open an Authorization header; the first is advertised. Empty for another header. */
  readonly schemes: readonly string[];
  /** Credentials too long to guess are checked even for an address that has failed too often. */
  readonly unguessable: boolean;
  /** Set when the credentials are this cookie, which a browser sends unasked. A stale one is no refusal. */
  readonly cookie?: string;
  identify(credentials: string, call: Call): Awaitable<Identity<User$1 | StoredUser> | null | undefined>;
}
type Location = {
  /** The word that opens the Authorization header, as in "Bearer". */
  scheme: string;
  header?: never;
} | {
  /** Another header, whose whole value is the credentials. */
  header: string;
  scheme?: never;
};
/**
 * Declares a way to log in: where its credentials are, and whose they are. `verify` gives null for wrong ones.
 *
 * @example
 * export const apiKeyAuthentication = defineAuthentication({
 *   header: "X-Api-Key",
 *   async verify({ credentials, em }) {
 *     const key = await em.findOne(ApiKeyModel, { digest: digestOf(credentials) }, { populate: ["user"] });
 *     return key && { user: key.user };
 *   },
 * });
 */
export declare function defineAuthentication(options: Location & {
  /** Gives the user whom the credentials belong to, or null for wrong ones. */
  verify(context: {
    credentials: string;
    request: Request;
    em: EntityManager;
  }): Awaitable<Identity | null | undefined>;
}): Authentication;
type Checked$2<Value, Validation> = Validation extends null ? unknown : Validation extends "basic" ? DeepPartial<Value> : Value;
type Received<S, Otherwise> = S extends Schema ? S["infer"] : Otherwise;
type Sent$1<S, Otherwise> = S extends Schema ? S["inferIn"] : Otherwise;
type Caller<Permissions extends readonly Permission[]> = [Extract<Permissions[number], {
  needsUser: true;
}>] extends [never] ? User$1 | null : User$1;
type Answer<S> = S extends Schema ? S["infer"] | JsonReply<S["infer"] | undefined> | JsonReply<unknown, FailureCode> | ContentReply | Response : unknown;
type DataOf<Result> = Result extends JsonReply<infer Data, infer Code> ? Code extends FailureCode ? never : Data : Result extends ContentReply | Response ? never : Result;
type Present<Data> = Exclude<Data, undefined | void>;
type SuccessData<Result> = [Present<DataOf<Result>>] extends [never] ? Record<never, never> : Present<DataOf<Result>>;
/**
 * Declares an API. Everything but `run` is optional, and an API that names no permissions needs a login.
 *
 * @example
 * export default defineApi({
 *   method: "post",
 *   urls: ["orders/<int:id>/notes/"],
 *   permissions: [isAuthenticated],
 *   payload: type({ text: "string" }),
 *   run: ({ params, payload, user }) => respond.json("CREATED", { order: params.id, by: user.username }),
 * });
 */
export declare function defineApi<Result extends Answer<ResponseSchema>, const ApiMethod extends Method = "get", const Urls extends readonly string[] = [], PayloadSchema extends Schema | undefined = undefined, QuerySchema extends Schema | undefined = undefined, ResponseSchema extends Schema | undefined = undefined, const Validation extends PayloadValidation = "strict", const Permissions extends readonly Permission[] = [], const ApiMode extends Mode = "direct", const Steps extends ProgressSteps = Record<never, never>, Row = undefined, Envelope extends EnvelopeOption = EnvelopeOption>(options: {
  /** The title in OpenAPI. Default: the route's name. */
  name?: string;
  /** Shown in OpenAPI. Default: none. */
  description?: string;
  /** HEAD is answered as GET. Default: "get". */
  method?: ApiMethod;
  /** Patterns under the app's prefix, `/v<N>/<app>/` unless set. By default, the API's key in the app's routes. */
  urls?: Urls;
  /** How callers may log in; `[]` ignores credentials. Default: the project's. */
  authentication?: readonly Authentication[];
  /** All of them must allow the call. Default: the project's, which is `[isAuthenticated]` unless set. */
  permissions?: Permissions;
  /** The ArkType type of the body. Default: none, and a body is refused. */
  payload?: PayloadSchema;
  /** The ArkType type of the query string. Default: none, and `run` gets each name's last value as text. */
  query?: QuerySchema;
  /** The `data` of a success. It types `run` and feeds OpenAPI, and is not checked at run time. Default: none. */
  response?: ResponseSchema;
  /** "basic" makes every key optional, and null checks nothing. Default: "strict". */
  payloadValidation?: Validation;
  /** In megabytes. Default: 10. */
  maxPayloadSize?: number;
  /** Levels of objects and arrays, 500 at most. Default: 20. */
  maxPayloadDepth?: number;
  /** For each user, or else each address; null lifts it. Default: the project's, which is "30/m" unless set. */
  rateLimit?: Rate | null;
  /** `false` sends bare JSON, and functions shape it. Default: the app's, or else the project's. */
  envelope?: Envelope;
  /** "queue" answers 202, and leaves `run` to a worker. Default: "direct". */
  mode?: ApiMode;
  /** Unless true, a user who repeats an unfinished job's input gets that job. Default: false. */
  allowDuplicateQueue?: boolean;
  /** The steps that a job may report with `progress(key)`. Default: none. */
  progressSteps?: Steps;
  /** Limits on the routes of this API's jobs. Default: 30 a minute each, and 3 open streams. */
  queueLimits?: QueueLimits;
  /** Loads the row that permissions judge, for `run` to receive. Nothing found is a 404. Default: no row. */
  object?(context: RunContext<unknown, Received<QuerySchema, unknown>, UrlParams<Urls>, Caller<Permissions>>): Awaitable<Row | null | undefined>;
  /** The work. What it returns is the `data` of a 200, unless it is a reply of `respond` or a Response. */
  run(context: RunContext<Checked$2<Received<PayloadSchema, undefined>, Validation>, Received<QuerySchema, Record<string, string | undefined>>, UrlParams<Urls>, Caller<Permissions>, keyof Steps & string, NonNullable<Row>>): Awaitable<Result>;
}): Api<{
  method: NoInfer<ApiMethod>;
  mode: NoInfer<ApiMode>;
  urls: NoInfer<Urls>;
  params: NoInfer<UrlParams<Urls>>;
  payload: NoInfer<Checked$2<Sent$1<PayloadSchema, undefined>, Validation>>;
  query: NoInfer<Sent$1<QuerySchema, undefined>>;
  envelope: NoInfer<Chosen<Envelope>>;
  result: NoInfer<Received<ResponseSchema, SuccessData<Result>>>;
}>;
interface ObjectOptions<Null = boolean> {
  /**
   * It may be null, or be left out.
   * @default false
   */
  null?: Null;
  /**
   * What people call it, in OpenAPI.
   * @default its name
   */
  label?: string;
  /**
   * What it is for, in OpenAPI.
   * @default none
   */
  description?: string;
}
interface ListOptions<Null = boolean> extends ObjectOptions<Null> {
  /**
   * The fewest items.
   * @default 0
   */
  min?: number;
  /**
   * The most items.
   * @default as many as the body's size allows
   */
  max?: number;
}
interface ObjectSpec<Specs extends PayloadSpecs = PayloadSpecs, Null extends boolean = boolean> {
  readonly kind: "object";
  readonly fields: Specs;
  readonly settings: ObjectOptions<Null>;
}
interface ListSpec<Item extends PayloadSpec = PayloadSpec, Null extends boolean = boolean> {
  readonly kind: "list";
  readonly item: Item;
  readonly settings: ListOptions<Null>;
}
type PayloadSpec = FieldSpec<ScalarKind> | ObjectSpec | ListSpec;
interface PayloadSpecs {
  readonly [name: string]: PayloadSpec;
}
interface PayloadBuilders {
  /** An object with these fields. Only a payload can have one. */
  object<Specs extends PayloadSpecs, Null extends boolean = false>(fields: Specs, options?: ObjectOptions<Null>): NoInfer<ObjectSpec<Specs, Null>>;
  /** A list of values, as in `field.list(field.slug())`. Only a payload can have one. */
  list<Item extends PayloadSpec, Null extends boolean = false>(item: Item, options?: ListOptions<Null>): NoInfer<ListSpec<Item, Null>>;
}
type TypesOf$3<Spec extends FieldSpec> = NonNullable<Spec["~types"]>;
type OrNull<Value, Null> = Value | (true extends Null ? null : never);
type Checked$1<Spec extends FieldSpec> = OrNull<Spec["kind"] extends "file" ? File : TypesOf$3<Spec>["value"], TypesOf$3<Spec>["null"]>;
type Sent<Value> = Value extends Date | bigint ? string : Value;
type Scalar$1<Spec extends FieldSpec> = (In: TypesOf$3<Spec>["defaulted"] extends true ? Default<Sent<Checked$1<Spec>>> : Sent<Checked$1<Spec>>) => Out<Checked$1<Spec>>;
type Property<Spec> = Spec extends FieldSpec ? Scalar$1<Spec> : Spec extends ListSpec<infer Item, infer Null> ? OrNull<Property<Item>[], Null> : Spec extends ObjectSpec<infer Specs, infer Null> ? OrNull<PayloadOf<Specs>, Null> : never;
type IsOptional<Spec> = Spec extends FieldSpec ? TypesOf$3<Spec> extends {
  null: true;
  defaulted: false;
} ? true : false : Spec extends {
  settings: {
    null?: true;
  };
} ? true : false;
type OptionalNames<Specs> = { [Name in keyof Specs]: IsOptional<Specs[Name]> extends true ? Name : never; }[keyof Specs];
type Flat<Shape> = { [Key in keyof Shape]: Shape[Key]; } & {};
type PayloadOf<Specs> = Flat<{ [Name in Exclude<keyof Specs, OptionalNames<Specs>>]: Property<Specs[Name]>; } & { [Name in OptionalNames<Specs>]?: Property<Specs[Name]>; }>;
/**
 * An ArkType type made of a model's kinds of field, for an API's `payload` or `query`. The same values pass as in
 * a resource, with the same error codes. A field with `null` or a default may be left out.
 *
 * @example
 * payload: definePayload({
 *   email: field.email(),
 *   items: field.list(field.object({ sku: field.slug(), qty: field.int({ min: 1, default: 1 }) })),
 * }),
 */
export declare function definePayload<Specs extends PayloadSpecs>(specs: Specs): Type<PayloadOf<Specs>>;
/** Anyone, logged in or not. */
export declare const allowAny: Permission<false>;
/** Any user who is logged in. */
export declare const isAuthenticated: Permission<true>;
/** Users with `is_staff`. */
export declare const isAdmin: Permission<true>;
/** Anyone reads; users write. */
export declare const isAuthenticatedOrReadOnly: Permission<false>;
/**
 * The user that a row's field points to, or each user in its list. Lists show only that user's rows.
 *
 * @example
 * permissions: [isOwner("author")]
 * permissions: [isOwner("post.author")]
 * permissions: [isOwner("org.members")]
 */
export declare function isOwner(field: string): Permission<true>;
/**
 * Writes to the project's log, in its format and with secrets left out.
 *
 * @example
 * log.warn("The payment was declined.", { order: order.id, error });
 */
export declare const log: {
  debug: (message: string, fields?: LogFields) => void;
  info: (message: string, fields?: LogFields) => void;
  warn: (message: string, fields?: LogFields) => void;
  error: (message: string, fields?: LogFields) => void;
};
/**
 * The path of a route by its name: of its latest version, and of the URL whose parameters match.
 *
 * @example
 * urlFor("orders__get_order", { id: 7 }, { version: 1, query: { full: true } }); // "/v1/orders/orders/7/?full=true"
 */
export declare function urlFor(name: string, params?: ParamValues, options?: {
  /** Default: the latest. */
  version?: number;
  /** The query string. Default: none. */
  query?: Record<string, unknown>;
}): string;
/** Text that is a number, as decimals are, compares as that number. */
type Comparable = number | bigint | string | Date;
type AnyClass<Instance = unknown> = abstract new (...values: never[]) => Instance;
type ErrorClass = new (message: string) => Error;
interface CheckOptions {
  /** Default: the check's own words. */
  message?: string;
  /** The response code. Default: VALIDATION_ERR. */
  code?: ResponseCode;
  /** The field that the error is about, as in "items.0.qty". Default: the whole input. */
  path?: string;
}
interface FinalizeOptions {
  /** The response code. Default: that of the failures if they agree, else VALIDATION_ERR. */
  code?: ResponseCode;
  /** Default: the description that the code has in responses.csv. */
  message?: string;
}
interface EnsureOptions extends CheckOptions {
  /** For a programmer's error: throw a plain exception that suits the check, or one of this class. Default: false. */
  exception?: boolean | ErrorClass;
}
interface NamedTypes {
  string: string;
  number: number;
  integer: number;
  bigint: bigint;
  boolean: boolean;
  symbol: symbol;
  undefined: undefined;
  null: null;
  array: unknown[];
  /** Neither null nor an array. */
  object: Record<string, unknown>;
  function: (...values: never[]) => unknown;
}
type TypeName = keyof NamedTypes;
type TypeOf<Type> = Type extends TypeName ? NamedTypes[Type] : Type extends StringConstructor | NumberConstructor | BooleanConstructor ? ReturnType<Type> : Type extends AnyClass<infer Instance> ? Instance : never;
type Without<Value, Type> = Type extends "integer" ? Value : Exclude<Value, TypeOf<Type>>;
type Falsy = false | 0 | 0n | "" | null | undefined;
/** The checks that say nothing of a value's type. */
interface PlainChecks<Options, Outcome> {
  notEqual(value: unknown, other: unknown, options?: Options): Outcome;
  notSame(value: unknown, other: unknown, options?: Options): Outcome;
  greater(value: Comparable, bound: Comparable, options?: Options): Outcome;
  greaterEqual(value: Comparable, bound: Comparable, options?: Options): Outcome;
  lesser(value: Comparable, bound: Comparable, options?: Options): Outcome;
  lesserEqual(value: Comparable, bound: Comparable, options?: Options): Outcome;
  /** Both ends are included. */
  inRange(value: Comparable, min: Comparable, max: Comparable, options?: Options): Outcome;
  notInRange(value: Comparable, min: Comparable, max: Comparable, options?: Options): Outcome;
  /** The default tolerance is 1e-6. */
  almostEqual(value: number | string, other: number | string, options?: Options & {
    tolerance?: number;
  }): Outcome;
  notAlmostEqual(value: number | string, other: number | string, options?: Options & {
    tolerance?: number;
  }): Outcome;
  falsey(value: unknown, options?: Options): Outcome;
  notSubclass(value: unknown, base: AnyClass, options?: Options): Outcome;
  notIn(item: unknown, container: object | string, options?: Options): Outcome;
  /** The same elements, as often, in any order. */
  countEqual(values: Iterable<unknown>, others: Iterable<unknown>, options?: Options): Outcome;
  countNotEqual(values: Iterable<unknown>, others: Iterable<unknown>, options?: Options): Outcome;
  notRegex(text: string, pattern: RegExp | string, options?: Options): Outcome;
  /** The file or folder exists. */
  path(path: string, options?: Options): Outcome;
  notPath(path: string, options?: Options): Outcome;
}
interface Ensure extends PlainChecks<EnsureOptions, void> {
  (condition: unknown, options?: EnsureOptions): asserts condition;
  /** Deep equality. */
  equal(value: unknown, expected: unknown, options?: EnsureOptions): void;
  same<const Expected>(value: unknown, expected: Expected, options?: EnsureOptions): asserts value is Expected;
  truthy(value: unknown, options?: EnsureOptions): asserts value;
  finite(value: unknown, options?: EnsureOptions): asserts value is number | bigint;
  type<Type extends TypeName | AnyClass>(value: unknown, type: Type, options?: EnsureOptions): asserts value is TypeOf<Type>;
  notType<Value, Type extends TypeName | AnyClass>(value: Value, type: Type, options?: EnsureOptions): asserts value is Without<Value, Type>;
  subclass<Base extends AnyClass>(value: unknown, base: Base, options?: EnsureOptions): asserts value is Base;
  /** An element of an array or a Set, a key of a Map or an object, or a part of a string. */
  in<const Item>(item: unknown, container: readonly Item[] | ReadonlySet<Item> | ReadonlyMap<Item, unknown>, options?: EnsureOptions): asserts item is Item;
  in(item: unknown, container: object | string, options?: EnsureOptions): void;
  /** The pattern must match the whole text. */
  regex(text: unknown, pattern: RegExp | string, options?: EnsureOptions): asserts text is string;
  /** A collector of its own for each use, so that concurrent requests never share errors. */
  collect(): Collector;
}
/** Has every check of `ensure`. Each returns whether it passed, and keeps its failure for `finalize`. */
export interface Collector extends PlainChecks<CheckOptions, boolean> {
  (condition: unknown, options?: CheckOptions): boolean;
  equal(value: unknown, expected: unknown, options?: CheckOptions): boolean;
  same(value: unknown, expected: unknown, options?: CheckOptions): boolean;
  truthy<Value>(value: Value, options?: CheckOptions): value is Exclude<Value, Falsy>;
  finite(value: unknown, options?: CheckOptions): boolean;
  type<Type extends TypeName | AnyClass>(value: unknown, type: Type, options?: CheckOptions): value is TypeOf<Type>;
  notType(value: unknown, type: TypeName | AnyClass, options?: CheckOptions): boolean;
  subclass<Base extends AnyClass>(value: unknown, base: Base, options?: CheckOptions): value is Base;
  in(item: unknown, container: object | string, options?: CheckOptions): boolean;
  regex(text: unknown, pattern: RegExp | string, options?: CheckOptions): boolean;
  /**
   * With failures, throws a MindoffValidationError; for "exception" an AggregateError, and for a class one of
   * that class. "list" returns them and never throws.
   */
  finalize(outcome?: "validation" | "list" | "exception" | ErrorClass | FinalizeOptions): FieldError[];
  reset(): void;
}
/**
 * Checks a business rule. A failure ends the request with a 400 that names the field.
 *
 * @example
 * ensure.greater(payload.qty, 0, { path: "qty", message: "An order needs at least one item." });
 * ensure(order.status === "open", { code: "CONFLICT", message: "The order is closed." });
 */
export declare const ensure: Ensure;
export interface DeleteOptions {
  /** Removes the rows of a soft-delete model for good, hidden ones included. Default: false. */
  hard?: boolean | undefined;
}
/**
 * Deletes the rows that match, with all that cascades from them, all or nothing.
 *
 * @example
 * const { deleted } = await deleteRows(em, PostModel, { is_published: false });
 */
export declare function deleteRows<Entity extends object>(em: EntityManager, model: Model<Entity>, where: FilterQuery<NoInfer<Entity>>, { hard }?: DeleteOptions): Promise<DeleteResult>;
/**
 * Deletes one row, as `deleteRows` does.
 *
 * @example
 * await deleteRow(em, post);
 */
export declare function deleteRow(em: EntityManager, row: {
  id: string | number;
}, options?: DeleteOptions): Promise<DeleteResult>;
/**
 * The counts that `deleteRows` would give, or the PROTECTED that it would throw. Nothing is deleted.
 *
 * @example
 * const { total } = await previewDelete(em, PostModel, { id });
 */
export declare function previewDelete<Entity extends object>(em: EntityManager, model: Model<Entity>, where: FilterQuery<NoInfer<Entity>>, { hard }?: DeleteOptions): Promise<DeleteResult>;
/**
 * Brings back the soft-deleted rows that match, and counts them.
 *
 * @example
 * await restoreRows(em, PostModel, { id });
 */
export declare function restoreRows<Entity extends object>(em: EntityManager, model: Model<Entity>, where: FilterQuery<NoInfer<Entity>>): Promise<number>;
/** What a migration script works with. Models are left out, since they describe today's tables. */
export interface MigrationContext {
  dialect: "sqlite" | "postgresql";
  /** Runs one statement with its `?` placeholders bound, and gives its rows. */
  query<Row = Record<string, unknown>>(sql: string, params?: readonly unknown[]): Promise<Row[]>;
  /** Like `query`, but gives the number of rows changed. */
  execute(sql: string, params?: readonly unknown[]): Promise<number>;
}
interface MigrationScript {
  up(context: MigrationContext): unknown;
  /** Without it, the migration cannot be reverted. */
  down?(context: MigrationContext): unknown;
}
/**
 * Defines a migration that changes rows with code. It runs once, in a transaction, on either database.
 *
 * @example
 * export default defineMigration({
 *   async up({ execute }) {
 *     await execute("update tbl_blog_post set title = trim(title)");
 *   },
 * });
 */
export declare function defineMigration(script: MigrationScript): MigrationScript;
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
  display?: Group<Fields>[number] | Group<Fields> | NoInfer<(row: RowOf<Label, Fields, Id, Soft, Stamped>) => string>;
  /** Runs for each new or changed row before its fields are checked, so it can fill required ones. Default: none. */
  beforeSave?(context: NoInfer<SaveHookContext<RowOf<Label, Fields, Id, Soft, Stamped>>>): void;
  /** Judges a new or changed row whose fields have passed. Return `{ field: message }` to refuse it. Default: none. */
  validate?(context: NoInfer<SaveHookContext<RowOf<Label, Fields, Id, Soft, Stamped>>>): void;
  /** Runs for each new or changed row, once it is written and before the commit. Default: none. */
  afterSave?(context: NoInfer<SaveHookContext<RowOf<Label, Fields, Id, Soft, Stamped>>>): void;
  /** Runs for each row that is deleted for good, before its children are looked for. Default: none. */
  beforeDelete?(context: NoInfer<DeleteHookContext<RowOf<Label, Fields, Id, Soft, Stamped>>>): void;
  /** Runs for each row that is deleted for good, once it is gone and before the commit. Default: none. */
  afterDelete?(context: NoInfer<DeleteHookContext<RowOf<Label, Fields, Id, Soft, Stamped>>>): void;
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
export declare function defineModel<const Label extends string, Fields extends FieldSpecs, Id extends IdKind = "uuid", Soft extends boolean = false, Stamped extends boolean = true>(label: Label, options: ModelOptions<Label, Fields, Id, Soft, Stamped>): NoInfer<Model<RowOf<Label, Fields, Id, Soft, Stamped>>>;
interface Wording {
  /**
   * What people call the field, in OpenAPI and the admin site.
   * @default its name
   */
  label?: string;
  /**
   * What the field is for, in OpenAPI and the admin site.
   * @default none
   */
  description?: string;
}
interface OwnRule<Value, Given = Value> {
  /**
   * Your own rule for a new value that has passed the others, and is not null. Return a message or
   * `{ code, message }` to refuse it. It may run several times for one write, and cannot be async.
   * @default none
   */
  validate?: (value: Value) => string | {
    code: string;
    message: string;
  } | undefined;
  /**
   * Makes the test kit's values, for a field whose `validate` refuses made-up ones. `serial` counts from 1.
   * @default a value that fits the other options
   */
  sample?: (serial: number) => Given;
}
interface NullOption<Null> extends Wording {
  /**
   * The field may be empty, and is when no value is given.
   * @default false
   */
  null?: Null;
  /**
   * In a model, a new row must be given a value even with `null`, if only null itself.
   * @default only a field with neither `null` nor a default is required
   */
  required?: true;
  /**
   * The name of its column in a model's table.
   * @default the field's name, with `_id` after a foreign key's
   */
  column?: string;
}
interface Common<Null, Default> extends NullOption<Null> {
  /**
   * The value when none is given, or a function that makes one each time.
   * @default none, so that a value is required unless the field may be null
   */
  default?: Default;
}
type Filling = true | "now" | "random";
interface DatabaseDefault<Filled> {
  /**
   * The column of an existing table has a default of its own, which a new row gets when it is given no value.
   * "now" and "random" say what it is, so that a table that is made from the model has it too.
   * @default false
   */
  databaseDefault?: Filled;
}
interface Generated<Filled> extends DatabaseDefault<Filled> {
  /**
   * The database computes this column of an existing table, so it is only read.
   * @default false
   */
  generated?: Filled;
}
interface RelationOptions extends Wording {
  /**
   * The name of a property on the target for the reverse side, such as "posts".
   * @default none, so that the target has no such property
   */
  related?: string;
  /**
   * A where clause that limits which rows of the target may be chosen, or a function that gives one.
   * @default every row
   */
  choices?: Where | (() => Where);
}
interface KeyOption {
  /**
   * The unique field of the target whose value this one holds, and takes and shows in JSON, such as "code".
   * @default "id"
   */
  to?: string;
}
interface ThroughOption {
  /**
   * A model whose rows are the links, as in `() => MembershipModel`. It has one foreign key to each side, and the
   * two are unique together.
   * @default none, so that mindoff keeps a join table
   */
  through?: Target$2;
  /**
   * The names of the join table, and of its columns that point to this model and to the target.
   * @default the model's table and the field, with `source_id` and `target_id`
   */
  join?: {
    table: string;
    sourceColumn: string;
    targetColumn: string;
  };
}
interface DeleteOption<To> {
  /**
   * What deleting the target does to this row. A function gives the row or id to point to instead.
   * @default "protect", which refuses the deletion
   */
  onDelete?: DeleteRule | ((context: Replacing<NoInfer<To>>) => void);
}
type OrMade<Value> = Value | (() => Value);
type TypesOf$2<Kind extends ScalarKind> = NonNullable<Kinds[Kind]["~types"]>;
type Spec<Kind extends FieldKind, Value, Null extends boolean, Default> = NoInfer<FieldSpec<Kind, Value, Null, [Default] extends [never] ? false : true>>;
type Scalar<Kind extends FieldKind, Types extends KindTypes> = <Null extends boolean = false, Default extends OrMade<Types["given"]> = never, Filled extends Filling = never>(options?: Common<Null, Default> & Generated<Filled> & Types["options"] & OwnRule<Types["value"], Types["given"]>) => Spec<Kind, Types["value"], Null, Default | Filled>;
type ToOne<Kind extends FieldKind, Options> = <To extends Target$2, Null extends boolean = false, Default extends OrMade<string | number> = never, Filled extends Filling = never>(target: To, options?: Common<Null, Default> & DatabaseDefault<Filled> & RelationOptions & Options & KeyOption & DeleteOption<To>) => Spec<Kind, To, Null, Default | Filled>;
type ScalarBuilders = { [Kind in keyof Kinds as Exclude<Kind & ScalarKind, "file" | "image" | "enum">]: Scalar<Kind, TypesOf$2<Kind & ScalarKind>>; };
type Upload<Kind extends "file" | "image"> = <Null extends boolean = false>(options?: NullOption<Null> & TypesOf$2<Kind>["options"] & OwnRule<StoredFile, File>) => Spec<"file", TypesOf$2<Kind>["value"], Null, never>;
interface FieldBuilders extends ScalarBuilders, PayloadBuilders {
  /** An uploaded file of at most `maxSize` MB (10 unless given), and of one of `types` such as `image/*`. */
  file: Upload<"file">;
  /** A PNG, JPEG, GIF, WebP or AVIF file of at most `maxSize` MB (10 unless given), judged by its bytes. */
  image: Upload<"image">;
  /** One of a fixed list of texts. */
  enum<const Value extends string, Null extends boolean = false, Default extends OrMade<Value> = never, Filled extends Filling = never>(values: readonly Value[], options?: Common<Null, Default> & Generated<Filled> & TypesOf$2<"enum">["options"] & OwnRule<NoInfer<Value>>): Spec<"enum", Value, Null, Default | Filled>;
  /** A foreign key. It protects its target from deletion unless `onDelete` says otherwise. */
  fk: ToOne<"fk", IndexOptions>;
  /** A foreign key that no two rows share. */
  one: ToOne<"one", unknown>;
  /** Any number of the target's rows, kept in a join table. */
  m2m<To extends Target$2>(target: To, options?: RelationOptions & ThroughOption): Spec<"m2m", To, false, true>;
}
/**
 * The kinds of field that a model or a payload can have.
 *
 * @example
 * title: field.string({ max: 200 }),
 * author: field.fk(() => UserModel, { onDelete: "cascade", related: "posts" }),
 */
export declare const field: FieldBuilders;
interface TransactionOptions {
  /** For PostgreSQL. SQLite's transactions are always serializable. Default: `read committed`. */
  isolationLevel?: "read committed" | "repeatable read" | "serializable";
  /** Uploads that `work` will assign to rows. They are stored before it begins, and so hold no lock. Default: none. */
  files?: readonly (Blob | null | undefined)[];
}
/**
 * Runs `work` all or nothing, and flushes at its end. Every query made inside joins it, through any
 * entity manager. Inside another transaction it is a savepoint.
 *
 * @example
 * const order = await transaction(em, async () => {
 *   const order = em.create(OrderModel, { total: "10.50" });
 *   await afterCommit(em, () => sendReceipt(order));
 *   return order;
 * });
 */
export declare function transaction<Result>(em: EntityManager, work: (em: EntityManager) => Result | Promise<Result>, { files, ...options }?: TransactionOptions): Promise<Result>;
/**
 * Runs the callback once the outermost transaction has committed, or now if there is none.
 *
 * @example
 * await afterCommit(em, () => sendReceipt(order));
 */
export declare function afterCommit(em: EntityManager, callback: () => unknown): Promise<void>;
/**
 * Runs the callback if what the current transaction wrote is undone. With no transaction it never runs.
 *
 * @example
 * afterRollback(em, () => refund(charge));
 */
export declare function afterRollback(em: EntityManager, callback: () => unknown): void;
/** `auth/Group`: a name, and the users who belong to it. Change it with `addToGroup` and `grant`. */
export declare const GroupModel: NoInfer<Model<RowOf<"auth/Group", {
  name: NoInfer<FieldSpec<"string", string, false, false>>;
  members: NoInfer<FieldSpec<"m2m", () => Model<RowOf<"auth/User", {
    username: {
      kind: "string";
      settings: FieldSettings;
      values?: readonly string[];
      target?: Target$2;
      "~types"?: {
        value: string;
        null: false;
        defaulted: false;
      };
      refine: typeof parseUsername;
      uniqueInAnyCase: true;
    };
    email: NoInfer<FieldSpec<"email", string, true, false>>;
    password: NoInfer<FieldSpec<"string", string, true, false>>;
    is_staff: NoInfer<FieldSpec<"boolean", boolean, false, true>>;
    is_active: NoInfer<FieldSpec<"boolean", boolean, false, true>>;
  }, "uuid", false, true>>, false, true>>;
}, "uuid", false, true>>>;
declare const MODEL_ACTIONS: readonly ["view", "add", "change", "delete"];
type ModelAction = (typeof MODEL_ACTIONS)[number];
/** As in `blog/Post.change`. */
type ModelPermission = `${string}/${string}.${ModelAction}`;
type Member = Pick<User$1, "id">;
/**
 * Makes a user a member of a group, and makes the group if it is new.
 *
 * @example
 * await addToGroup(em, user, "editors");
 */
export declare function addToGroup(em: EntityManager, user: Member, group: string): Promise<void>;
/** Takes a user out of a group. False if they were not in it. */
export declare function removeFromGroup(em: EntityManager, user: Member, group: string): Promise<boolean>;
/**
 * Gives a group model permissions, and makes the group if it is new.
 *
 * @example
 * await grant(em, "editors", ["blog/Post.view", "blog/Post.change"]);
 */
export declare function grant(em: EntityManager, group: string, permissions: readonly ModelPermission[]): Promise<void>;
/** Takes model permissions from a group, and gives how many of them it had. */
export declare function revoke(em: EntityManager, group: string, permissions: readonly ModelPermission[]): Promise<number>;
/** The names of a user's groups, in order. */
export declare function groupsOf(em: EntityManager, user: Member): Promise<string[]>;
/** The model permissions that a user's groups give, in order. */
export declare function permissionsOf(em: EntityManager, user: Member): Promise<ModelPermission[]>;
/**
 * The members of any of these groups.
 *
 * @example
 * permissions: [or(isAdmin, inGroup("editors"))]
 */
export declare function inGroup(...names: [string, ...string[]]): Permission<true>;
/**
 * Users whose groups may view, add, change or delete a model, by the call's method. On a resource it knows the
 * model; on an API, name it, and the action too if the method does not tell.
 *
 * @example
 * defineResource({ serializer: PostSerializer, permissions: [modelPermissions] });
 * defineApi({ method: "post", permissions: [modelPermissions(PostModel, "change")], run });
 */
export declare const modelPermissions: Permission<true> & ((model: AnyModel, action?: ModelAction) => Permission<true>);
/**
 * The active user with these credentials, or null. `login` is what `auth.loginWith` names. An unknown one takes as
 * long, and too many wrong passwords throw a 429, counted together with those of `login/`.
 *
 * @example
 * async run(context) {
 *   const user = await checkPassword(context, context.payload.login, context.payload.password);
 * }
 */
export declare function checkPassword(context: RequestContext<unknown, unknown>, login: string, password: string): Promise<User$1 | null>;
/**
 * `Authorization: Basic <username:password>`. Each call pays for a password hash, so keep it for scripts.
 *
 * @example
 * defineConfig({ apps, authentication: [tokenAuthentication, basicAuthentication] });
 */
export declare const basicAuthentication: Authentication;
/**
 * An HttpOnly cookie, which `login/` sets, for browsers. A change must come from your own pages, or from an
 * origin in `cors.origins` with `credentials`.
 *
 * @example
 * defineConfig({ apps, authentication: [tokenAuthentication, sessionAuthentication] });
 */
export declare const sessionAuthentication: Authentication;
/**
 * Gives a user a new token. Only its hash is stored, so it cannot be shown again.
 *
 * @example
 * const { token, expires_at } = await issueToken(em, user, { days: 1 });
 */
export declare function issueToken(em: EntityManager, user: User$1, { days }?: {
  /** How long it lasts. Default: the setting `auth.tokenDays`. */
  days?: number;
}): Promise<{
  token: string;
  expires_at: Date;
}>;
/**
 * Logs a user out everywhere, and gives the number of tokens revoked.
 *
 * @example
 * await revokeTokens(em, user);
 */
export declare function revokeTokens(em: EntityManager, user: User$1): Promise<number>;
/** `Authorization: Bearer <token>`, or `Token <token>`. It is the project's default. */
export declare const tokenAuthentication: Authentication;
export interface NewUser {
  /** 1 to 150 letters, digits and `@ . + - _`. */
  username: string;
  /** Default: none, and the user cannot log in with a password. */
  password?: string | undefined;
  /** Default: null. */
  email?: string | null | undefined;
  /** Default: false. */
  is_staff?: boolean | undefined;
  /** An inactive user cannot log in. Default: true. */
  is_active?: boolean | undefined;
}
/**
 * Saves a new user, with the password hashed. A name that differs from another only by case is a 409.
 *
 * @example
 * const user = await createUser(em, { username: "ada", password, is_staff: true });
 */
export declare function createUser(em: EntityManager, details: NewUser): Promise<User$1>;
/**
 * Saves a user's new password, and revokes all their tokens.
 *
 * @example
 * await setPassword(em, user, payload.password);
 */
export declare function setPassword(em: EntityManager, user: User$1, password: string): Promise<void>;
/** Whether the user has shown that their present email address is theirs. */
export declare function hasVerifiedEmail(em: EntityManager, { id, email }: Pick<User$1, "id" | "email">): Promise<boolean>;
/** Users who have verified their present email address. */
export declare const isEmailVerified: Permission<true>;
/** A path, a file, bytes in memory, or a stream of bytes or text. */
type ByteInput = string | Blob | Uint8Array | ArrayBuffer | AsyncIterable<Uint8Array | string>;
type DateOrder = "dmy" | "mdy";
declare const FORMATS: readonly ["csv", "tsv", "json", "ndjson", "xlsx"];
type Format = (typeof FORMATS)[number];
type DecimalMark = "." | ",";
type Operation = "create" | "update" | "upsert";
/** A model, its name (`"music/Track"`), or the join table of a many-to-many field (`"music/Playlist.tracks"`). */
type BulkModel = AnyModel | string;
/** Rows as objects; or a CSV, TSV, JSON, NDJSON or .xlsx file as a path, a Blob, bytes or a stream. */
export type BulkRows = Iterable<object> | AsyncIterable<object> | ByteInput;
/** How one input is read. Each file setting is found from the file itself unless it is given. */
interface BulkInputOptions {
  /** Fields by column name; `null` leaves a column out. Default: a column is the field of its own name. */
  map?: Record<string, string | null> | undefined;
  /** The unique field or fields by which `update` and `upsert` find a row. Default: the id. */
  match?: string | readonly string[] | undefined;
  /** What results and messages call the input. Default: its path, or else the model's name. */
  name?: string | undefined;
  /** Default: found from the content, then from the name. */
  format?: Format | undefined;
  /** The name of a workbook's sheet. Default: the only one that shows and is not empty. */
  sheet?: string | undefined;
  /** Such as `windows-1251`. Default: UTF-8 or UTF-16, or else Windows-1252 with a warning. */
  encoding?: string | undefined;
  /** What separates a CSV file's cells. Default: whichever of comma, semicolon, tab and bar fits the header. */
  delimiter?: string | undefined;
  /** Settles whether 03/04/2024 is in April (`dmy`) or March (`mdy`). Default: as the file's other dates show. */
  dateOrder?: DateOrder | undefined;
  /** Settles whether 1,234 is above a thousand (`.`) or just above one (`,`). Default: as the file's other numbers show. */
  decimalMark?: DecimalMark | undefined;
  /** Settles two-digit years: they fall in the hundred years that start with this one. Default: they are rejected. */
  firstYear?: number | undefined;
  /** The zone of times that have no offset, such as `Europe/Berlin`. Default: UTC, with a warning. */
  timeZone?: string | undefined;
  /** The signs that amounts may have, such as `$` or `EUR`. They are dropped. Default: none, so `$5` is rejected. */
  currency?: string | readonly string[] | undefined;
  /** Texts that count as an empty cell in every column, such as `NULL` or `N/A`. Default: none. */
  null?: string | readonly string[] | undefined;
  /** Fields whose cells are meant as they stand: `NULL`, `#N/A` and `1.2E+12` are no sign of damage. Default: none. */
  literal?: string | readonly string[] | undefined;
  /** Text fields whose empty cells are empty text, and not null, the default or the stored value. Default: none. */
  empty?: string | readonly string[] | undefined;
}
/** The options under which some rows of a file read as they did within the whole of it. */
type BulkSettled = Pick<BulkInputOptions, "dateOrder" | "decimalMark">;
/** One of several related tables that are written together. */
export interface BulkTable<Rows = BulkRows> extends BulkInputOptions {
  /** A model, its name, or the name of a join table. */
  model: BulkModel;
  /** Objects, or a file. */
  rows: Rows;
}
export interface BulkOptions extends BulkInputOptions {
  /**
   * `full` (the default) checks everything, with the model's `validate`. `columns` checks each value, and leaves uniqueness and
   * foreign keys to the database. `none` only converts each value to its type.
   */
  validation?: "full" | "columns" | "none" | undefined;
  /** `false` skips the models' `beforeSave` and `afterSave`, for which rows are written one by one. Default: true. */
  hooks?: boolean | undefined;
  /** Keep the good rows when others are rejected. Default: false, so a call is all or nothing. */
  partial?: boolean | undefined;
  /** Give the result, and change nothing. Default: false. */
  dryRun?: boolean | undefined;
  /** How many rows are in memory at once. It never changes the result. Default: 250. */
  batchSize?: number | undefined;
  /** How many rejections the result lists. Default: 1000. */
  maxRejections?: number | undefined;
  /** Receives every rejection, in the order of the input, before anything is committed. Default: none. */
  onRejection?: ((rejection: BulkRejection) => unknown) | undefined;
  /** Is called after each batch, and as each later stage starts. Default: none. */
  onProgress?: ((progress: BulkProgress) => void) | undefined;
  /** Aborts the call, and undoes it. Default: none. */
  signal?: AbortSignal | undefined;
}
export interface BulkProgress {
  /** Reading starts again from 0 if the first, faster attempt meets a row that needs a closer look. */
  stage: "reading" | "checking" | "writing";
  rows: number;
  /** How much of the input has been read, from 0 to 1; null when its size is unknown. */
  fraction: number | null;
}
/** One reason for which one row was rejected. */
export interface BulkRejection {
  model: string;
  /** The input's name: its `name` option, its path, or the model's name. */
  source: string;
  /** The line of a file, or the place of an object in its list, from 1. */
  line: number;
  /** Dotted in a nested row (`items.0.qty`), and empty when the whole row is at fault. */
  field: string;
  /** The start of the value at fault. */
  value: string | null;
  code: string;
  reason: string;
}
export interface BulkCounts {
  /** The rows that were read. */
  rows: number;
  created: number;
  updated: number;
  rejected: number;
}
export interface BulkResult extends BulkCounts {
  /** `ok`: no row was rejected. `partial_ok`: some were, and the others were kept. `fail`: none was kept. */
  status: "ok" | "partial_ok" | "fail";
  /** The counts of each model and join table. */
  tables: Record<string, BulkCounts>;
  rejections: BulkRejection[];
  /** Columns that fit no field, and were left out. */
  unknownColumns: {
    model: string;
    source: string;
    column: string;
  }[];
  /** What was guessed or dropped, or may be damaged. Each names a column, an example and the option that settles it. */
  warnings: string[];
  /** When rows were rejected: by each file's name, the options with which to import those rows once they are fixed. */
  settled?: Record<string, BulkSettled>;
  /** When rows were rejected: by each file's name, the options of `settled` that rest on a guess. */
  guessed?: Record<string, (keyof BulkSettled)[]>;
}
/** A table that bulk calls read and write: a model's own, or the join table of a many-to-many field. */
interface Target {
  label: string;
  table: string;
  /** A join table has none. */
  model: ModelDescription | undefined;
  columns: readonly Field[];
  /** The many-to-many fields. */
  lists: readonly RelationField[];
  /** The foreign keys of other models, whose rows may come nested in this one's. */
  referrers: ModelDescription["referrers"];
  primaryKey: readonly Field[];
  /** Every unique key, the primary one first. */
  keys: readonly (readonly Field[])[];
  /** Those of them that a soft-deleted row does not hold. */
  liveKeys: readonly (readonly Field[])[];
  /** What a field's column is headed, where that is not guessed from the model. */
  headingOf?(name: string): string | undefined;
}
type WireRow = Record<string, unknown>;
interface QueryOptions {
  where?: unknown;
  fields?: readonly string[] | undefined;
  orderBy?: string | readonly string[] | undefined;
  withDeleted?: boolean | undefined;
  batchSize?: number | undefined;
}
/** The rows of one table that a condition matches, as JSON values. */
declare class Query {
  #private;
  readonly target: Target;
  readonly fields: readonly Field[];
  constructor(em: EntityManager, model: BulkModel, options: QueryOptions);
  batches(): AsyncGenerator<WireRow[]>;
  slice(offset: number, limit: number): Promise<WireRow[]>;
  count(): Promise<number>;
}
type FieldsOf<Entity> = Exclude<keyof Entity, typeof OptionalProps | typeof PrimaryKeyProp> & string;
/** The fields of a model that are no lists of rows. */
type ColumnName<Entity> = { [Name in FieldsOf<Entity>]: Entity[Name] extends {
  getItems: unknown;
} ? never : Name; }[FieldsOf<Entity>];
/** A row as `bulk.read` gives it: JSON values, with ids in place of related rows. */
type BulkRow<Entity, Names extends keyof Entity> = Output<Entity, Names, unknown, unknown>;
export interface BulkReadOptions<Entity = Record<string, unknown>, Names extends string = string> {
  /** A MikroORM condition. Default: every row. */
  where?: FilterQuery<Entity> | undefined;
  /** The columns, in order. Default: every field but the secret and the many-to-many ones. */
  fields?: readonly Names[] | undefined;
  /** Field names, with a `-` before a descending one. The id breaks ties, and is the default. */
  orderBy?: string | readonly string[] | undefined;
  /** Include soft-deleted rows. Default: false. */
  withDeleted?: boolean | undefined;
  /** How many rows are in memory at once. Default: 250. */
  batchSize?: number | undefined;
}
export interface BulkExportOptions {
  /** Default: that of the file's name, or else CSV. */
  format?: Format | undefined;
  /** Start a CSV file with a byte-order mark, without which Excel misreads accents. Default: false. */
  bom?: boolean | undefined;
}
interface BulkDownloadOptions extends BulkExportOptions {
  /** The name under which a browser saves it. Default: the model's, such as `order_item.csv`. */
  name?: string | undefined;
}
export interface BulkPage<Shape> {
  items: Shape[];
  page: number;
  page_size: number;
  total: number;
}
/** The rows of a query. Nothing is read until they are asked for, and each method reads them afresh. */
export declare class BulkReader<Shape = Record<string, unknown>> implements AsyncIterable<Shape> {
  #private;
  constructor(query: Query);
  [Symbol.asyncIterator](): AsyncGenerator<Shape>;
  batches(): AsyncGenerator<Shape[]>;
  /** One page, counted from 1. Its default size is 1000. */
  page(page: number, pageSize?: number): Promise<BulkPage<Shape>>;
  count(): Promise<number>;
  /** Every row at once, in memory. */
  toArray(): Promise<Shape[]>;
  toStream(options?: BulkExportOptions): ReadableStream<Uint8Array>;
  /** The file appears only when it is whole. */
  toFile(path: string, options?: BulkExportOptions): Promise<void>;
  /** A download that `run` can return. */
  toResponse(options?: BulkDownloadOptions): Response;
}
export interface BulkWrite<Rows = BulkRows> {
  (em: EntityManager, model: BulkModel, rows: Rows, options?: BulkOptions): Promise<BulkResult>;
  /** Writes several related tables together, in whatever order they are listed. */
  (em: EntityManager, tables: readonly BulkTable<Rows>[], options?: BulkOptions): Promise<BulkResult>;
}
declare function read<Of extends AnyModel, const Names extends keyof Row$1<Of> & string = ColumnName<Row$1<Of>>>(em: EntityManager, model: Of, options?: BulkReadOptions<NoInfer<Row$1<Of>>, Names>): BulkReader<BulkRow<Row$1<Of>, Names>>;
declare function read(em: EntityManager, model: string, options?: BulkReadOptions): BulkReader;
/** Writes and reads whole tables, by the models' own rules and in flat memory. */
export declare const bulk: {
  /**
   * Adds rows. By default it adds all of them or none.
   *
   * @example
   * const result = await bulk.create(em, ProductModel, "products.csv", { partial: true });
   * for (const { line, field, reason } of result.rejections) console.log(line, field, reason);
   */
  create: BulkWrite<BulkRows>;
  /**
   * Changes stored rows, in only the columns that each input row gives.
   *
   * @example
   * await bulk.update(em, ProductModel, [{ sku: "A-1", price: "9.90" }], { match: "sku" });
   */
  update: BulkWrite<BulkRows>;
  /**
   * Changes the rows that exist, and adds the others.
   *
   * @example
   * await bulk.upsert(em, ProductModel, Bun.file("prices.ndjson"), { match: "sku" });
   */
  upsert: BulkWrite<BulkRows>;
  /**
   * Reads rows as JSON values: one by one, in batches, by page, or as a file or a download.
   *
   * @example
   * return bulk.read(em, ProductModel, { where: { is_active: true } }).toResponse({ format: "csv" });
   */
  read: typeof read;
};
export interface DownloadOptions {
  /** Answers this request's `Range` and `If-None-Match`. Default: none, so the whole file is sent. */
  request?: Request | undefined;
  /** Makes a browser save even an image or a video. Default: false. */
  attachment?: boolean | undefined;
}
/**
 * Sends a row's file, with headers that keep it from running in the API's origin. Check the caller's
 * right to the row first.
 *
 * @example
 * return fileResponse(em, post.cover, { request });
 */
export declare function fileResponse(em: EntityManager, file: StoredFile | File | null | undefined, { request, attachment }?: DownloadOptions): Promise<Response>;
export interface MailOptions {
  /** An address, or up to 100. Each gets a mail of its own, and sees no other. */
  to: string | readonly string[];
  /** It is put on one line, and cut at 500 characters. */
  subject: string;
  /** "shop/receipt" is templates/mail/shop/receipt.txt.ejs, receipt.html.ejs, or both. */
  template: string;
  /** What the templates read. Default: none. */
  values?: object | undefined;
  /** As in "Shop <hello@example.com>". Default: the setting `mail.from`. */
  from?: string | undefined;
  /** The address that answers go to. Default: none. */
  replyTo?: string | undefined;
}
/** One rendered mail to one address. */
export interface Mail {
  from: string;
  to: string;
  replyTo: string | null;
  subject: string;
  /** Null where the template has no such part. */
  text: string | null;
  html: string | null;
}
/** What a job's `run` receives. */
export interface JobContext<Payload = undefined, Step extends string = never> {
  em: EntityManager;
  /** What was given to `enqueue`, after the job's schema. */
  payload: Payload;
  /** The same in every attempt, so it can serve as an idempotency key. */
  id: string;
  /** From 1. A run that a crash cut short counts too. */
  attempt: number;
  /** The tick that made this job, or null if it was enqueued. After downtime, the first that was missed. */
  scheduledAt: Date | null;
  /** Aborts on a cancel, a timeout, the end of a shutdown's grace, or when another worker has the job. */
  signal: AbortSignal;
  /** Reports a key of `progressSteps`, and throws once the job is no longer wanted. */
  progress(step: Step): Promise<void>;
}
interface JobOptions<Payload extends Schema | undefined = Schema | undefined, Steps extends ProgressSteps = ProgressSteps> {
  /** An ArkType type, or `definePayload`'s. The payload is stored as JSON. Default: none. */
  payload?: Payload;
  /** A cron expression, as in "30 3 * * *". Each tick makes one job. Default: none. */
  schedule?: string;
  /** The IANA zone whose clock `schedule` follows. Default: "UTC". */
  timeZone?: string;
  /** Whether a tick makes a job while the last tick's job has not ended. Default: false. */
  allowOverlap?: boolean;
  /** The queue that it waits in. Each has places of its own in a worker. Default: "default". */
  queue?: string;
  /** From -100 to 100. Within a queue, higher ones start first. Default: 0. */
  priority?: number;
  /** How often it runs before an error or a timeout makes it failed. Default: `queue.attempts`, which is 1. */
  attempts?: number;
  /** The wait before the second attempt, doubled for each later one. Default: `queue.backoffSeconds`, which is 5. */
  backoffSeconds?: number;
  /** How long one attempt may take. Default: `queue.timeoutSeconds`, which is 900. */
  timeoutSeconds?: number;
  /** Wipes the stored payload once the job has ended. It then cannot be retried by hand. Default: false. */
  secret?: boolean;
  /** The steps that it may report with `progress(key)`. Default: none. */
  progressSteps?: Steps;
  /** The work. It may run more than once, and what it returns is dropped. */
  run(context: JobContext<Payload extends Schema ? Payload["infer"] : undefined, keyof Steps & string>): unknown;
}
export interface EnqueueOptions {
  /** Milliseconds, a length such as "90s", "10m", "2h" or "7d", or the time to start at. Default: none. */
  delay?: number | `${number}${"s" | "m" | "h" | "d"}` | Date | undefined;
  /** While this job is pending or running under the same key, no second one is made. Default: none. */
  key?: string | undefined;
}
/** A payload may be left out if `{}` would do. */
export type PayloadArguments<Input, Rest extends unknown[] = []> = Record<never, never> extends Input ? [payload?: Input, ...Rest] : [payload: Input, ...Rest];
interface AnyJob {
  readonly kind: "job";
  readonly options: Omit<JobOptions, "run"> & {
    run(context: never): unknown;
  };
}
/** What `defineJob` gives. `Input` is the payload before its schema. */
export interface JobDefinition<Input = Record<string, never>> extends AnyJob {
  /** For types only. */
  readonly "~input"?: Input;
  /**
   * Stores a job as part of the surrounding transaction, and gives its id, or that of its duplicate.
   *
   * @example
   * await sendReceiptJob.enqueue(em, { order_id: order.id }, { delay: "10m", key: order.id });
   */
  enqueue(em: EntityManager, ...given: PayloadArguments<Input, [options?: EnqueueOptions]>): Promise<string>;
}
/**
 * Declares background work. List it under `jobs` in its app, then enqueue it or give it a schedule.
 *
 * @example
 * export default defineJob({
 *   payload: type({ order_id: "string.uuid" }),
 *   attempts: 3,
 *   async run({ em, payload }) { … },
 * });
 */
export declare function defineJob<Payload extends Schema | undefined = undefined, const Steps extends ProgressSteps = Record<never, never>>(options: JobOptions<Payload, Steps>): JobDefinition<Payload extends Schema ? Payload["inferIn"] : Record<string, never>>;
/**
 * Fails a job at once, whatever attempts it has left.
 *
 * @example
 * if (response.status === 410) throw new PermanentError("The webhook is gone.");
 */
export declare class PermanentError extends Error {
  readonly name = "PermanentError";
}
export type JobState = "pending" | "running" | "completed" | "failed" | "cancelled";
/** Why a job failed. `refused` is an API's own response of 400 or more, or a job's `PermanentError`. */
export type JobFailure = "refused" | "error" | "timeout" | "crashed" | "api_removed" | "result_too_large";
/** The `data` of a queued API's 202, and of a retry's. */
export interface QueueTicket {
  queue_id: string;
  response_url: string;
  status_stream_url: string;
  cancel_url: string;
  retry_url: string;
  progress_steps: Record<string, {
    label: string;
    percent: number;
  }>;
}
/** The `data` of each `status` event of a job's stream. */
export interface JobStatus {
  state: JobState;
  /** Null before the first step. */
  step: string | null;
  label: string | null;
  percent: number;
}
/** An item of the list, and the `data` of a cancel and of the QUEUE_TASK_* codes that name a state. */
export interface JobSummary extends JobStatus {
  queue_id: string;
  /** The route's name, such as `orders__create_order`, or the job's, such as `orders/send_receipt`. */
  api: string;
  version: number;
  /** A user's id, or null for an anonymous job. */
  owner: string | null;
  /** Runs begun since it was queued or last retried. */
  attempts: number;
  failure: JobFailure | null;
  created_at: string;
  started_at: string | null;
  finished_at: string | null;
  response_url: string;
}
/** The `data` of /mindoff/queue/list/, newest first. */
export interface JobList {
  items: JobSummary[];
  /** Null when the page was asked for by `cursor`. */
  page: number | null;
  page_size: number;
  total: number;
  next_cursor: string | null;
}
/** A job as those who run the project see it. It holds no payload. */
interface JobDetails extends JobStatus {
  id: string;
  /** `shop/send_digest`, or a queued API's route. */
  name: string;
  queue: string;
  priority: number;
  ownerId: string | null;
  attempts: number;
  failure: JobFailure | null;
  /** The latest attempt's, also while the next one waits. */
  error: string | null;
  createdAt: Date;
  /** When a pending job may start. */
  dueAt: Date | null;
  startedAt: Date | null;
  finishedAt: Date | null;
  canRetry: boolean;
  canCancel: boolean;
}
export interface QueuedJob<Payload = unknown> extends JobDetails {
  /** As it is stored: JSON, before its schema. Undefined once a secret one is wiped. */
  payload: Payload;
}
/**
 * Renders a mail now, and sends it through the queue once the surrounding transaction has committed.
 *
 * @example
 * await sendMail(em, { to: order.email, subject: "Your receipt", template: "shop/receipt", values: { order } });
 */
export declare function sendMail(em: EntityManager, options: MailOptions): Promise<void>;
interface ImportQuery {
  /** Default: `create`, or `update` for a resource that creates nothing. */
  mode?: Operation | undefined;
  /** The unique key that finds a row. Default: the resource's `lookup`. */
  match?: string | readonly string[] | undefined;
  /** Keep the good rows when others are rejected. Default: false. */
  partial?: boolean | undefined;
  /** Give the report, and change nothing. Default: false. */
  dry_run?: boolean | undefined;
  /** Each is `COLUMN=FIELD`, or `COLUMN=` to leave a column out. Default: a column is the field of its own name. */
  map?: string | readonly string[] | undefined;
  /** Default: found from the file. */
  format?: Format | undefined;
  /** The name of a workbook's sheet. Default: the only one that shows and is not empty. */
  sheet?: string | undefined;
  /** Default: UTF-8 or UTF-16, or else Windows-1252 with a warning. */
  encoding?: string | undefined;
  /** What separates a CSV file's cells. Default: found from the header. */
  delimiter?: string | undefined;
  /** How to read 03/04/2024. Default: as the file's other dates show. */
  date_order?: DateOrder | undefined;
  /** How to read 1,234. Default: as the file's other numbers show. */
  decimal_mark?: DecimalMark | undefined;
  /** The earliest that a two-digit year means. Default: such years are rejected. */
  first_year?: number | undefined;
  /** The zone of times with no offset. Default: UTC, with a warning. */
  time_zone?: string | undefined;
  /** The sign that amounts may have, such as `$`. Default: none. */
  currency?: string | undefined;
  /** Texts that count as an empty cell, such as `NULL`. Default: none. */
  null?: string | readonly string[] | undefined;
  /** Fields whose cells are meant as they stand, however damaged they look. Default: none. */
  literal?: string | readonly string[] | undefined;
  /** Text fields whose empty cells are empty text. Default: none. */
  empty?: string | readonly string[] | undefined;
}
interface ImportReport extends BulkCounts {
  status: BulkResult["status"];
  errors: (FieldError & {
    line: number;
  })[];
  omitted_errors: number;
  /** Columns that are unknown, or that the caller may not write. */
  ignored_columns: string[];
  /** What was guessed or dropped, or may be damaged. */
  warnings: string[];
  /** When rows were rejected: the parameters with which to send those rows once they are fixed. */
  settled?: Pick<ImportQuery, "date_order" | "decimal_mark">;
}
type ImportPayload<Sent> = Blob | {
  file: Blob;
} | readonly (Partial<Sent> & {
  id?: string | number;
})[];
type ExportQuery<Of extends ResourceTypes> = Omit<SelectionQuery<Of>, "expand" | "format" | "bom"> & {
  /** Default: `csv`. */
  format?: Format | undefined;
  /** Start a CSV file with the mark that Excel needs to read accents. Default: false. */
  bom?: boolean | undefined;
};
interface TransferActions<Of extends ResourceTypes> {
  import: ActionTypes<"post", Of["parents"], ImportPayload<Of["sent"]>, ImportQuery, ImportReport>;
  export: ActionTypes<"get", Of["parents"], undefined, ExportQuery<Of>, never> & QueryNames<Of>;
}
interface AnySerializer {
  readonly "~row": unknown;
  readonly "~output": unknown;
  readonly "~input": unknown;
  readonly "~names": NamedTypes$1;
}
type KeyIn<Of extends AnySerializer, Name> = KeyOf<Name, Of["~names"]["spelling"]> & string;
type Names<Row> = keyof Row & string;
type Paths<Row> = Names<Row> | `${Names<Row>}.${string}`;
/** A list of members is sent like any other, but a single owner is always the caller. */
type WithoutOwner<Sent, Owner extends string> = [Owner] extends [never] ? Sent : NonNullable<Sent[Owner & keyof Sent]> extends readonly unknown[] ? Sent : Omit<Sent, Owner>;
type ParentNames<Path> = Path extends `${string}:${infer Rest}` ? Rest extends `${infer Name}/${infer Later}` ? Name | ParentNames<Later> : Rest : never;
type WithoutParents<Sent, Parents extends string> = [Parents] extends [never] ? Sent : Omit<Sent, Parents>;
interface TypesOf$1<Of extends AnySerializer, Lookup extends string, Owner extends string, Relations extends string, Parents extends string, Paging extends Pagination, Filters extends string, Unwrap extends string> {
  row: Of["~row"];
  shown: Of["~output"];
  sent: WithoutParents<WithoutOwner<Of["~input"], KeyIn<Of, Owner>>, KeyIn<Of, Parents>>;
  lookup: Lookup;
  relations: KeyIn<Of, Relations extends `${infer First}.${string}` ? First : Relations>;
  keyedRow: Keyed<Of["~row"], Of["~names"]["spelling"]>;
  parents: { [Name in Parents]: string | number; };
  pagination: Paging;
  filters: Filters;
  unwrap: Unwrap;
}
/** The standard actions that mean nothing for this model. */
type Inapplicable<Row> = ("deleted_at" extends keyof Row ? never : "restore") | ([Extract<Row[Names<Row>], StoredFile>] extends [never] ? "download" : never);
type ResourceActions<Of extends ResourceTypes, Chosen extends StandardAction | TransferAction | DeletedRowAction, Custom, Envelope> = { [Name in Exclude<Chosen, Inapplicable<Of["row"]>> | Names<Custom>]: (Name extends keyof Custom ? CustomActionTypes<Custom[Name], Of> : Name extends TransferAction ? TransferActions<Of>[Name] : Name extends DeletedRowAction ? DeletedRowActions<Of>[Name] : StandardActions<Of>[Name & StandardAction]) & ([Envelope] extends [undefined] ? unknown : {
  groupEnvelope: Envelope;
}); };
/**
 * Serves a model's rows as a REST API, through a serializer. One that names no permissions needs a login.
 *
 * @example
 * export default defineResource({
 *   serializer: PostSerializer,
 *   permissions: [isAuthenticatedOrReadOnly],
 *   owner: "author",
 *   visibleTo: "all",
 *   relations: ["author", "tags"],
 * });
 */
export declare function defineResource<Of extends AnySerializer, const Chosen$1 extends StandardAction = StandardAction, const Lookup extends Names<Of["~row"]> | "id" = "id", const Owner extends Paths<Of["~row"]> = never, const Relations extends Paths<Of["~row"]> = never, Custom extends Record<string, CustomAction> = Record<never, never>, const Bulk extends TransferAction = never, const Deleted extends DeletedRowUse = never, const Path extends string = never, const Paging extends Pagination = "page", Filters extends string = never, const Unwrap extends string = never, Envelope extends EnvelopeOption = EnvelopeOption>(options: {
  /** The fields that callers read and write. Required. */
  serializer: Of;
  /** Such as ["list", "retrieve"] for a read-only resource. Default: all that apply to the model. */
  actions?: readonly Chosen$1[];
  /** Made with `rowAction` and `collectionAction`. Default: none. */
  customActions?: Custom;
  /** Adds `-/import/` and `-/export/`, which take and give whole files under the same rules. Default: neither. */
  bulk?: readonly Bulk[];
  /** Lets those who may restore soft-deleted rows also list them, and purge them for good. Default: neither. */
  deletedRows?: readonly Deleted[];
  /** The unique field that names a row in URLs. Default: "id". */
  lookup?: Lookup;
  /**
   * The way from a row to auth/User, such as "author", "task.by" or "org.members". Only those users and staff
   * may change the row. A foreign key to auth/User is set from the caller. Default: none.
   */
  owner?: Owner;
  /** What may be expanded, filtered and sorted across, such as "post" or "post.author". Default: none. */
  relations?: readonly Relations[];
  /**
   * Under the app's prefix. A parameter that is named after a foreign key nests it, as in
   * "posts/:post/comments". Default: the resource's key in the app's routes.
   */
  path?: Path;
  /** "offset" takes `limit` and `offset`, and "none" gives a plain array. Default: "page", by number or cursor. */
  pagination?: Paging;
  /** Query names of your own, as in { tag: "tags.label", since: "created_at__gte" }. Default: none. */
  filters?: Readonly<Record<Filters, string>>;
  /** The key that a row is sent under, as "article" for { "article": { … } }. Default: none. */
  unwrap?: Unwrap;
  /** `false` sends bare JSON, and functions shape it. Default: the app's, or else the project's. */
  envelope?: Envelope;
} & PlainOptions<NoInfer<Of>["~row"], NoInfer<Of>["~names"]["payload"]>): NoInfer<ApiGroup<ResourceActions<TypesOf$1<Of, Lookup, Owner, Relations, ParentNames<Path>, Paging, Filters, Unwrap>, Chosen$1 | Bulk | (typeof DELETED_ROW_ACTIONS)[Deleted][number], Custom, Chosen<Envelope>>>>;
/**
 * A number in a json field that a JavaScript number would round, such as 1234567890123456789. It is stored and
 * sent with every digit. Arithmetic on it uses the nearest JavaScript number.
 *
 * @example
 * const id = BigInt(String(event.data.id));
 */
export declare class LongNumber {
  /** As JSON writes it. */
  readonly digits: string;
  constructor(digits: string);
  toJSON(): unknown;
  toString(): string;
  valueOf(): number;
}
interface CommandOption {
  /** A boolean is a flag with no value. */
  type: "string" | "number" | "boolean";
  /** Shown by --help. Default: none. */
  description?: string;
  /** One letter. Default: none. */
  short?: string;
  /** The value when the option is not given. Default: undefined, or false for a boolean. */
  default?: string | number | boolean;
}
interface Values$1 {
  string: string;
  number: number;
  boolean: boolean;
}
type OptionValues<Options extends Record<string, CommandOption>> = { [Name in keyof Options]: Values$1[Options[Name]["type"]] | (Options[Name] extends {
  default: unknown;
} | {
  type: "boolean";
} ? never : undefined); };
interface UserCommand<Options extends Record<string, CommandOption> = Record<string, CommandOption>> {
  /** Shown by --help. */
  description: string;
  /** By the name of the flag, without its dashes. Default: none. */
  options?: Options;
  /** The work. A number that it returns is the exit code. */
  run(context: {
    em: EntityManager;
    args: string[];
    options: OptionValues<Options>;
  }): unknown;
}
/**
 * Declares a command. The default export of commands/seed.ts runs as `mindoff seed`.
 *
 * @example
 * export default defineCommand({
 *   description: "Add sample posts.",
 *   options: { count: { type: "number", default: 10 } },
 *   async run({ em, options }) { … },
 * });
 */
export declare function defineCommand<const Options extends Record<string, CommandOption> = Record<never, never>>(command: UserCommand<Options>): UserCommand<Options>;
export interface Config<Apps extends readonly App[] = readonly App[], Envelope = EnvelopeOption, Login = LoginWith, Profile = Shape> {
  /** The project's apps, each the default export of its index.ts. */
  apps: Apps;
  /** Refuses the mistakes that would otherwise pass with a warning; see docs/strict.md. Default: false. */
  strict?: boolean;
  /** Shown on the welcome page and in OpenAPI, and part of Redis keys. Default: the name in package.json. */
  name?: string;
  /** The project's folder. Default: the nearest one with a config/settings.ts. */
  root?: string;
  /** For APIs that name none. Default: [tokenAuthentication]. */
  authentication?: readonly Authentication[];
  /** For APIs that name none. Default: [isAuthenticated]. */
  permissions?: readonly Permission[];
  /** For APIs and resources that name none; null lifts it. Default: "30/m" for an API, "600/m" for a resource. */
  rateLimit?: Rate | null;
  /** `false` sends bare JSON and problem details, and functions shape the bodies. Default: true. */
  envelope?: Envelope;
  /** Elysia plugins whose hooks apply to mindoff's routes, in tests too. Default: none. */
  plugins?: readonly AnyElysia[];
  /** Registration, tokens and login limits. Each key has its own default. */
  auth?: AuthConfig<Login, Profile>;
  /** Addresses and CIDR ranges whose X-Forwarded-For, X-Forwarded-Proto and X-Request-Id are believed. Default: none. */
  trustedProxies?: readonly string[];
  /** The origins whose pages may call the API. Default: none. */
  cors?: CorsSettings;
  /** Laid over the default response headers; null removes one. */
  headers?: Readonly<Record<string, string | null>>;
  /** Answers OPTIONS with a 204, not a 405. Both list the methods in Allow. Default: false. */
  answerOptions?: boolean;
  /** Serves /mindoff/openapi.json and /mindoff/docs/. Default: everywhere but in production. */
  docs?: boolean;
  /** Lets mindoff/client learn one route's method and URLs by its exact name. Default: true. */
  routeLookup?: boolean;
  /** The level and format of the log. Each key has its own default. */
  logging?: Partial<LoggerOptions>;
  /** How long requests and jobs get to finish after SIGTERM. Default: 25. */
  shutdownSeconds?: number;
  /** Who mail is from. Default: no-reply at the host of PUBLIC_URL. */
  mail?: MailSettings;
  /** How jobs are run and kept. Each key has its own default. */
  queue?: Partial<QueueSettings>;
  /** Serves the admin site at /mindoff/admin/, for staff. An object also gives models their settings. Default: false. */
  admin?: AdminOption;
}
/**
 * Declares a project's settings. They are checked when the server starts, and by `mindoff check`.
 *
 * @example
 * export default defineConfig({ apps: [ordersApp], cors: { origins: ["https://shop.example.com"] } });
 */
export declare function defineConfig<const Apps extends readonly App[], Envelope extends EnvelopeOption = EnvelopeOption, Login extends LoginWith = "username", Profile extends Shape = never>(config: Config<Apps, Envelope, Login, Profile>): Config<Apps, Envelope, Login, Profile>;
/**
 * Checks the project and gives its Elysia instance, to `serve` or to mount in another app.
 *
 * @example
 * export const server = createServer(settings);
 * new Elysia().get("/ping", "pong").use(server).listen(3000);
 */
export declare function createServer(config: Config): Elysia;
/**
 * For a plugin's hook: which of mindoff's routes a request is for. Undefined for any other request.
 *
 * @example
 * new Elysia().onBeforeHandle((context) => count(routeOf(context)?.name));
 */
export declare function routeOf({ route, request }: {
  route: string;
  request: Request;
}): {
  name: string;
  version: number | null;
  url: string;
} | undefined;
interface Serving {
  url: string;
  /** Stops listening, lets requests and jobs finish, and closes the database. */
  stop(): Promise<void>;
}
/**
 * Opens the database, listens on HOST and PORT, and drains on SIGTERM or SIGINT.
 *
 * @example
 * if (import.meta.main) await serve(server);
 */
export declare function serve(server: Pick<AnyElysia, "listen" | "server">, options?: {
  /** Whether this process also runs queued jobs. Default: true. */
  worker?: boolean;
}): Promise<Serving>;
/**
 * A row's values as a function of its index. TypeScript lets a function's result have keys to spare,
 * so they are inferred as `Given`, and one that `Values` lacks has the type `never`.
 */
export type ValuesAt<Values, Given> = (index: number) => Given & NoInfer<Values & { [Name in keyof Given]: Values[Name & keyof Values]; }>;
export interface FakeOptions<Entity, Given = unknown> {
  /** Fixed values, or a function of the row's index. A relation takes a row, an id, or the values of a new row. */
  values?: EntityData<Entity> | ValuesAt<EntityData<Entity>, Given> | undefined;
  /** The same seed gives the same values. Default: a random one. */
  seed?: number | undefined;
}
/**
 * Saves believable rows, and the parents that they need, all or nothing. It flushes `em` first.
 *
 * @example
 * const posts = await fake(em, PostModel, 20, { values: { author } });
 */
export declare function fake<Entity extends object, const Given = unknown>(em: EntityManager, model: Model<Entity>, count?: number, options?: FakeOptions<NoInfer<Entity>, Given>): Promise<Entity[]>;
declare const ShownUser: import("arktype").ObjectType<{
  id: string;
  username: string;
  email: string | null;
  is_staff: boolean;
}, {}>;
/** `email_verified` is there under `auth.verifyEmail`. */
type ShownUser = typeof ShownUser.infer & {
  email_verified?: boolean;
};
type Nothing = Record<never, never>;
type Route<Payload, Result = Nothing, Method extends ApiTypes["method"] = "post"> = {
  v1: Api<{
    method: Method;
    mode: "direct";
    urls: [];
    params: Nothing;
    payload: Payload;
    query: undefined;
    result: Result;
  }>;
};
/** The name of a row's field that points to the user. */
type LinkOf<Row> = { [Name in keyof Row]-?: NonNullable<Row[Name]> extends {
  username: string;
  is_staff: unknown;
} ? Name : never; }[keyof Row];
type ProfilePart<Profile, Part extends "~input" | "~output"> = [Profile] extends [{
  "~row": infer Row;
} & Record<Part, infer Values>] ? Omit<Values, "id" | `${"created" | "updated"}${"_at" | "At"}` | ([LinkOf<Row>] extends [never] ? never : OnlyOne<LinkOf<Row>>)> : Nothing;
/** Where several fields point to users, the types cannot tell which is one-to-one, and take it to be `user`. */
type OnlyOne<Names, All = Names> = Names extends unknown ? ([All] extends [Names] ? Names : "user") : never;
type Me<Profile, Shown = ProfilePart<Profile, "~output">> = keyof Shown extends never ? ShownUser : ShownUser & { [Name in keyof Shown]: Shown[Name] | null; };
interface LoggedIn<Profile> {
  token: string;
  expires_at: string;
  user: Me<Profile>;
}
type Credentials<Login> = [Login] extends ["email"] ? {
  email: string;
  password: string;
} : {
  username: string;
  password: string;
};
type NewAccount<Login> = [Login] extends ["email"] ? {
  email: string;
  password: string;
  username?: string;
} : {
  username: string;
  password: string;
  email?: string | null;
};
/** The auth routes in the shape of an app, for the types of the test kit and the client. */
interface AuthApp<Login = "username", Profile = undefined> {
  name: "auth";
  models: [];
  routes: {
    login: Route<Credentials<Login>, LoggedIn<Profile>>;
    logout: Route<{
      everywhere?: boolean;
    }>;
    me: Route<undefined, Me<Profile>, "get">;
    password: Route<{
      old_password: string;
      new_password: string;
    }, LoggedIn<Profile>>;
    register: Route<NewAccount<Login> & ProfilePart<Profile, "~input">, LoggedIn<Profile>>;
    forgot_password: Route<{
      email: string;
    }>;
    reset_password: Route<{
      token: string;
      new_password: string;
    }>;
    verify_email: Route<{
      token: string;
    }>;
    resend_verification: Route<undefined>;
  };
}
/** A serializer, or undefined for settings that name none or are too wide to tell. */
type GivenProfile<Profile> = [Extract<Profile, {
  "~row": unknown;
}>] extends [never] ? undefined : NonNullable<Profile>;
/** The auth routes as a project's settings shape them. */
type AuthAppOf<Settings> = Settings extends {
  auth?: {
    loginWith?: infer Login;
    profile?: infer Profile;
  };
} ? AuthApp<[NonNullable<Login>] extends ["email"] ? "email" : "username", GivenProfile<Profile>> : AuthApp;
/** Each route's versions by its name. Built once, so that a call does not search every route. */
export type RouteMap<Apps> = { [Entry in RouteEntries<Apps | ([Extract<Apps, {
  name: "auth";
}>] extends [never] ? AuthApp : never)> & RouteEntry as Entry["name"]]: Entry; };
type EnvelopeOf<Settings> = Settings extends {
  envelope?: infer Envelope;
} ? Chosen<Envelope> : undefined;
/** Under a project's `envelope`, each app is marked with it, and so are the auth routes. */
export type AppsOf<Settings extends {
  apps: readonly App[];
}> = [EnvelopeOf<Settings>] extends [undefined] ? Settings["apps"][number] | AuthAppOf<Settings> : (Settings["apps"][number] | AuthAppOf<Settings>) & {
  "~projectEnvelope": EnvelopeOf<Settings>;
};
export type VersionOf<Entries> = Entries extends {
  version: infer Version extends number;
} ? Version : never;
export type TypesOf<Entries, Version> = Entries extends {
  version: Version;
  types: infer Types;
} ? Types : never;
export type Part<Types, Name extends string> = Types extends { [Key in Name]: infer Value; } ? Value : never;
type IdOf<Value> = Value extends {
  getItems(): (infer Item)[];
} ? IdOf<Item>[] | undefined : Value extends {
  id: infer Id;
} ? typeof PrimaryKeyProp extends keyof Value ? Id : Wire<Value> : Wire<Value>;
/** A value as it is after a trip through JSON. A row's relations become ids. */
type Wire<Value> = unknown extends Value ? Value : Value extends bigint ? string : Value extends string | number | boolean | null | undefined ? Value : Value extends {
  toJSON(): infer Json;
} ? Json : Value extends readonly unknown[] ? { -readonly [Index in keyof Value]: Wire<Value[Index]>; } : typeof PrimaryKeyProp extends keyof Value ? { [Key in keyof Value & string]: IdOf<Value[Key]>; } : { -readonly [Key in keyof Value]: Wire<Value[Key]>; };
interface InputNotes {
  /** The values of the URL's parameters. They pick the URL, if the route has several. Default: none. */
  params: unknown;
  /** The body: JSON, or a form if it holds a File. Default: none. */
  payload: unknown;
  /** The query string's values. An undefined one is left out. Default: none. */
  query: unknown;
}
/** One option of a call: refused if the API has no such input, and optional if all its keys are. */
export type Input<Name extends keyof InputNotes, Value> = [Value] extends [undefined] ? { [Key in keyof Pick<InputNotes, Name>]?: undefined; } : Record<never, never> extends Value ? { [Key in keyof Pick<InputNotes, Name>]?: Value; } : { [Key in keyof Pick<InputNotes, Name>]: Value; };
declare const RESULT: unique symbol;
/** The data of a queued API's 202. Its type remembers that of the job's result. */
export interface Job<Outcome = unknown> extends QueueTicket {
  readonly [RESULT]?: Outcome;
}
export type ItemOf<Data> = Data extends {
  items: readonly (infer Item)[];
} | readonly (infer Item)[] ? Item : never;
/** A spread of the slot has more keys beside it. */
type Beside<Body, Value, Data> = string extends keyof Body ? Value : [keyof WithoutSlot<Body>] extends [never] ? Value : Omit<Value, keyof Body> & Filled<WithoutSlot<Body>, Data>;
/** The body that an envelope function gives, with this route's data in the slots. */
type Filled<Body, Data> = unknown extends Body ? Body : Body extends Slot<"data"> ? Beside<Body, Data, Data> : Body extends Slot<"item"> ? Beside<Body, ItemOf<Data>, Data> : Body extends {
  toJSON(): infer Json;
} ? Json : Body extends object ? { -readonly [Key in keyof Body]: Filled<Body[Key], Data>; } : Body;
/** The function of this name in the innermost layer that has one; true or false where a layer says so. */
type Nearest<Layers, Name extends string> = Layers extends [infer Layer, ...infer Outer] ? Layer extends boolean ? Layer : Layer extends { [Key in Name]: infer Shaper; } ? Shaper : [Layer, Nearest<Outer, Name>] extends [object, true] ? false : Nearest<Outer, Name> : true;
type Apply<Shaper, Data> = Shaper extends ((context: never) => infer Shaped) ? Shaped extends {
  body: infer Body;
} ? Filled<Body, Data> : Record<never, never> : Data;
type LayersOf<Types> = [Types extends {
  envelope: infer Own;
} ? Own : undefined, Types extends {
  groupEnvelope: infer Group;
} ? Group : undefined, ...(Types extends {
  outerEnvelopes: infer Outer extends unknown[];
} ? Outer : [])];
type ShaperFor<Layers, Types, Data> = [Types, Data] extends [{
  isList: true;
}, unknown] | [unknown, {
  items: readonly unknown[];
  next_cursor: unknown;
}] ? Nearest<Layers, "page"> extends boolean ? Nearest<Layers, "success"> : Nearest<Layers, "page"> : Nearest<Layers, "success">;
export type HasEnvelope<Types> = Nearest<LayersOf<Types>, "success">;
/** A success's `data` in the client: the envelope's, or with no envelope the body as it is sent. */
export type BodyOf<Types, Data> = HasEnvelope<Types> extends true ? Data : [Types, Data] extends [{
  method: "delete";
}, {
  deleted: object;
}] ? Record<never, never> : Apply<ShaperFor<LayersOf<Types>, Types, Data>, Data>;
type Trimmed<Text> = Text extends ` ${infer Rest}` | `${infer Rest} ` ? Trimmed<Rest> : Text;
type Split<Text> = Text extends `${infer Name},${infer Rest}` ? Trimmed<Name> | Split<Rest> : Trimmed<Text>;
type TextsIn<Given> = Given extends readonly (infer Text)[] ? Text : Given;
/** The names in a parameter that takes them with commas, in an array, or both. */
type NamesIn<Given> = Split<TextsIn<Given>> & string;
/** A `string`, or a template that holds one, is known only at run time, and passes. */
type Misspelt<Name extends string, Known> = Name extends Known | "" ? never : Record<never, never> extends Record<Name, true> ? never : Name;
/**
 * Any text if its names are known, or else the known names, which the compiler's message then lists.
 * Through `keyof`, a caller's own type parameter is judged by its constraint, and not refused outright.
 */
type Allowed<Text, Known extends string> = keyof (Text extends unknown ? Record<[Misspelt<Split<Text> & string, Known>] extends [never] ? string : Known, true> : never);
type Checked<Given, Known extends string> = Allowed<TextsIn<Given>, Known> | readonly Allowed<TextsIn<Given>, Known>[] | undefined;
type Across<Relation extends string> = `${Relation}${"." | "__"}${string}`;
type Sortable<Shown, Relation extends string> = `${"" | "-"}${(keyof Shown & string) | Across<Relation>}`;
/** Notes a call's literal `expand` and `ordering`. Whether the route takes them is for its own query type to say. */
export interface NameOptions<Types, Expand, Ordering> {
  query?: (object & (Types extends {
    relations: infer Relation extends string;
    shown: infer Shown;
  } ? NoInfer<{
    expand?: Checked<Expand, Relation | Across<Relation>>;
    ordering?: Checked<Ordering, Sortable<Shown, Relation>>;
  }> : {
    expand?: Expand;
    ordering?: Ordering;
  })) | undefined;
}
/** Notes a literal `expand` and does not check it, since a test may send a wrong one. */
export interface ExpandOption<Expand> {
  query?: (object & {
    expand?: Expand;
  }) | undefined;
}
type Head$1<Path> = Path extends `${infer Name}.${string}` ? Name : Path;
type Below<Path, Name extends string> = Path extends `${Name}.${infer Rest}` ? Rest : never;
type Shown$1<Row, Path extends string> = Row extends User$1 ? Pick<User$1, "id" | "username"> : Expanded<Partial<Wire<Row>> & Pick<Row, "id" & keyof Row>, Row, Path>;
/** A foreign key to a row that the caller may not see stays an id. */
type Related<Value, Path extends string> = Value extends {
  getItems(): (infer Row)[];
} ? Shown$1<Row, Path>[] : Value extends {
  id: infer Id;
} ? Shown$1<Value, Path> | (Value extends User$1 ? never : Id) : Value;
type Expanded<Item, Row, Path extends string> = [Path] extends [never] ? Item : Omit<Item, Head$1<Path>> & { [Name in Head$1<Path> & string]: Name extends keyof Row ? Related<Row[Name], Below<Path, Name>> : unknown; };
type ExpandedResult<Types, Data, Path extends string> = Types extends {
  expands: infer Row;
} ? Data extends (infer Item)[] ? Expanded<Item, Row, Path>[] : [Types, Data] extends [{
  isList: true;
}, {
  items: (infer Item)[];
}] ? Omit<Data, "items"> & {
  items: Expanded<Item, Row, Path>[];
} : Expanded<Data, Row, Path> : Data;
/** What an API gives, as the caller receives it. Only a literal `expand` can change the type. */
export type ResultOf<Types, Expand = never> = [Expand] extends [never] ? Wire<Part<Types, "result">> : string extends NamesIn<Expand> ? Wire<Part<Types, "result">> : ExpandedResult<Types, Wire<Part<Types, "result">>, NamesIn<Expand>>;
export type Uploads = Readonly<Record<string, Blob | readonly Blob[] | undefined>>;
type PlainRow = Record<string, unknown>;
interface TablePlan {
  model: AnyModel;
  /** Default: 1. */
  count?: number;
  /** Columns to leave out. */
  drop?: readonly string[];
  /** Values for every row. They are not checked, so they may be wrong on purpose. */
  set?: PlainRow | ((row: PlainRow, index: number) => PlainRow);
  /** Values for single rows, by index. */
  change?: Readonly<Record<number, PlainRow>>;
  /** Columns that `refreshRows` leaves as they are, besides the keys. */
  keep?: readonly string[];
}
export type RowsPlan = Readonly<Record<string, TablePlan>>;
type Columns<Of> = { [Name in keyof Of as Of[Name] extends {
  getItems(): unknown;
} ? never : Name]: Of[Name]; };
type Absent<Table> = `${"created" | "updated" | "deleted"}_at` | (Table extends {
  drop: readonly (infer Name extends string)[];
} ? Name : never);
export type MockedRows<Plan extends RowsPlan> = { -readonly [Name in keyof Plan]: Omit<Wire<Columns<Row$1<Plan[Name]["model"]>>>, Absent<Plan[Name]>>[]; };
export { Envelope$1 as Envelope, Related$1 as Related, Row$1 as Row, User$1 as User };