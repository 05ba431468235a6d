import type { Database } from "../handle.ts";
import { type ModelDescription, modelOf } from "./description.ts";

/** A select of one field from the rows that a MikroORM where clause matches, hidden ones included. */
export function selectSql(database: Database, model: ModelDescription, name: string, where: unknown): string {
  const builder = database.orm.em
    .fork({ disableContextResolution: true })
    .createQueryBuilder(model.model, "matched");
  const condition = Array.isArray(where) ? { $or: where.map(asCondition) } : asCondition(where);
  return builder
    .select(`matched.${name}` as never)
    .where(condition as never)
    .getFormattedQuery();
}

function asCondition(where: unknown): unknown {
  return typeof where === "object" && where !== null && !modelOf(where) ? where : { id: where };
}
