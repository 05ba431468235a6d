import { AsyncLocalStorage } from "node:async_hooks";
import { MindoffError } from "../../rules/errors.ts";
import type { Sql } from "../sql/sql.ts";
import {
  type BeginOptions,
  type Engine,
  failedError,
  isSelect,
  type QueryResult,
  type RawRow,
} from "./engine.ts";
import { type Callback, Scope } from "./scope.ts";
import { sharingCommits } from "./shared-commits.ts";

export interface TransactionsOptions {
  /** How long anything waits for a connection, in milliseconds. */
  patience: number;
  onQuery(sql: string): void;
  /** Sees each failure before it is thrown. */
  onFailure(error: unknown, wasDelete: boolean): void;
  onCallbackError(error: unknown): void;
}

const isDelete = (sql: string) => /^\s*delete\b/i.test(sql);

/**
 * Sends each statement to the transaction that its caller is in, whichever entity manager it came through.
 * A second connection would wait for that transaction for ever on SQLite, and drain the pool on PostgreSQL.
 */
export class Transactions {
  readonly #engine: Engine;
  readonly #options: TransactionsOptions;
  readonly #runShared: ReturnType<typeof sharingCommits>;
  readonly #ambient = new AsyncLocalStorage<Scope | undefined>();

  constructor(engine: Engine, options: TransactionsOptions) {
    this.#engine = engine;
    this.#options = options;
    this.#runShared = sharingCommits(engine);
  }

  get patience(): number {
    return this.#options.patience;
  }

  /** The innermost open scope. `given` is an entity manager's own, which may have ended long ago. */
  current(given?: Scope): Scope | undefined {
    const ambient = this.#ambient.getStore()?.nearestOpen;
    const own = given?.nearestOpen;
    return !own || ambient?.isWithin(own) ? ambient : own;
  }

  /** Runs `work` in a scope, or outside every one. */
  enter<Result>(scope: Scope | undefined, work: () => Result): Result {
    return this.#ambient.run(scope, work);
  }

