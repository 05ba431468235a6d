import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { MindoffError, messageOf } from "../../../rules/errors.ts";
import { FREE_SOME_SPACE, fullDiskCause } from "../../../rules/full-disk.ts";
import {
  type Connection,
  DatabaseUnavailableError,
  type Engine,
  type EngineOptions,
  isSelect,
  type QueryResult,
  type RawRow,
} from "../../connection/engine.ts";
import { busyError, Lock } from "../../connection/lock.ts";
import { readFailure } from "./failures.ts";
import { narrowRow, SqliteConnection } from "./handle.ts";
import { IN_MEMORY } from "./location.ts";
import { runUnlessItWrites } from "./read-only.ts";

// Anyone may ask for the health, and each probe waits for the disk.
const PROBE_INTERVAL_MS = 1000;

const isBusy = (error: unknown) => String((error as { code?: string }).code).startsWith("SQLITE_BUSY");

/** Waits for another process's write without blocking this one. */
async function whenFree<Result>(attempt: () => Result, patience: number): Promise<Result> {
  const deadline = performance.now() + patience;
  for (;;) {
    try {
      return attempt();
    } catch (error) {
      if (!isBusy(error)) throw error;
      if (performance.now() > deadline) throw busyError(patience);
      await Bun.sleep(5 + Math.random() * 30);
    }
  }
}

async function connect(path: string, patience: number): Promise<SqliteConnection> {
  let connection: SqliteConnection | undefined;
  try {
    if (path !== IN_MEMORY) mkdirSync(dirname(path), { recursive: true });
    connection = new SqliteConnection(path);
    await whenFree(() => connection?.run("pragma journal_mode = wal"), patience);
    return connection;
  } catch (error) {
    connection?.close();
    const reason = fullDiskCause(error)
      ? `the disk is full. ${FREE_SOME_SPACE}`
      : `${messageOf(error)}. Check DATABASE_URL.`;
    throw new MindoffError(`The SQLite database ${path} cannot be opened: ${reason}`, {
      cause: error,
    });
  }
}

/** One connection writes, under a lock. While it is held, a second one serves reads of what is committed. */
export async function openSqlite(
  path: string,
  { patience, onReadOnlyWrite }: EngineOptions,
): Promise<Engine> {
  const writer = await connect(path, patience);
  const lock = new Lock(patience);
  let reader: SqliteConnection | undefined;
  let isClosed = false;
  let nextProbe = 0;
  let isInTransaction = false;
  let isReadOnly = false;

  function runOnWriter(sql: string, params?: readonly unknown[]): QueryResult {
    if (isClosed) throw new DatabaseUnavailableError("The database is closed.");
    // A full disk makes SQLite roll back by itself, and later statements would then commit one by one.
    if (isInTransaction && !writer.handle.inTransaction) {
      throw new MindoffError("The transaction was rolled back by an earlier error, so it cannot go on.");
    }
    if (isInTransaction && isReadOnly) {
      const result = runUnlessItWrites(writer, sql, params);
      if (result) return result;
      onReadOnlyWrite?.();
    }
    return writer.run(sql, params);
  }

  function tryReader(sql: string, params?: readonly unknown[]): QueryResult | undefined {
    if (path === IN_MEMORY || isClosed || !isSelect(sql)) return undefined;
    try {
      reader ??= new SqliteConnection(path, { readonly: true });
      return reader.run(sql, params);
    } catch {
      // It may need a temporary table, which only the writer has.
      return undefined;
    }
  }

  const connection: Connection = {
    native: writer.handle,
    run: (sql, params) => whenFree(() => runOnWriter(sql, params), patience),
    async begin({ readOnly }) {
      await connection.run(readOnly ? "begin" : "begin immediate");
      isInTransaction = true;
      isReadOnly = readOnly === true;
    },
    async commit() {
      await connection.run("commit");
      isInTransaction = false;
    },
    async rollback() {
      isInTransaction = false;
      if (!isClosed && writer.handle.inTransaction) writer.handle.run("rollback");
    },
    async commitAll(statements) {
      await connection.begin({});
      try {
        const results = statements.map(({ text, params }) => runOnWriter(text, params));
        await connection.commit();
        return results;
      } catch {
        await connection.rollback();
        return undefined;
      }
    },
    async *stream(sql) {
      yield* (await connection.run(sql)).rows;
    },
    release: () => lock.release(),
  };

  const engine: Engine = {
    place: path,
    async run(sql, params) {
      try {
        const result = lock.isHeld ? tryReader(sql, params) : runOnWriter(sql, params);
        if (result) return result;
      } catch (error) {
        if (!isBusy(error)) throw error;
      }
      await lock.acquire();
      return connection.run(sql, params).finally(connection.release);
    },
    // A stream has a connection of its own, so that the loop that reads it can use the database.
    async *stream(sql) {
      if (path === IN_MEMORY) return yield* (await engine.run(sql)).rows;
      const own = new SqliteConnection(path, { readonly: true });
      try {
        using statement = own.handle.prepare(sql);
        for (const row of statement.iterate()) yield narrowRow(row as RawRow);
      } finally {
        own.close();
      }
    },
    async acquire() {
      await lock.acquire();
      return connection;
    },
    isBehindPooler: async () => false,
    async probeWrites() {
      // Whoever holds the lock is writing, and will meet any obstacle first.
      if (!isClosed && (lock.isHeld || Date.now() < nextProbe)) return undefined;
      try {
        // This writes the first page again as it is.
        runOnWriter(`pragma user_version = ${runOnWriter("pragma user_version").rows[0]?.["user_version"]}`);
        nextProbe = Date.now() + PROBE_INTERVAL_MS;
        return undefined;
      } catch (error) {
        if (isBusy(error)) return undefined;
        const kind = readFailure(error as Error)?.kind;
        if (!kind) throw error;
        return kind === "full" ? "full" : "read-only";
      }
    },
    async close() {
      if (isClosed) return;
      isClosed = true;
      reader?.close();
      writer.close();
    },
  };
  return engine;
}
