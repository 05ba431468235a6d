import pg, { type ClientBase, type Connection, type DatabaseError, Query, type QueryResult } from "pg";
import { type Sql, sql } from "../../sql/sql.ts";
import { numberPlaceholders } from "./syntax.ts";

// A row that someone holds must not hold up the other statements, nor draw them into a deadlock. Both settings
// end with the transaction, and the second has statements of one text planned once.
const SETTINGS = sql`select set_config('lock_timeout', '50ms', true),
  set_config('plan_cache_mode', 'force_generic_plan', true)`;

// After a fault of the connection, the server or a pooler, the commit may have happened.
const OUTCOME_UNKNOWN = /^(?:08|57P|58|XX)/;

const valueMapper = Reflect.get(pg, "utils").prepareValue;

/** What comes before one Sync is one transaction. No statement has a name, so a pooler allows it too. */
function send(connection: Connection, statements: readonly Sql[]): void {
  let parsed: string | undefined;
  connection.stream.cork();
  for (const { text, params } of statements) {
    if (text !== parsed) connection.parse({ name: "", text: numberPlaceholders(text), types: [] }, true);
    parsed = text;
    connection.bind({ values: params as string[], valueMapper }, true);
    connection.describe({ type: "P" }, true);
    connection.execute({}, true);
  }
  connection.sync();
  connection.stream.uncork();
}

/** `Connection.commitAll`, in one round trip. */
export function commitAll(
  client: ClientBase,
  statements: readonly Sql[],
): Promise<QueryResult[] | undefined> {
  return new Promise((resolve, reject) => {
    const query = new Query(SETTINGS.text, (error, results) => {
      if (!error) return resolve((results as unknown as QueryResult[]).slice(1));
      const { severity, code = "" } = error as DatabaseError;
      return severity && severity !== "FATAL" && !OUTCOME_UNKNOWN.test(code)
        ? resolve(undefined)
        : reject(error);
    });
    query.submit = (connection) => send(connection, [SETTINGS, ...statements]);
    client.query(query);
  });
}
