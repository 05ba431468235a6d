import { EventType, TransactionContext, type TransactionEventBroadcaster } from "@mikro-orm/core";
import { AbstractSqlConnection } from "@mikro-orm/sql";
import type { Kysely, Dialect as KyselyDialect } from "kysely";
import { MindoffError, MindoffValidationError } from "../../rules/errors.ts";
import { UNSTORABLE_TEXT } from "../../rules/values/text.ts";
import type { BeginOptions } from "../connection/engine.ts";
import type { Scope } from "../connection/scope.ts";
import { scopesOfContexts } from "../em-context.ts";
import { fieldError } from "../errors.ts";
import { finishOrmSql } from "../finish-orm-sql.ts";
import { type Database, databaseOf } from "../handle.ts";
import { hasStandIns, withOrmNames } from "../sql/stand-ins.ts";
import { createKysely } from "./kysely.ts";

type Context = Parameters<AbstractSqlConnection["commit"]>[0];
type Query = Parameters<AbstractSqlConnection["execute"]>[0];
type Events = TransactionEventBroadcaster | undefined;
type Options = BeginOptions & {
  ctx?: Context;
  eventBroadcaster?: TransactionEventBroadcaster;
  propagation?: string;
};

/** Marks, in the logger's context, a statement that came through `em.execute`. */
export const HAND_WRITTEN = "mindoffHandWritten";

const scopeIn = (context: unknown) => scopesOfContexts.get(context as object);

/** Hands MikroORM's statements and transactions to mindoff's own, on either database. */
export class OrmConnection extends AbstractSqlConnection {
  #kysely: Context | undefined;

  get #database(): Database {
    return databaseOf({ config: this.config });
  }

  createKyselyDialect(): KyselyDialect {
    throw new MindoffError(
      "mindoff opens the database itself. Set DATABASE_URL instead of reconnecting the ORM.",
    );
  }

  override async initClient(): Promise<void> {}

  override getClient<Schema>(): Kysely<Schema> {
    this.#kysely ??= this.#contextOf(undefined);
    return this.#kysely as unknown as Kysely<Schema>;
  }

  override async execute<Result>(
    query: Query,
    params: unknown = [],
    method = "all",
    context?: unknown,
    notes?: object,
  ) {
    const isHandWritten = notes && HAND_WRITTEN in notes;
    const statement = this.#sql(query, params, isHandWritten);
    const { rows: found, changes } = await this.#database.transactions.run(statement, [], scopeIn(context));
    const rows = hasStandIns() && !isHandWritten ? found.map(withOrmNames) : found;
    if (method === "run") return { affectedRows: changes || rows.length, row: rows[0], rows } as Result;
    return (method === "get" ? rows[0] : rows) as Result;
  }

  override async *stream<Result>(query: Query, params: unknown = [], context?: unknown) {
    for await (const row of this.#database.transactions.stream(this.#sql(query, params), scopeIn(context)))
      yield (hasStandIns() ? withOrmNames(row) : row) as Result;
  }

  override async transactional<Result>(work: (context: Context) => Promise<Result>, options: Options = {}) {
    const { transactions, adapter } = this.#database;
    const events = options.eventBroadcaster;
    const standsAlone = options.propagation === "requires_new" && transactions.current() !== undefined;
    if (standsAlone && adapter.hasSingleWriter) {
      throw new MindoffError(
        "SQLite has one writer, so it cannot begin a second transaction. Use afterCommit.",
      );
    }
    const run = async (scope: Scope) => {
      const context = this.#contextOf(scope);
      const ended = (event: "afterTransactionCommit" | "afterTransactionRollback") => () =>
        events?.dispatchEvent(EventType[event], context);
      // Unlike MikroORM's own, these wait for the real commit, and not for a savepoint's release.
      scope.afterCommit.push(ended("afterTransactionCommit"));
      scope.afterRollback.push(ended("afterTransactionRollback"));
      await events?.dispatchEvent(EventType.afterTransactionStart, context);
      try {
        const result = await work(context);
        await events?.dispatchEvent(EventType.beforeTransactionCommit, context);
        return result;
      } catch (error) {
        await events?.dispatchEvent(EventType.beforeTransactionRollback, context);
        throw error;
      } finally {
        // Callbacks and timers still reach this entity manager, and their flushes need transactions again.
        const inner = TransactionContext.getEntityManager(this.config.get("contextName"));
        if (inner?.getTransactionContext() === context) inner.resetTransactionContext();
      }
    };
    await events?.dispatchEvent(EventType.beforeTransactionStart, options.ctx);
    const start = () => transactions.transaction(run, options, scopeIn(options.ctx));
    return standsAlone ? transactions.enter(undefined, start) : start();
  }

  override async begin(options: Options = {}): Promise<Context> {
    await options.eventBroadcaster?.dispatchEvent(EventType.beforeTransactionStart, options.ctx);
    const context = this.#contextOf(
      await this.#database.transactions.beginByHand(options, scopeIn(options.ctx)),
    );
    await options.eventBroadcaster?.dispatchEvent(EventType.afterTransactionStart, context);
    return context;
  }

  override async commit(context: Context, events?: Events): Promise<void> {
    await events?.dispatchEvent(EventType.beforeTransactionCommit, context);
    await this.#database.transactions.commit(scopeIn(context) as Scope);
    await events?.dispatchEvent(EventType.afterTransactionCommit, context);
  }

  override async rollback(context: Context, events?: Events): Promise<void> {
    await events?.dispatchEvent(EventType.beforeTransactionRollback, context);
    await this.#database.transactions.rollback(scopeIn(context) as Scope);
    await events?.dispatchEvent(EventType.afterTransactionRollback, context);
  }

  #contextOf(scope: Scope | undefined): Context {
    const kysely = createKysely(this.#database, scope);
    if (scope) scopesOfContexts.set(kysely, scope);
    return kysely as unknown as Context;
  }

  // MikroORM writes values into the statement, which a NUL would cut short.
  #sql(query: Query, params: unknown, isHandWritten = false): string {
    const prepare = Reflect.get(this, "prepareQuery") as (
      query: Query,
      params: unknown,
    ) => { formatted: string };
    const { formatted } = prepare.call(this, query, params);
    if (formatted.includes("\0")) throw new MindoffValidationError([fieldError("", UNSTORABLE_TEXT)]);
    return finishOrmSql(this.#database, formatted, isHandWritten);
  }
}
