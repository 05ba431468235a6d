import { type SQLQueryBindings, Database as SqliteHandle, type Statement } from "bun:sqlite";
import { narrowInteger, type QueryResult, type RawRow } from "../../connection/engine.ts";
import { isWorthKeeping } from "../../connection/kept.ts";
import { addFunctions } from "./functions.ts";

const MAX_CACHED_STATEMENTS = 500;
const MAY_GIVE_ROWS = /^\s*(?!insert\b|update\b|delete\b|create\b|drop\b|alter\b)|\breturning\b/i;
const EXPLAINS = /^\s*explain\b/i;
const CHANGES_ROWS = /^\s*(?:insert|update|delete|replace|with)\b/i;

export function narrowRow(row: RawRow): RawRow {
  for (const column in row) {
    const value = row[column];
    if (typeof value === "bigint") row[column] = narrowInteger(value);
  }
  return row;
}

/** One bun:sqlite handle, set up so that it behaves as PostgreSQL does wherever it can. */
export class SqliteConnection {
  readonly handle: SqliteHandle;
  readonly #statements = new Map<string, Statement>();

  constructor(path: string, { readonly = false } = {}) {
    this.handle = new SqliteHandle(path, {
      safeIntegers: true,
      ...(readonly ? { readonly } : { create: true }),
    });
    addFunctions(this.handle);
    // SQLite's own wait blocks the event loop, so it is short, and the engine tries again later.
    this.handle.run("pragma busy_timeout = 20");
    this.handle.run("pragma foreign_keys = on");
    this.handle.run("pragma case_sensitive_like = on");
  }

  run(sql: string, params: readonly unknown[] = []): QueryResult {
    let rows: RawRow[] = [];
    if (isWorthKeeping(params)) {
      const bound = params.map((value) => (value instanceof Date ? value.toISOString() : (value ?? null)));
      // A kept `explain` never counts as finished, and would hold the connection to what it saw then.
      using once = EXPLAINS.test(sql) ? this.handle.prepare(sql) : undefined;
      rows = (once ?? this.#cached(sql)).all(...(bound as SQLQueryBindings[])) as RawRow[];
    } else if (MAY_GIVE_ROWS.test(sql)) {
      using statement = this.handle.prepare(sql);
      rows = statement.all() as RawRow[];
    } else {
      this.handle.run(sql);
    }
    rows.forEach(narrowRow);
    // Bun's own count includes the rows that cascades changed.
    const changes = CHANGES_ROWS.test(sql) ? Number(this.#cached("select changes()").values()[0]?.[0]) : 0;
    return { rows, changes };
  }

  close(): void {
    for (const statement of this.#statements.values()) statement.finalize();
    this.#statements.clear();
    this.handle.close();
  }

  #cached(sql: string): Statement {
    let statement = this.#statements.get(sql);
    if (statement) return statement;
    statement = this.handle.prepare(sql);
    this.#statements.set(sql, statement);
    if (this.#statements.size > MAX_CACHED_STATEMENTS) {
      const [oldest = ""] = this.#statements.keys();
      this.#statements.get(oldest)?.finalize();
      this.#statements.delete(oldest);
    }
    return statement;
  }
}
