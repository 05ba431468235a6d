import type { Database as SqliteHandle } from "bun:sqlite";
import { AsyncLocalStorage } from "node:async_hooks";
import type { Pool, PoolClient } from "pg";
import { MindoffError } from "../rules/errors.ts";
import { Strictness } from "../rules/strict.ts";
import { checkConnection, checkRights } from "./check-access.ts";
import type { Engine } from "./connection/engine.ts";
import { Transactions } from "./connection/transactions.ts";
import { adapterOfUrl } from "./dialects/index.ts";
import { explainFailure } from "./errors.ts";
import { type Database, rememberDatabase } from "./handle.ts";
import { WriteHealth } from "./health.ts";
import { describeModel } from "./models/description.ts";
import { linkModels } from "./models/link.ts";
import type { AnyModel } from "./models/row.ts";
import { OrmAdditions } from "./orm-additions.ts";
import type { Sql } from "./sql/sql.ts";
import type { Dialect } from "./sql/table.ts";
import { noStorage, type Storage } from "./storage.ts";
import { clearTables, createTables, dropTables } from "./test-tables.ts";

export type { Database } from "./handle.ts";

export interface DatabaseOptions {
  url: string;
  /** What a relative SQLite path starts from. */
  root: string;
  models: readonly AnyModel[];
  storage?: Storage | undefined;
  /** Receives what after-commit and after-rollback callbacks throw, since nobody else can. */
  onError?: ((error: unknown) => void) | undefined;
  /** Default: off, with warnings on the console. */
  strict?: Strictness | undefined;
  /** How long anything waits for a connection, in milliseconds. */
  patience?: number | undefined;
}

const DEFAULT_PATIENCE = 15_000;
const READ_ONLY_WRITE =
  "A transaction with readOnly: true made a write, which PostgreSQL never allows. Drop readOnly, or write outside it.";
const outsideEveryContext = AsyncLocalStorage.snapshot();

/** Opens SQLite at once, and PostgreSQL on first use. */
export async function openDatabase(options: DatabaseOptions): Promise<Database> {
  const { root, patience = DEFAULT_PATIENCE, onError = console.error } = options;
  const adapter = adapterOfUrl(options.url);
  const dialect = adapter.name;
  const models = linkModels(options.models);
  const { createOrm, activateOrm } = await import("./mikro-orm/create-orm.ts");
  const ormDialect = await adapter.orm();
  const orm = createOrm(models, { adapter, orm: ormDialect });
  const engine: Engine & { pool?: Pool } = await adapter.open(options.url, root, {
    patience,
    onReadOnlyWrite: () => database.strict.refuse(READ_ONLY_WRITE, READ_ONLY_WRITE),
  });
  const listeners = new Set<(sql: string) => void>();
  const health = new WriteHealth();
  let queryCount = 0;
  const transactions = new Transactions(engine, {
    patience,
    onQuery(sql) {
      queryCount++;
      for (const listener of listeners) listener(sql);
    },
    onFailure(error, wasDelete) {
      health.note(error);
      explainFailure(error, wasDelete, models);
    },
    onCallbackError: onError,
  });

  function lend<Native, Result>(needed: Dialect, work: (native: Native) => Result | Promise<Result>) {
    if (dialect !== needed) throw new MindoffError(`This needs ${needed}, but the database is ${dialect}.`);
    return transactions.withConnection((native) => work(native as Native));
  }

  const run = (sql: string | Sql, params?: readonly unknown[]) =>
    typeof sql === "string" ? transactions.run(sql, params) : transactions.run(sql.text, sql.params);

  const database: Database = {
    dialect,
    adapter,
    orm,
    ormDialect,
    ormAdditions: new OrmAdditions(orm),
    withNumericDecimals: ormDialect.decimalRewrite(models),
    models,
    transactions,
    storage: options.storage ?? noStorage,
    strict: options.strict ?? new Strictness(false, console.warn),
    pool: engine.pool,
    get queryCount() {
      return queryCount;
    },
    fork() {
      activateOrm(orm, models);
      // With `useContext`, this entity manager stands for the transaction's own inside `transaction`.
      return orm.em.fork({ useContext: true, disableContextResolution: true });
    },
    openEngine: async (own) => health.watch(await adapter.open(options.url, root, own)),
    async ping() {
      await (transactions.current()?.connection ?? engine).run("select 1");
    },
    async hasTriggers(table) {
      const { text, params } = adapter.findTriggers(table);
      return (await engine.run(text, params)).rows.length > 0;
    },
    health: () => health.check(engine),
    isBehindPooler: () => engine.isBehindPooler(),
    checkConnection: () => checkConnection(database, engine, options.url),
    checkRights: () => checkRights(database, engine),
    close: () => engine.close(),
    query: async <Result>(sql: string | Sql, params?: readonly unknown[]) =>
      (await run(sql, params)).rows as Result[],
    execute: async (sql, params) => (await run(sql, params)).changes,
    onQuery(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
    transaction: (work) => transactions.transaction(() => work()),
    detached: (work) => outsideEveryContext(work),
    async deferForeignKeys() {
      await run(adapter.deferForeignKeys);
    },
    withSqlite: async (work) => lend("sqlite", (handle: SqliteHandle) => work(handle)),
    withPostgres: async (work) => lend("postgresql", (client: PoolClient) => work(client)),
    createTables: (only) => createTables(database, only?.map(describeModel) ?? models),
    dropTables: (only) => dropTables(database, only?.map(describeModel) ?? models),
    clear: () => clearTables(database),
  };
  rememberDatabase(database);
  return database;
}
