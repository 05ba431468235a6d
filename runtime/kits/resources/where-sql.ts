import type { Database } from "../../db/handle.ts";
import type { ModelDescription } from "../../db/models/description.ts";
import { idOf, kindOf } from "../../db/models/field.ts";
import type { Where } from "../../db/models/field-spec.ts";
import { selectSql } from "../../db/select-sql.ts";
import { quote } from "../../db/sql/quote.ts";
import { EMPTY, every, Sql, sql, TRUE } from "../../db/sql/sql.ts";
import { Invalid } from "../../rules/values/invalid.ts";
import { isPlainObject } from "../../rules/values/json.ts";
import { aliasAt, columnAt, tableAt } from "./aliases.ts";
import { linkOf } from "./link.ts";

export const NO_ROWS: Where = { id: { $in: [] } };

/** Whether a condition tests rows that something else has found, or finds them in the whole table. */
export type ConditionUse = "tests" | "finds";

const liveAt: Sql[] = [];

/** Holds for the rows that are not soft-deleted. It is the same object each time. */
export function liveSql(model: ModelDescription, depth: number): Sql {
  if (!model.softDelete) return TRUE;
  liveAt[depth] ??= sql`${columnAt(depth, "deleted_at")} is null`;
  return liveAt[depth];
}

export const whereClause = (condition: Sql): Sql => (condition === TRUE ? EMPTY : sql` where ${condition}`);

export const countSql = (model: ModelDescription, condition: Sql): Sql =>
  sql`select count(*) as total from ${tableAt(0, model)}${whereClause(condition)}`;

/** `{ author: user }` and its like, which most scopes are, need no query builder. */
function equalitySql(model: ModelDescription, depth: number, name: string, value: unknown): Sql | undefined {
  const field = model.field(name);
  if (!field || value == null || field.kind === "m2m" || field.caselessIndex) return undefined;
  const { operators, span } = kindOf(field);
  if (!operators.includes("exact") || span?.of(value, field)) return undefined;
  const stored = field.parse(field.relation ? value : idOf(value));
  return stored instanceof Invalid ? undefined : sql`${columnAt(depth, field.column)} = ${stored}`;
}

/** The same across relations, as in `{ org: { members: user } }`, where an index serves each step. */
function pathSql(
  model: ModelDescription,
  depth: number,
  [name, value]: [string, unknown],
  use: ConditionUse,
): Sql | undefined {
  const link = linkOf(model, name);
  if (!link || (link.isForeignKey && !isPlainObject(value))) return equalitySql(model, depth, name, value);
  const entries = Object.entries(isPlainObject(value) ? value : { id: value });
  const conditions = entries.map((entry) => pathSql(link.target, depth + 1, entry, use));
  if (conditions.length === 0 || !conditions.every((condition) => condition !== undefined)) return undefined;
  // A deleted parent is still a row's parent, but a deleted row has left the lists that it was in.
  const live = link.isForeignKey ? TRUE : liveSql(link.target, depth + 1);
  const condition = every([...conditions, live]);
  return use === "finds" ? link.reaches(depth, condition) : link.reachesFromRow(depth, condition);
}

function builtSql(database: Database, model: ModelDescription, depth: number, where: Where): Sql {
  const alias = aliasAt(depth);
  const select = selectSql(database, model, "id", where, alias);
  const opening = `select "${alias}"."id" from ${quote(model.table)} as "${alias}" where `;
  // With no join, the condition can stand in our own statement, where the table's indexes serve it.
  if (select.slice(0, opening.length).replaceAll("`", '"') === opening) {
    return new Sql(`(${select.slice(opening.length)})`);
  }
  const matching = selectSql(database, model, "id", where);
  return new Sql(
    `exists (select 1 from (${matching}) matching where matching.${quote(model.idColumn)} = ${alias}.id)`,
  );
}

/** A MikroORM where clause as a condition on the table at this depth. */
export function whereSql(
  database: Database,
  model: ModelDescription,
  depth: number,
  where: Where = {},
  use: ConditionUse = "tests",
): Sql {
  const conditions = Object.entries(where).map(([name, value]) => {
    if (name === "$and" && Array.isArray(value)) {
      return every(value.map((part) => whereSql(database, model, depth, part, use)));
    }
    return pathSql(model, depth, [name, value], use);
  });
  if (conditions.length === 0) return TRUE;
  return conditions.every((condition) => condition !== undefined)
    ? every(conditions)
    : builtSql(database, model, depth, where);
}
