import type { Database as SqliteHandle } from "bun:sqlite";
import type { MikroORM } from "@mikro-orm/sql";
import type { Pool, PoolClient } from "pg";
import { MindoffError } from "../rules/errors.ts";
import type { Strictness } from "../rules/strict.ts";
import type { Engine, EngineOptions, WriteObstacle } from "./connection/engine.ts";
import type { Transactions } from "./connection/transactions.ts";
import type { DialectAdapter } from "./dialects/adapter.ts";
import type { OrmDialect, Rewrite } from "./dialects/orm.ts";
import type { ModelDescription } from "./models/description.ts";
import type { AnyModel, EntityManager } from "./models/row.ts";
import type { OrmAdditions } from "./orm-additions.ts";
import type { Sql } from "./sql/sql.ts";
import type { Dialect } from "./sql/table.ts";
import type { Storage } from "./storage.ts";

export type { EntityManager };

/** An open database. Whatever is called inside `transaction` joins it, through any entity manager. */
export interface Database {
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
  withSqlite<Result>(work: (handle: SqliteHandle) => Result | Promise<Result>): Promise<Result>;
  withPostgres<Result>(work: (client: PoolClient) => Result | Promise<Result>): Promise<Result>;
  /** Makes tables straight from the models, for tests. Projects use migrations. */
  createTables(models?: readonly AnyModel[]): Promise<void>;
  dropTables(models?: readonly AnyModel[]): Promise<void>;
  /** Empties every model's table, and starts int ids again from 1. */
  clear(): Promise<void>;
}

const databases = new WeakMap<object, Database>();

export function rememberDatabase(database: Database): void {
  databases.set(database.orm.config, database);
}

/** The database behind an entity manager. */
export function databaseOf(em: { config: object }): Database {
  const database = databases.get(em?.config);
  if (database) return database;
  throw new MindoffError("Expected the `em` that mindoff passes to run, to a command or to a hook.");
}
