import {
  type EntityData,
  type QueryResult,
  TransactionContext,
  type TransactionOptions,
  Utils,
} from "@mikro-orm/core";
import { type EmExecuteOptions as ExecuteOptions, SqlEntityManager } from "@mikro-orm/sql";
import { isPlainObject } from "../../rules/values/json.ts";
import { followRules } from "../builder-marks.ts";
import { forgetHiddenRows } from "../deletion/sync-rows.ts";
import { hasFailedFlush, scopeOf, shareRows } from "../em-context.ts";
import { releaseFlushed } from "../files/flush.ts";
import { stageUpload } from "../files/staging.ts";
import { databaseOf } from "../handle.ts";
import { findModel, hasSaveHooks } from "../models/description.ts";
import { withTargetValues } from "../models/target-keys.ts";
import { joinsUnwrittenRows } from "../saving/hooks.ts";
import { asLibrary } from "../unloaded-rows.ts";
import { checkpoint } from "./checkpoint.ts";
import { HAND_WRITTEN } from "./connection.ts";
import { flushWithHooks } from "./flush-with-hooks.ts";
import { waitForTransactions } from "./one-by-one.ts";

// MikroORM deep-copies an upsert's data, which a File does not survive.
function withStagedUploads<Data>(entity: unknown, data: Data): Data {
  if (Array.isArray(data)) return data.map((row) => withStagedUploads(entity, row)) as Data;
  if (!isPlainObject(data)) return data;
  const model = findModel(entity);
  const staged = Object.entries(data).map(([name, value]) => [name, stageUpload(value, model?.field(name))]);
  return Object.fromEntries(staged) as Data;
}

/** A staged upload lasts only while something refers to it. */
const inFlight = new Set<unknown>();

function holding<Result>(data: unknown, work: Promise<Result>): Promise<Result> {
  inFlight.add(data);
  return work.finally(() => inFlight.delete(data));
}

type Executed = QueryResult | EntityData<object> | EntityData<object>[];

const ANY_DELETED_AT = { $or: [{ deleted_at: null }, { deleted_at: { $ne: null } }] };

export class RuledEntityManager extends SqlEntityManager {
  override async transactional<Result>(
    work: (em: this) => Result | Promise<Result>,
    options?: TransactionOptions,
  ) {
    const outer = this.getContext(false);
    const letNextBegin = await waitForTransactions(outer);
    const enclosing = scopeOf(outer);
    const restoreRows = asLibrary(() => checkpoint(outer));
    const run = async (inner: this) => {
      // A plain `em.fork()` does not stand for the transaction's entity manager, as the one in `run` does.
      const isApart = this.getContext(false) !== inner;
      const scope = scopeOf(inner);
      if (scope && scope !== enclosing) {
        // Callbacks run in order, so the user's own find the rows as they were, and can begin a transaction.
        scope.afterRollback.push(() => asLibrary(() => restoreRows({ dropsNewRows: isApart })), letNextBegin);
        scope.afterCommit.push(letNextBegin);
        // By then `em` has to stand for the entity manager around the transaction again.
        scope.aroundCallbacks = (callback) => TransactionContext.create(outer, callback);
      }
      using _ = shareRows(outer, inner);
      const result = await work(inner);
      if (isApart) for (const em of [inner, this]) await em.flush();
      return result;
    };
    return super.transactional(run, options).finally(letNextBegin);
  }

  override async flush(): Promise<void> {
    const em = this.getContext(false);
    const work = this.getUnitOfWork();
    const write = () => super.flush().finally(() => releaseFlushed(this));
    const hasHooks = databaseOf(em).models.some(hasSaveHooks);
    if (hasHooks && joinsUnwrittenRows(em)) return;
    try {
      await (hasHooks ? flushWithHooks(em, write) : write());
      hasFailedFlush.delete(work);
    } catch (error) {
      hasFailedFlush.add(work);
      throw error;
    }
  }

  /** MikroORM flushes new rows before a query of their model. Outside a transaction, a later refusal could not undo that. */
  override tryFlush: SqlEntityManager["tryFlush"] = async (entity, options) => {
    const model = findModel(entity);
    if (model && !options.flushMode && this.getUnitOfWork().shouldAutoFlush(model.model.meta)) {
      const { strict, transactions } = databaseOf(this);
      if (!transactions.current() && !this.isInTransaction()) {
        if (strict.isOn) return;
        strict.warn(
          `early flush of ${model.label}`,
          `A query of ${model.label} saved unflushed changes, which stay even if the call then fails. ` +
            "Call await em.flush() before the query if you mean that, or use transaction().",
        );
      }
    }
    return super.tryFlush(entity, options);
  };

  override execute<Result extends Executed = EntityData<object>[]>(
    query: Parameters<SqlEntityManager["execute"]>[0],
    params: object = [],
    how: ExecuteOptions["method"] | ExecuteOptions = "all",
    loggerContext?: ExecuteOptions["loggerContext"],
  ): Promise<Result> {
    const options = typeof how === "string" ? { method: how, loggerContext } : how;
    const marked = { ...options, loggerContext: { ...options.loggerContext, [HAND_WRITTEN]: true } };
    return super.execute<Result>(query, params, marked);
  }

  override addFilter: SqlEntityManager["addFilter"] = (options) => {
    databaseOf(this).ormAdditions.hasFilters = true;
    super.addFilter(options);
  };

  override clear(): void {
    forgetHiddenRows(this);
    super.clear();
  }

  override createQueryBuilder: SqlEntityManager["createQueryBuilder"] = (
    entity,
    alias,
    type,
    loggerContext,
  ) => {
    const builder = super.createQueryBuilder(entity, alias, type, loggerContext);
    followRules(builder);
    return builder;
  };

  override countBy: SqlEntityManager["countBy"] = async (entity, groupBy, options) => {
    const model = findModel(entity);
    // It applies the filters itself, so its query builder is kept from hiding rows again.
    const where = model?.softDelete ? { $and: [options?.where ?? {}, ANY_DELETED_AT] } : options?.where;
    const counts = await super.countBy(entity, groupBy, { ...options, where } as never);
    // SQLite has 0 and 1 for booleans.
    const kinds = Utils.asArray(groupBy).map((name) => model?.field(String(name))?.kind);
    const spell = (part: string, at: number) =>
      kinds[at] === "boolean" && /^[01]$/.test(part) ? String(part === "1") : part;
    const keyOf = (key: string) => key.split(Utils.PK_SEPARATOR).map(spell).join(Utils.PK_SEPARATOR);
    return Object.fromEntries(Object.entries(counts).map(([key, count]) => [keyOf(key), count]));
  };

  override insert: SqlEntityManager["insert"] = async (entity, data, options) =>
    super.insert(entity, withTargetValues(entity, data), options);

  override insertMany: SqlEntityManager["insertMany"] = async (entity, data, options) =>
    super.insertMany(entity, withTargetValues(entity, data), options);

  override nativeUpdate: SqlEntityManager["nativeUpdate"] = async (entity, where, data, options) =>
    super.nativeUpdate(entity, where, withTargetValues(entity, data), options);

  override upsert: SqlEntityManager["upsert"] = (entity, data, options) => {
    const staged = withStagedUploads(entity, withTargetValues(entity, data));
    return holding(staged, super.upsert(entity, staged, options));
  };

  override upsertMany: SqlEntityManager["upsertMany"] = (entity, data, options) => {
    const staged = withStagedUploads(entity, withTargetValues(entity, data));
    return holding(staged, super.upsertMany(entity, staged, options));
  };
}
