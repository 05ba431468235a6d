import { MindoffError } from "../../rules/errors.ts";
import type { Sql } from "../sql/sql.ts";

export type RawRow = Record<string, unknown>;

export interface QueryResult {
  rows: RawRow[];
  changes: number;
}

/** One connection, held by one caller until it is released. */
export interface Connection {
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

export interface BeginOptions {
  isolationLevel?: string | undefined;
  readOnly?: boolean | undefined;
}

export interface EngineOptions {
  /** How long anything waits for a connection, in milliseconds. */
  patience: number;
  /** The most connections to open, where there is a pool. Default: what the URL says, or 10. */
  poolSize?: number | undefined;
  /** Told of a write in a read-only transaction, where the database itself allows one. It throws to refuse it. */
  onReadOnlyWrite?: (() => void) | undefined;
}

export type WriteObstacle = "read-only" | "full";

/** The connections to one database. */
export interface Engine {
  /** For messages. It holds no password. */
  readonly place: string;
  /** Runs one statement that is its own transaction. */
  run(sql: string, params?: readonly unknown[]): Promise<QueryResult>;
  stream(sql: string): AsyncIterable<RawRow>;
  acquire(): Promise<Connection>;
  /** Whether connections are shared with other clients between transactions, so that no state may be left on one. */
  isBehindPooler(): Promise<boolean>;
  /** Why the database would refuse a write now, as far as that can be told without changing a row. */
  probeWrites(): Promise<WriteObstacle | undefined>;
  close(): Promise<void>;
}

/** The database cannot be reached, or was busy for too long. Trying again later may work. */
export class DatabaseUnavailableError extends Error {
  override name = "DatabaseUnavailableError";
  /** The connection was lost after a commit had been asked for. */
  mayHaveCommitted = false;
}

export function failedError(cause?: unknown): MindoffError {
  return new MindoffError(
    "Nothing was saved, because a statement failed earlier in this transaction and its error was caught. " +
      "To carry on after a failure, put the part that may fail in a transaction of its own.",
    { cause },
  );
}

export const isSelect = (sql: string): boolean => /^\s*\(?select\b/i.test(sql);

/** An integer as a number, unless that would lose digits. */
export function narrowInteger(value: bigint): number | bigint {
  const rounded = Number(value);
  return Number.isSafeInteger(rounded) ? rounded : value;
}
