import type { Database as SqliteHandle } from "bun:sqlite";
import type { PoolClient } from "pg";
import type { ScalarKind } from "../../rules/fields.ts";
import type { Change, ColumnChange } from "../changes/changes.ts";
import type { Engine, EngineOptions } from "../connection/engine.ts";
import type { Sql } from "../sql/sql.ts";
import type { DialectAdapter } from "./adapter.ts";

/** Statements that stand under one comment in a migration's file. */
export interface Step {
  title: string;
  warning?: string | undefined;
  statements: string[];
}

/** The kind whose computed default the database works out for each row: a random uuid, today, or now. */
export type Generated = ScalarKind;

/** A value for a column: one for all rows, or one that the database works out for each. */
export type Fill = { value: string | number | boolean | Uint8Array } | { generated: Generated };

export interface ColumnValues {
  /** What existing rows get, in a new or newly required column. */
  fill?: Fill | undefined;
  /** What a row gets from a server that does not know the column yet. */
  default?: Fill | undefined;
}

export type ValuesOf = (change: ColumnChange) => ColumnValues;

/** Enough of a database to read from. */
export interface Reader {
  readonly adapter: DialectAdapter;
  query<Row = Record<string, unknown>>(statement: Sql): Promise<Row[]>;
}

/** The part of a database that lends its connections. */
export interface Connections extends Reader {
  withSqlite<Result>(work: (handle: SqliteHandle) => Result | Promise<Result>): Promise<Result>;
  withPostgres<Result>(work: (client: PoolClient) => Result | Promise<Result>): Promise<Result>;
  openEngine(options: EngineOptions): Promise<Engine>;
}

export interface Waiting {
  /** Called once for each thing that is waited for, with a phrase that names it. */
  onWait?: ((cause: string) => void) | undefined;
  /** How long to go on trying for a table that others are using, in milliseconds. Default: 5 minutes. */
  tablePatience?: number | undefined;
}

export interface LockOptions extends Waiting {
  /** False only where `canSkipTransaction`. */
  inTransaction: boolean;
  /** No delete rule runs, and foreign keys are checked at the end, on a database that needs that to change tables. */
  suspendsForeignKeys: boolean;
}

/** Runs one statement of a migration, with no placeholders. */
export type Run = (statement: string) => Promise<void>;

/** Why a database refused a statement. */
export type Refusal = "null" | "unique" | "value" | "reference" | "busy" | "right";

/** How migrations are written for one kind of database, and run on it. */
export interface MigrationDialect {
  /** Fits the statement that fills a caseless index, with the quoted `table` and `column` as its groups. */
  readonly fillsCaselessIndex: RegExp;
  /** Whether a migration can run outside a transaction. */
  readonly canSkipTransaction: boolean;
  steps(changes: readonly Change[], valuesOf: ValuesOf): Step[];
  fillSql(fill: Fill): string;
  /** Selects the `name` of the primary key of a table, which is given quoted. */
  primaryKeySql(table: string): Sql;
  /**
   * Runs `work` while no other process migrates this database, atomically unless told otherwise. Queries inside
   * it use the same connection. When others hold a table, `work` may be undone and called again.
   */
  withLock<Result>(
    database: Connections,
    options: LockOptions,
    work: (run: Run) => Promise<Result>,
  ): Promise<Result>;
  /** An error's message in a person's terms, and its cause where that is known. */
  explain(error: unknown): { reason: string; refusal: Refusal | undefined };
  /** Opens a database that is a file of the project, to read only. It creates no file, and reaches no server. */
  openLocal(url: string, root: string): (Reader & Disposable) | undefined;
}
