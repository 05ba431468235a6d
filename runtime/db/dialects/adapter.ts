import type { Engine, EngineOptions } from "../connection/engine.ts";
import type { Sql } from "../sql/sql.ts";
import type { Dialect } from "../sql/table.ts";
import type { Token } from "../sql/tokens.ts";
import type { DeletionDialect } from "./deletion.ts";
import type { OrmDialect } from "./orm.ts";

export type DatePart = "year" | "month" | "day";

/** Anything that has a field's kind. For a relation, pass the target's id. */
export interface OfKind {
  readonly kind: string;
}

export interface RowLock {
  /** The alias of the table whose rows are locked. Default: every table in the select. */
  of?: string;
  /** The rows will keep their ids, so others may still add rows that point to them. Default: false. */
  keepsIds?: boolean;
  /** Leaves out the rows that someone else holds, and does not wait for them. Default: false. */
  skipLocked?: boolean;
}

export type FailureKind = "unique" | "reference" | "null" | "check" | "value" | "full" | "unavailable";

/** Why a database refused a statement, as far as it says. */
export interface Failure {
  kind: FailureKind;
  table: string | undefined;
  constraint: string | undefined;
  columns: string[];
}

export interface AccessProblem {
  message: string;
  /** Nothing can work until it is mended. */
  isFatal: boolean;
}

/** Everything in which one kind of database differs from another. Nothing outside this folder asks which it is. */
export interface DialectAdapter {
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
