import { checksOf } from "../../../core/permissions/permission.ts";
import { caselessMatch } from "../../../db/caseless.ts";
import type { AnyRow } from "../../../db/models/description.ts";
import { EMPTY, every, joined, Sql, sql, TRUE } from "../../../db/sql/sql.ts";
import { ApiError } from "../../../rules/errors.ts";
import { columnAt, tableAt } from "../aliases.ts";
import { type Reading, withJoins } from "../layout.ts";
import { operandOf } from "../query/operands.ts";
import { sharedRow } from "../shared-reads.ts";
import type { DatabaseRow, Viewer } from "../viewer.ts";

export interface FindOptions {
  /** Holds the rows until the transaction ends, so that what was judged is what is changed. */
  lock?: boolean;
  /** Looks among the soft-deleted rows, and not the live ones. */
  deleted?: boolean;
  /** Brings the related rows that it joins. Not for use with `lock`. */
  reading?: Reading | undefined;
}

/** Holds at depth 0 for the rows that these keys name and that exist for the caller. Undefined if all are malformed. */
export async function namedRowsSql(viewer: Viewer, keys: readonly string[], options: FindOptions = {}) {
  const { model, lookup } = viewer.home;
  const { dialect, adapter } = viewer.database;
  const operands = keys
    .map((key) => operandOf(dialect, lookup, key))
    .filter((operand) => operand instanceof Sql);
  if (operands.length === 0) return undefined;
  return every([
    caselessMatch(
      adapter,
      lookup,
      columnAt(0, lookup.column),
      operands.flatMap(({ params }) => params),
    ) ?? sql`${adapter.comparable(lookup, columnAt(0, lookup.column))} in (${joined(operands, ", ")})`,
    model.softDelete
      ? sql`${columnAt(0, "deleted_at")} ${options.deleted ? sql`is not null` : sql`is null`}`
      : TRUE,
    viewer.underParentsSql,
    await viewer.permitted(model, 0, "reachable"),
  ]);
}

/** The rows that these keys name and that exist for the caller. A malformed key names none. */
export async function findRows(viewer: Viewer, keys: readonly string[], options: FindOptions = {}) {
  const { model, view } = viewer.home;
  const { adapter } = viewer.database;
  const where = await namedRowsSql(viewer, keys, options);
  if (!where) return [];
  // In id order, so that two batches cannot deadlock.
  const lock = options.lock ? sql`order by t0.id ${adapter.lockRows({ of: "t0", keepsIds: true })}` : EMPTY;
  const select = sql`select ${view.selected} from ${tableAt(0, model)} where ${where} ${lock}`;
  return viewer.query(options.reading ? withJoins(options.reading, select) : select);
}

/** The row that the URL names. One that is hidden is as absent as one that never was. */
async function findNamedRow(viewer: Viewer, options?: FindOptions): Promise<DatabaseRow> {
  const key = viewer.call.params[viewer.home.lookup.name];
  const [row] = key === undefined ? [] : await findRows(viewer, [`${key}`], options);
  if (row) return row;
  throw new ApiError("NOT_FOUND");
}

/** Found rows as entities, each of which the call's permissions allow. */
export async function admitRows({ call, home }: Viewer, rows: readonly DatabaseRow[]): Promise<AnyRow[]> {
  const where = { id: { $in: rows.map((row) => row["id"] as string) } };
  const entities = await call.em.find(home.model.model, where, {
    filters: { softDelete: false },
    orderBy: { id: "asc" },
  });
  if (entities.length < rows.length) throw new ApiError("NOT_FOUND");
  for (const entity of entities) await call.judge.enforce(entity);
  return entities;
}

export async function admitNamedRow(viewer: Viewer, options?: FindOptions): Promise<AnyRow> {
  const [entity] = await admitRows(viewer, [await findNamedRow(viewer, options)]);
  return entity as AnyRow;
}

/** The named row, if it can be found together with other calls' rows. */
async function findSharedRow(viewer: Viewer, reading: Reading): Promise<DatabaseRow | undefined> {
  const { model, lookup, parents } = viewer.home;
  const key = viewer.call.params[lookup.name];
  const operand = key === undefined ? undefined : operandOf(viewer.database.dialect, lookup, `${key}`);
  if (!(operand instanceof Sql) || reading !== reading.layout.open || parents.length > 0) return undefined;
  if ((await viewer.permitted(model, 0, "reachable")) !== TRUE) return undefined;
  return sharedRow(viewer, reading.layout, operand.params[0]);
}

/** For reading, which needs an entity only when a permission looks at one. */
export async function readNamedRow(viewer: Viewer, reading?: Reading): Promise<DatabaseRow> {
  const row =
    (reading && (await findSharedRow(viewer, reading))) ?? (await findNamedRow(viewer, { reading }));
  if (checksOf(viewer.call.endpoint.permission, "get").some(({ object }) => object))
    await admitRows(viewer, [row]);
  return row;
}
