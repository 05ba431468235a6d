import type { QueryFlag } from "@mikro-orm/core";
import { HIDES_OWN } from "./builder-marks.ts";
import { finishOrmSql } from "./finish-orm-sql.ts";
import type { Database } from "./handle.ts";
import { type ModelDescription, modelOf } from "./models/description.ts";

/**
 * A select of one field from the rows that a MikroORM where clause matches. The model's own hidden rows
 * count, but not those of a list that the clause looks into.
 */
export function selectSql(
  database: Database,
  model: ModelDescription,
  name: string,
  where: unknown,
  alias = "matched",
): string {
  const builder = database.orm.em
    .fork({ disableContextResolution: true })
    .createQueryBuilder(model.model, alias);
  const condition = Array.isArray(where) ? { $or: where.map(asCondition) } : asCondition(where);
  const select = builder
    .unsetFlag(HIDES_OWN as QueryFlag)
    .select(`${alias}.${name}` as never)
    .where(condition as never);
  return finishOrmSql(database, select.getFormattedQuery());
}

function asCondition(where: unknown): unknown {
  return typeof where === "object" && where !== null && !modelOf(where) ? where : { id: where };
}
