import { type EntityProperty, type FilterOptions, QueryFlag, Utils } from "@mikro-orm/core";
import { QueryBuilder } from "@mikro-orm/sql";
import { MindoffError } from "../../../rules/errors.ts";
import { isPlainObject } from "../../../rules/values/json.ts";
import { CHECKS_WRITES, HIDES_JOINED, HIDES_OWN, SHOWS_HIDDEN } from "../../builder-marks.ts";
import { IdSelect } from "../../deletion/delete.ts";
import { inScopeOf } from "../../em-context.ts";
import { finishOrmSql } from "../../finish-orm-sql.ts";
import { databaseOf } from "../../handle.ts";
import { findModel, type ModelDescription } from "../../models/description.ts";
import { quote } from "../../sql/quote.ts";
import { checkData, missingDefaults } from "../check-writes.ts";
import { refuseMixedDefaults } from "../database-defaults.ts";
import { runWrite, withExactArithmetic } from "../write.ts";
import { patcherOf } from "./patch.ts";

type Data = Record<string, unknown>;

interface Join {
  alias: string;
  /** Only a join table has one: the alias of the rows that it leads to. */
  inverseAlias?: string;
  prop: EntityProperty;
  cond: Data;
  subquery?: string;
}

/** The part of MikroORM's QueryBuilder that the rules need. */
interface Builder {
  type: string;
  state: { flags: Set<string>; cond: Data; joins: Record<string, Join>; data?: unknown; returning?: unknown };
  mainAlias: { aliasName: string; meta?: { class: unknown }; subQuery?: unknown };
  driver: {
    config: object;
    nativeDelete(entity: unknown, where: unknown, options: object): Promise<unknown>;
  };
  context: unknown;
  em: { getContext(validate: boolean): unknown } | undefined;
  andWhere(condition: Data): unknown;
  getFormattedQuery(): string;
  applyFilters(options?: FilterOptions): Promise<void>;
  clone(reset?: unknown, preserve?: unknown): Builder;
  init(type: string, data?: unknown, condition?: unknown): unknown;
  merge(data?: unknown): unknown;
  finalize(): void;
  execute(...args: unknown[]): Promise<unknown>;
}

const modelBehind = ({ mainAlias }: Builder) =>
  mainAlias.subQuery ? undefined : findModel(mainAlias.meta?.class);

function mentions(condition: unknown, keys: readonly string[]): boolean {
  if (Array.isArray(condition)) return condition.some((part) => mentions(part, keys));
  return (
    isPlainObject(condition) &&
    Object.entries(condition).some(([key, part]) => keys.includes(key) || mentions(part, keys))
  );
}

/** A condition that names `deleted_at` has said for itself which rows it wants. */
function hideRows(builder: Builder): void {
  const { flags, cond, joins } = builder.state;
  const all = flags.delete(HIDES_JOINED) ? Object.values(joins) : [];
  for (const join of all) {
    const { prop, inverseAlias, subquery, alias } = join;
    const key = `${alias}.deleted_at`;
    const holdsId = prop.kind === "m:1" || (prop.kind === "1:1" && prop.owner);
    const isReverseOrList = !holdsId || all.some((other) => other.inverseAlias === alias);
    if (!isReverseOrList || inverseAlias || subquery) continue;
    if (!findModel(prop.targetMeta?.class)?.softDelete) continue;
    if (mentions([cond, join.cond], [key])) continue;
    const hasOwn = Utils.getObjectQueryKeys(join.cond ?? {}).length > 0;
    join.cond = hasOwn ? { $and: [join.cond, { [key]: null }] } : { [key]: null };
  }
  if (!flags.delete(HIDES_OWN) || !modelBehind(builder)?.softDelete) return;
  if (["INSERT", "TRUNCATE"].includes(builder.type)) return;
  if (!mentions(cond, ["deleted_at", `${builder.mainAlias.aliasName}.deleted_at`]))
    builder.andWhere({ deleted_at: null });
}

/** What each write was given, before its defaults. */
const givenRows = new WeakMap<Builder, Data[]>();

