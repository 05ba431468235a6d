import type { Client, QueryResult } from "pg";
import { numberPlaceholders } from "./syntax.ts";

const MAX_STATEMENTS = 200;
const MAX_SQL_LENGTH = 20_000;
// PostgreSQL may keep a plan that it made while a table was still small, so none is kept for long.
const MAX_AGE_MS = 5000;
const MAX_REUSES = 100;
// What a statement may fail with only because its tables have changed since it was prepared, or it is gone.
const MAY_BE_OUTDATED = /^(?:0A|22|26|42)/;

interface Statement {
  readonly name: string;
  readonly text: string;
  readonly preparedAt: number;
  reuses: number;
}

/**
 * The named statements of one direct connection, which PostgreSQL parses and plans once. They are only for
 * statements that are their own transaction, since those alone can be tried again after a migration.
 */
export class PreparedStatements {
  readonly #client: Client;
  readonly #bySql = new Map<string, Statement>();

  constructor(client: Client) {
    this.#client = client;
  }

  async run(sql: string, values: unknown[]): Promise<QueryResult> {
    if (sql.length > MAX_SQL_LENGTH) return this.#client.query(numberPlaceholders(sql), values);
    const kept = this.#bySql.get(sql);
    if (kept && kept.reuses++ < MAX_REUSES && Date.now() - kept.preparedAt < MAX_AGE_MS) {
      try {
        return await this.#client.query({ name: kept.name, text: kept.text, values });
      } catch (error) {
        if (!MAY_BE_OUTDATED.test(String((error as { code?: string }).code))) throw error;
      }
    }
    const { name, text } = this.#renew(sql, values.length > 0);
    return this.#client.query({ name, text, values });
  }

  #renew(sql: string, hasValues: boolean): Statement {
    const [oldest = sql] = this.#bySql.keys();
    this.#drop(this.#bySql.has(sql) || this.#bySql.size < MAX_STATEMENTS ? sql : oldest);
    // A name means one text everywhere, so a proxy that mixes up connections can never run the wrong statement.
    const name = `mindoff_${Bun.SHA256.hash(sql, "hex").slice(0, 32)}`;
    const statement = {
      name,
      text: hasValues ? numberPlaceholders(sql) : sql,
      preparedAt: Date.now(),
      reuses: 0,
    };
    this.#bySql.set(sql, statement);
    return statement;
  }

  /** pg has no way to let a statement go. The message travels with the next query, and never fails. */
  #drop(sql: string): void {
    const statement = this.#bySql.get(sql);
    if (!statement) return;
    this.#bySql.delete(sql);
    const { connection } = this.#client;
    connection.close({ type: "S", name: statement.name }, false);
    delete Reflect.get(connection, "parsedStatements")[statement.name];
  }
}
