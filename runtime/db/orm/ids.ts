import type { Database } from "../handle.ts";
import type { ModelDescription } from "../models/description.ts";
import { quoteText } from "../schema/names.ts";

/** On SQLite, an id that the caller gives moves the count past itself. PostgreSQL has to be told. */
export async function keepIdsAhead(
  database: Database,
  { idKind, table }: ModelDescription,
  rows: readonly Record<string, unknown>[],
): Promise<void> {
  if (database.dialect !== "postgresql" || idKind !== "int") return;
  const highest = rows.reduce((most, { id }) => (typeof id === "number" ? Math.max(most, id) : most), 0);
  if (highest === 0) return;
  const sequence = `pg_get_serial_sequence(${quoteText(table)}, 'id')`;
  await database.query(
    `select setval(${sequence}, ${highest}) where ${highest} > coalesce(pg_sequence_last_value(${sequence}), 0)`,
  );
}