function checkedWrite(builder: Builder, model: ModelDescription, isInsert: boolean, data: Data | Data[]) {
  const database = databaseOf(builder.driver);
  const rows = [data].flat().map((row) => checkData(model, row, false, database.strict));
  const file = model.columns.find(({ kind, name }) => kind === "file" && rows.some((row) => name in row));
  if (file) {
    throw new MindoffError(
      `A query builder cannot write ${model.label}.${file.name}, which is a file. Use em.nativeUpdate, or change the row.`,
    );
  }
  if (isInsert) refuseMixedDefaults(model, rows);
  givenRows.set(builder, rows);
  const complete = rows.map((row) => ({
    ...(isInsert
      ? missingDefaults(model, row, false)
      : model.timestamps && { updated_at: new Date().toISOString() }),
    ...withExactArithmetic(database, model, row),
  }));
  return Array.isArray(data) ? complete : complete[0];
}

function deleteByRules(builder: Builder, model: ModelDescription): Promise<unknown> {
  if (builder.state.returning) {
    throw new MindoffError("A delete cannot have returning(). Find the rows first, then delete them.");
  }
  const { driver, context, em } = builder;
  const select = builder
    .getFormattedQuery()
    .replace(/\bdelete from\b/, () => `select ${quote(model.idColumn)} from`);
  const where = new IdSelect(finishOrmSql(databaseOf(driver), select));
  return driver.nativeDelete(model.model, where, { ctx: context, em: em?.getContext(false) });
}

const ruledModel = (builder: Builder) =>
  builder.state.flags.has(CHECKS_WRITES) ? modelBehind(builder) : undefined;

const onBuilder = patcherOf<Builder>(QueryBuilder);

export const builderPatches = [
  onBuilder(
    "finalize",
    "A query builder knows no filters, and would show soft-deleted rows.",
    (finalize) =>
      function () {
        hideRows(this);
        finalize.call(this);
      },
  ),

  onBuilder(
    "applyFilters",
    "Switching the soft-delete filter off must show those rows again.",
    (applyFilters) =>
      function (options) {
        if (options === false || (isPlainObject(options) && options["softDelete"] === false)) {
          for (const flag of [HIDES_OWN, HIDES_JOINED]) this.state.flags.delete(flag);
          this.state.flags.add(SHOWS_HIDDEN);
        }
        return applyFilters.call(this, options);
      },
  ),

  onBuilder(
    "clone",
    "$some, $none, $every and $size are subqueries on an empty clone, which must hide rows too.",
    (clone) =>
      function (reset, preserve) {
        const copy = clone.call(this, reset, preserve);
        if (reset === true)
          copy.state.flags.add(this.state.flags.has(SHOWS_HIDDEN) ? SHOWS_HIDDEN : HIDES_JOINED);
        return copy;
      },
  ),

  onBuilder(
    "init",
    "A query builder calls no hooks, so its values would go unchecked.",
    (init) =>
      function (type, data, condition) {
        const model = ruledModel(this);
        if (!model || !(isPlainObject(data) || Array.isArray(data)))
          return init.call(this, type, data, condition);
        if (data !== this.state.data)
          return init.call(this, type, checkedWrite(this, model, type === "INSERT", data), condition);
        // An update across a join comes here a second time, with what it has already converted.
        this.state.flags.delete(QueryFlag.CONVERT_CUSTOM_TYPES);
        return init.call(this, type, data, condition);
      },
  ),

  onBuilder(
    "merge",
    "Defaults are for the rows that an insert creates, and must not overwrite those that it finds.",
    (merge) =>
      function (data) {
        const rows = givenRows.get(this);
        if (!rows || isPlainObject(data) || (Array.isArray(data) && data.length === 0))
          return merge.call(this, data);
        const touched = modelBehind(this)?.timestamps ? ["updated_at"] : [];
        return merge.call(this, [
          ...new Set([...((data as string[]) ?? rows.flatMap(Object.keys)), ...touched]),
        ]);
      },
  ),

  onBuilder(
    "execute",
    "A query builder's delete must follow the deletion rules, and its writes the model's.",
    (execute) =>
      function (...args) {
        const model = ruledModel(this);
        // A write across a join passes for a select until it is finalized.
        const { flags } = this.state;
        if (model && (flags.has(QueryFlag.DELETE_SUB_QUERY) || flags.has(QueryFlag.UPDATE_SUB_QUERY)))
          this.finalize();
        if (model && this.type === "DELETE") return Promise.try(() => deleteByRules(this, model));
        const rows = givenRows.get(this);
        if (!model || !rows) return execute.apply(this, args);
        const database = databaseOf(this.driver);
        return inScopeOf(database, this.context, () =>
          runWrite({ database, model, rows }, () => execute.apply(this, args)),
        );
      },
  ),
];
