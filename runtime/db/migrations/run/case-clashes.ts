import { MIGRATION_DIALECTS } from "../../dialects/migration-dialects.ts";
import type { Database } from "../../handle.ts";
import { Sql, sql } from "../../sql/sql.ts";
import { UnfitRowsError } from "./failure.ts";
import { idColumnOf } from "./id-column.ts";

const MAX_NAMED_ROWS = 20;

/** Before a statement that fills a caseless index, names the rows that it would refuse. A database names one at most. */
export async function refuseCaseClashes(database: Database, statement: string): Promise<void> {
  const { table, column } =
    MIGRATION_DIALECTS[database.dialect].fillsCaselessIndex.exec(statement)?.groups ?? {};
  if (!table || !column) return;
  const key = database.adapter.caselessKey(new Sql(column));
  const idColumn = await idColumnOf(database, table);
  const rows = await database.query<{ id: unknown; value: string; folded: string; total: number }>(
    sql`select id, value, folded, count(*) over () as total from (
        select ${idColumn} as id, ${new Sql(column)} as value, ${key} as folded, count(*) over (partition by ${key}) as alike from ${new Sql(table)}
      ) texts where value is not null and alike > 1 order by folded, id limit ${MAX_NAMED_ROWS}`,
  );
  if (rows.length === 0) return;
  const groups = [...Map.groupBy(rows, ({ folded }) => folded).values()];
  const lines = groups.map((group) =>
    group.map(({ id, value }) => `${JSON.stringify(value)} (id ${id})`).join(", "),
  );
  const more = Number(rows[0]?.total) - rows.length;
  if (more > 0) lines.push(`and ${more} more rows`);
  throw new UnfitRowsError(
    `These rows differ only by letter case:\n    ${lines.join("\n    ")}\n  Change or delete all but one of each, and run \`mindoff migrate\` again`,
  );
}