  async run(sql: string, params?: readonly unknown[], given?: Scope): Promise<QueryResult> {
    const scope = this.current(given);
    this.#options.onQuery(sql);
    scope?.root.idleTimer?.refresh();
    try {
      if (isSelect(sql)) return await (scope ? runIn(scope, sql, params) : this.#engine.run(sql, params));
      this.#refuseStrays(given);
      if (!scope) return await this.#engine.run(sql, params);
      scope.root.hasDeleted ||= isDelete(sql);
      if (!scope.childLock.isHeld) return await runIn(scope, sql, params);
      // A write made while a savepoint is open beside it would be undone with that savepoint.
      await this.#lockChildren(scope);
      return await runIn(scope, sql, params).finally(() => scope.childLock.release());
    } catch (error) {
      this.#options.onFailure(error, isDelete(sql));
      throw error;
    }
  }

  /** `run` for an insert or update that may be committed together with other callers'. It settles after that. */
  async runSharingCommit(statement: Sql): Promise<QueryResult> {
    if (this.#ambient.getStore()) return this.run(statement.text, statement.params);
    this.#options.onQuery(statement.text);
    try {
      return await this.#runShared(statement);
    } catch (error) {
      this.#options.onFailure(error, false);
      throw error;
    }
  }

  stream(sql: string, given?: Scope): AsyncIterable<RawRow> {
    this.#options.onQuery(sql);
    const scope = this.current(given);
    return (scope?.depth ? scope.connection : this.#engine).stream(sql);
  }

  async transaction<Result>(
    work: (scope: Scope) => Result | Promise<Result>,
    options: BeginOptions = {},
    given?: Scope,
  ) {
    const scope = await this.#begin(options, given);
    let result: Result;
    try {
      result = await this.enter(scope, () => work(scope));
    } catch (error) {
      await this.rollback(scope);
      throw error;
    }
    await this.commit(scope);
    return result;
  }

  /** Begins a transaction that the caller must end. One that is left idle is rolled back. */
  async beginByHand(options: BeginOptions, given?: Scope): Promise<Scope> {
    const scope = await this.#begin(options, given);
    const abandon = () => {
      scope.wasAbandoned = true;
      void this.rollback(scope);
    };
    // Sooner than those who wait for it give up.
    if (scope.depth === 1) scope.idleTimer = setTimeout(abandon, (this.#options.patience * 2) / 3).unref();
    return scope;
  }

  async commit(scope: Scope): Promise<void> {
    const { connection, parent, depth } = scope;
    try {
      if (scope.failure) throw failedError(scope.failure);
      await this.#lockChildren(scope);
      scope.state = "committed";
      await (depth === 1
        ? connection.commit()
        : connection.run(`release savepoint mindoff_${depth}`)
      ).finally(() => scope.childLock.release());
    } catch (error) {
      if (scope.state === "committed") scope.state = "open";
      this.#options.onFailure(error, scope.hasDeleted);
      await this.rollback(scope);
      throw error;
    }
    this.#leave(scope);
    if (depth === 1 || !parent) return this.#runCallbacks(scope, scope.afterCommit);
    for (const callback of scope.afterCommit) parent.afterCommit.push(callback);
    for (const callback of scope.afterRollback) parent.afterRollback.push(callback);
  }

  async rollback(scope: Scope): Promise<void> {
    if (scope.state !== "open") return;
    const { connection, depth, isOpen } = scope;
    scope.state = "rolled back";
    const undo = async (step: string) => isOpen && connection.run(`${step} savepoint mindoff_${depth}`);
    // If this fails the connection is lost, and the enclosing transaction finds that out for itself.
    if (depth > 1) await Promise.allSettled([undo("rollback to"), undo("release")]);
    else if (isOpen) await connection.rollback();
    this.#leave(scope);
    await this.#runCallbacks(scope, scope.afterRollback);
  }

  /** Lends the current connection, or holds one for `work` alone. */
  async withConnection<Result>(work: (native: unknown) => Result | Promise<Result>): Promise<Result> {
    this.#refuseStrays();
    const current = this.current();
    const scope = current ?? new Scope(await this.#engine.acquire(), undefined, 0, this.#options.patience);
    try {
      return await this.enter(scope, () => work(scope.connection.native));
    } catch (error) {
      this.#options.onFailure(error, false);
      throw error;
    } finally {
      if (!current) {
        scope.state = "committed";
        scope.connection.release();
      }
    }
  }

  async #begin(options: BeginOptions, given: Scope | undefined): Promise<Scope> {
    this.#refuseStrays(given);
    const parent = this.current(given);
    if (parent?.failure) throw failedError(parent.failure);
    if (parent) await this.#lockChildren(parent);
    const connection = parent?.connection ?? (await this.#engine.acquire());
    const scope = new Scope(connection, parent, (parent?.depth ?? 0) + 1, this.#options.patience);
    try {
      await (scope.depth === 1
        ? connection.begin(options)
        : connection.run(`savepoint mindoff_${scope.depth}`));
      return scope;
    } catch (error) {
      this.#leave(scope);
      throw error;
    }
  }

  async #lockChildren(scope: Scope): Promise<void> {
    const waiting = scope.childLock.acquire();
    if (waiting) await waiting;
    if (scope.isOpen) return;
    scope.childLock.release();
    throw endedError(scope);
  }

  #leave(scope: Scope): void {
    clearTimeout(scope.idleTimer);
    if (scope.parent) scope.parent.childLock.release();
    else scope.connection.release();
  }

  // When one branch of a Promise.all fails, the others go on. Their writes must not commit by themselves.
  #refuseStrays(given?: Scope): void {
    const ambient = this.#ambient.getStore();
    if (ambient?.isRolledBack) throw endedError(ambient);
    if (given?.root.wasAbandoned) throw endedError(given);
  }

  async #runCallbacks(scope: Scope, callbacks: readonly Callback[]): Promise<void> {
    scope.afterCommit = [];
    scope.afterRollback = [];
    for (const callback of callbacks) {
      try {
        await scope.aroundCallbacks(async () => void (await this.enter(scope.parent?.nearestOpen, callback)));
      } catch (error) {
        this.#options.onCallbackError(error);
      }
    }
  }
}

/** PostgreSQL gives up a transaction at its first error. So does this, or SQLite would commit half a flush. */
async function runIn(
  scope: Scope,
  sql: string,
  params: readonly unknown[] | undefined,
): Promise<QueryResult> {
  if (scope.failure) throw failedError(scope.failure);
  try {
    return await scope.connection.run(sql, params);
  } catch (error) {
    if (scope.depth > 0) scope.failure ??= error;
    throw error;
  }
}

function endedError(scope: Scope): MindoffError {
  return new MindoffError(
    scope.root.wasAbandoned
      ? "This transaction was begun by hand and left idle, so it was rolled back. Use transaction(em, ...)."
      : "The transaction that this work belongs to has ended. Await all of its work, or move this to afterCommit.",
  );
}
