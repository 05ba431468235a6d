import { type QueryResult as PgResult, type Pool, type PoolClient, TypeOverrides, types } from "pg";
import { MindoffError, messageOf } from "../../../rules/errors.ts";
import {
  type BeginOptions,
  type Connection,
  DatabaseUnavailableError,
  type Engine,
  type EngineOptions,
  failedError,
  isSelect,
  narrowInteger,
  type QueryResult,
} from "../../connection/engine.ts";
import { isWorthKeeping } from "../../connection/kept.ts";
import type { Sql } from "../../sql/sql.ts";
import { commitAll } from "./commit-all.ts";
import { openPool } from "./pool.ts";
import { PreparedStatements } from "./prepared.ts";
import { numberPlaceholders } from "./syntax.ts";
import { placeOf } from "./url.ts";

const STREAM_BATCH = 500;
const ISOLATION_LEVELS = new Set(["read uncommitted", "read committed", "repeatable read", "serializable"]);
// Connection exceptions, and a server that is starting or stopping. Any FATAL error ends its connection too.
const CONNECTION_LOST = /^(?:08(?!P01)|57P)/;

function isoInstant(text: string): string {
  // The usual case, in UTC and with a year of four digits.
  if (text[10] === " " && text.endsWith("+00")) {
    const fraction = text.length >= 26 ? text.slice(20, 23) : text.slice(20, -3).padEnd(3, "0");
    return `${text.slice(0, 10)}T${text.slice(11, 19)}.${fraction}Z`;
  }
  const [, day, time, fraction = "", hours, minutes = ":00"] =
    /^(\S+) ([\d:]+)(?:\.(\d+))?([+-]\d\d)(:\d\d)?$/.exec(text) ?? [];
  if (!day) return text;
  const wallClock = `${day}T${time}.${fraction.padEnd(3, "0").slice(0, 3)}`;
  return hours === "+00" && minutes === ":00"
    ? `${wallClock}Z`
    : new Date(wallClock + hours + minutes).toISOString();
}

/** Columns read as they do from SQLite, and never through the process's time zone. */
function columnParsers(): TypeOverrides {
  const { DATE, TIMESTAMP, TIMESTAMPTZ, JSONB, INT8 } = types.builtins;
  const parsers = new TypeOverrides();
  for (const type of [DATE, TIMESTAMP, JSONB]) parsers.setTypeParser(type, (text: string) => text);
  parsers.setTypeParser(TIMESTAMPTZ, isoInstant);
  parsers.setTypeParser(INT8, (text: string) =>
    text.length < 16 ? Number(text) : narrowInteger(BigInt(text)),
  );
  return parsers;
}

function unavailable(place: string, cause: unknown): DatabaseUnavailableError {
  return new DatabaseUnavailableError(`PostgreSQL at ${place} cannot be reached: ${messageOf(cause)}.`, {
    cause,
  });
}

function inDoubt(error: unknown): never {
  if (error instanceof DatabaseUnavailableError) error.mayHaveCommitted = true;
  throw error;
}

function resultOf(result: PgResult | PgResult[]): QueryResult {
  const { rows, rowCount, command } = Array.isArray(result) ? (result.at(-1) as PgResult) : result;
  return { rows, changes: command === "SELECT" ? 0 : (rowCount ?? 0) };
}

const lostClients = new WeakSet<PoolClient>();
const preparedOn = new WeakMap<object, PreparedStatements>();

class PostgresConnection implements Connection {
  readonly native: PoolClient;
  readonly #place: string;
  #previous: Promise<unknown> = Promise.resolve();
  #cursors = 0;

  constructor(client: PoolClient, place: string) {
    this.native = client;
    this.#place = place;
  }

