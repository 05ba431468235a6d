import type { Database } from "../../handle.ts";
import { Sql, sql } from "../../sql/sql.ts";
import type { Statement } from "../files/sql-file.ts";
import { UnfitRowsError } from "./failure.ts";
import { idColumnOf } from "./id-column.ts";

const MAX_NAMED_ROWS = 20;
const MAX_SHOWN_LENGTH = 40;

// PostgreSQL has the limit in the type, and SQLite in a check. With `using`, the stored values are not the new ones.
const SETS_LENGTH =
  /^alter table ("[^"]+") alter column ("[^"]+") (?:type varchar\((\d+)\)$|to (?!.*\busing\b).* check \(length\(\2\) <= (\d+)\))/s;
const CHANGES_TYPE = /^Change \w+\/\w+\.\w+: \w+(?:\((\d+)\))? to /;

interface LongValue {
  id: unknown;
  value: string;
  size: number;
  total: number;
}

/**
 * Before a statement that shortens a text column, names the rows that do not fit. A database names none, and
 * PostgreSQL would cut off spaces at the end.
 */
export async function refuseLongValues(database: Database, statement: Statement): Promise<void> {
  const [, table, column, inType, inCheck] = SETS_LENGTH.exec(statement.sql) ?? [];
  const change = CHANGES_TYPE.exec(statement.title ?? "");
  const max = Number(inType ?? inCheck);
  // A column that grows is spared the scan.
  if (!table || !column || !change || Number(change[1]) <= max) return;
  const text = new Sql(`cast(${column} as text)`);
  const idColumn = await idColumnOf(database, table);
  const rows = await database.query<LongValue>(
    sql`select ${idColumn} as id, substr(${text}, 1, ${MAX_SHOWN_LENGTH}) as value, length(${text}) as size, count(*) over () as total
      from ${new Sql(table)} where length(${text}) > ${max} order by 1 limit ${MAX_NAMED_ROWS}`,
  );
  if (rows.length === 0) return;
  const lines = rows.map(
    ({ id, value, size }) =>
      `${JSON.stringify(size > MAX_SHOWN_LENGTH ? `${value}…` : value)} (id ${id}, ${size} characters)`,
  );
  const more = Number(rows[0]?.total) - rows.length;
  if (more > 0) lines.push(`and ${more} more rows`);
  throw new UnfitRowsError(
    `Text of more than ${max} characters does not fit the field's new type:\n    ${lines.join("\n    ")}\n  Shorten it in those rows, and run the command again`,
  );
}