  async run(sql: string, params: readonly unknown[] = []): Promise<QueryResult> {
    return resultOf(await this.#send(params.length > 0 ? numberPlaceholders(sql) : sql, params));
  }

  /** Runs a statement that is its own transaction, and releases the connection. */
  async runAlone(sql: string, params: readonly unknown[] = []): Promise<QueryResult> {
    const prepared = isWorthKeeping(params) ? preparedOn.get(this.native) : undefined;
    try {
      if (!prepared) return await this.run(sql, params);
      return resultOf(await prepared.run(sql, params as unknown[]).catch((error) => this.#fail(error)));
    } catch (error) {
      if (isSelect(sql)) throw error;
      return inDoubt(error);
    } finally {
      this.release();
    }
  }

  async begin({ isolationLevel, readOnly }: BeginOptions): Promise<void> {
    if (isolationLevel && !ISOLATION_LEVELS.has(isolationLevel)) {
      throw new MindoffError(`PostgreSQL has no isolation level "${isolationLevel}".`);
    }
    await this.run(
      `begin${isolationLevel ? ` isolation level ${isolationLevel}` : ""}${readOnly ? " read only" : ""}`,
    );
  }

  async commit(): Promise<void> {
    if ((await this.#send("commit", []).catch(inDoubt)).command !== "COMMIT") throw failedError();
  }

  async rollback(): Promise<void> {
    await this.run("rollback").catch(() => lostClients.add(this.native));
  }

  async commitAll(statements: readonly Sql[]): Promise<QueryResult[] | undefined> {
    const sent = commitAll(this.native, statements).catch((error) => this.#fail(error));
    return (await sent.catch(inDoubt))?.map(resultOf);
  }

  async *stream(sql: string) {
    const cursor = `mindoff_cursor_${++this.#cursors}`;
    await this.run(`declare ${cursor} no scroll cursor for ${sql}`);
    for (;;) {
      const { rows } = await this.run(`fetch ${STREAM_BATCH} from ${cursor}`);
      yield* rows;
      if (rows.length < STREAM_BATCH) return;
    }
  }

  release(): void {
    this.native.release(lostClients.has(this.native));
  }

  // A client takes one query at a time, and a transaction's code may ask for several at once.
  #send(sql: string, params: readonly unknown[]) {
    const sent = this.#previous.then(() => this.native.query(sql, params as unknown[]));
    this.#previous = sent.catch(() => {});
    return sent.catch((error) => this.#fail(error));
  }

  #fail(error: { severity?: string; code?: string; syscall?: string }): never {
    const isLost = error.severity
      ? error.severity === "FATAL" || CONNECTION_LOST.test(error.code ?? "")
      : lostClients.has(this.native) || error.syscall;
    if (!isLost) throw error;
    lostClients.add(this.native);
    throw unavailable(this.#place, error);
  }
}

/** Connects on first use. A lost connection leaves the pool, and the next caller gets a new one. */
export function openPostgres(url: string, { patience, poolSize }: EngineOptions): Engine & { pool: Pool } {
  const { server, pool, connect } = openPool(url, patience, {
    max: poolSize,
    types: columnParsers(),
    onDirect: (client) => preparedOn.set(client, new PreparedStatements(client)),
  });
  const place = placeOf(server.parameters);
  const refuse = (error: unknown) => Promise.reject(unavailable(place, error));
  pool.on("connect", (client) => client.on("error", () => lostClients.add(client)));
  const acquire = async () => new PostgresConnection(await connect().catch(refuse), place);

  const engine: Engine & { pool: Pool } = {
    place,
    pool,
    acquire,
    run: async (sql, params) => (await acquire()).runAlone(sql, params),
    async *stream(sql) {
      const connection = await engine.acquire();
      try {
        await connection.begin({ readOnly: true });
        yield* connection.stream(sql);
      } finally {
        await connection.rollback();
        connection.release();
      }
    },
    isBehindPooler: async () => (await server.route().catch(refuse)).isPooler,
    async probeWrites() {
      const { rows } = await engine.run("select 1 where current_setting('transaction_read_only') = 'on'");
      return rows.length > 0 ? "read-only" : undefined;
    },
    close: async () => (pool.ending ? undefined : pool.end()),
  };
  return engine;
}
