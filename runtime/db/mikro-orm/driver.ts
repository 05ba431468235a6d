import { type Collection, type Configuration, type DriverException, helper } from "@mikro-orm/core";
import { AbstractSqlDriver, type AbstractSqlPlatform } from "@mikro-orm/sql";
import { ApiError, MindoffError, MindoffValidationError } from "../../rules/errors.ts";
import { NO_SUCH_ROW } from "../../rules/values/invalid.ts";
import { DatabaseUnavailableError } from "../connection/engine.ts";
import { deleteMatching } from "../deletion/delete.ts";
import { inScopeOf } from "../em-context.ts";
import { attachTranslation, fieldError } from "../errors.ts";
import { writeWithFiles } from "../files/lifecycle.ts";
import { databaseOf, type EntityManager } from "../handle.ts";
import { findModel, type ModelDescription } from "../models/description.ts";
import type { Where } from "../models/field-spec.ts";
import { ormName } from "../sql/stand-ins.ts";
import { checkData, flushingManagers, missingDefaults } from "./check-writes.ts";
import { OrmConnection } from "./connection.ts";
import { alikeInDefaults, returningText } from "./database-defaults.ts";
import { isMissingTarget } from "./explain-write.ts";
import { goesThroughModel, linkChangesOf } from "./through-links.ts";
import { runWrite, withExactArithmetic } from "./write.ts";

const LINKS_AT_ONCE = 300;

type Data = Record<string, unknown>;

interface WriteOptions {
  ctx?: object;
  em?: EntityManager;
  convertCustomTypes?: boolean;
  upsert?: boolean;
  onConflictExcludeFields?: string[];
  onConflictMergeFields?: string[];
}

interface Write {
  entity: unknown;
  rows: Data[];
  /** The rows that it changes; undefined for an insert. */
  where?: unknown[];
  options: WriteOptions;
}

// MikroORM's own signatures are generic in the entity, which says nothing here.
type Method = (...args: unknown[]) => Promise<unknown>;
type Writes = Record<
  | "nativeInsert"
  | "nativeInsertMany"
  | "nativeUpdate"
  | "nativeUpdateMany"
  | "nativeDelete"
  | "syncCollections",
  unknown
>;
const BaseDriver = AbstractSqlDriver as unknown as new (
  ...args: [Configuration, AbstractSqlPlatform, typeof OrmConnection, string[]]
) => { config: Configuration; convertException(error: Error): DriverException };
const base = AbstractSqlDriver.prototype as unknown as Record<keyof Writes, Method>;

/** Every write of the ORM passes here, so that the model's rules hold however it was asked for. */
class RuledDriver extends BaseDriver {
  nativeInsert(entity: unknown, data: Data, options: WriteOptions = {}) {
    return this.#write({ entity, rows: [data], options }, ([row], ruled) =>
      base.nativeInsert.call(this, entity, row, ruled),
    );
  }

  nativeInsertMany(entity: unknown, rows: Data[], options: WriteOptions = {}, transform?: unknown) {
    // An upsert comes through here again, already checked.
    if (options.upsert) return base.nativeInsertMany.call(this, entity, rows, options, transform);
    return this.#write({ entity, rows, options }, async (checked, ruled) => {
      const model = findModel(entity);
      if (!model) return base.nativeInsertMany.call(this, entity, checked, ruled, transform);
      const result = await this.#insert(model, checked, ruled, transform ?? returningText(model));
      return {
        ...result,
        insertedIds: checked.map((row, at) => row["id"] ?? result.rows?.[at]?.[ormName(model.idColumn)]),
      };
    });
  }

  nativeUpdate(entity: unknown, where: unknown, data: Data, options: WriteOptions = {}) {
    return this.#write({ entity, rows: [data], where: [where], options }, ([row], ruled) =>
      base.nativeUpdate.call(this, entity, where, row, ruled),
    );
  }

  nativeUpdateMany(
    entity: unknown,
    where: unknown[],
    rows: Data[],
    options: WriteOptions = {},
    transform?: unknown,
  ) {
    return this.#write({ entity, rows, where, options }, (checked, ruled) =>
      base.nativeUpdateMany.call(this, entity, where, checked, ruled, transform),
    );
  }

  async nativeDelete(entity: unknown, where: Where, options: WriteOptions = {}) {
    const model = findModel(entity);
    if (!model) return base.nativeDelete.call(this, entity, where, options);
    const database = databaseOf(this);
    const em = options.em ?? flushingManagers.get(options.ctx as object);
    const { deleted } = await inScopeOf(database, options.ctx, () =>
      deleteMatching({ database, model, where, em }),
    );
    return { affectedRows: deleted[model.label] ?? 0 };
  }

  // One join table at a time, so that a missing target is reported under its name and not the join table's column.
  async syncCollections(collections: Collection<object>[], options: WriteOptions) {
    for (const group of Map.groupBy(collections, ({ property }) => property.pivotTable).values()) {
      const name = (group.find(({ property }) => property.owner) ?? group[0])?.property.name ?? "";
      const sync = group.some(goesThroughModel)
        ? this.#syncLinkRows(group, options)
        : base.syncCollections.call(this, group, options);
      await sync.catch((error) => {
        if (isMissingTarget(error))
          attachTranslation(error, new MindoffValidationError([fieldError(name, NO_SUCH_ROW)]));
        throw error;
      });
    }
  }

  override convertException(error: Error): DriverException {
    const isOurs =
      error instanceof ApiError || error instanceof MindoffError || error instanceof DatabaseUnavailableError;
    return isOurs ? (error as DriverException) : super.convertException(error);
  }

  async #insert(model: ModelDescription, rows: Data[], options: WriteOptions, transform: unknown) {
    const insert = (run: Data[], own: WriteOptions) =>
      base.nativeInsertMany.call(this, model.model, run, own, transform) as Promise<{ rows?: Data[] }>;
    const runs = alikeInDefaults(model, rows);
    if (runs.length <= 1) return insert(rows, options);
    const { ctx: _, ...inSavepoint } = options;
    return databaseOf(this).transaction(async () => {
      const results = [];
      for (const run of runs) results.push(await insert(run, inSavepoint));
      const returned = results.flatMap(
        (result, at) => runs[at]?.map((_, row) => result.rows?.[row] ?? {}) ?? [],
      );
      return { ...results[0], affectedRows: rows.length, rows: returned };
    });
  }

  /** Links that are rows of a model get its defaults and checks, and go by its deletion rules. */
  async #syncLinkRows(lists: readonly Collection<object>[], { ctx }: WriteOptions): Promise<void> {
    const database = databaseOf(this);
    for (const list of lists) {
      const changes = await inScopeOf(database, ctx, () => linkChangesOf(database, list));
      if (!changes) continue;
      const { model, rows, droppedIds } = changes;
      const options = { ctx, em: helper(list.owner).__em } as WriteOptions;
      if (droppedIds.length > 0) await this.nativeDelete(model.model, { id: { $in: droppedIds } }, options);
      for (let at = 0; at < rows.length; at += LINKS_AT_ONCE)
        await this.nativeInsertMany(model.model, rows.slice(at, at + LINKS_AT_ONCE), options);
    }
  }

  async #write(
    { entity, rows, where, options }: Write,
    run: (rows: Data[], options: WriteOptions) => Promise<unknown>,
  ) {
    const model = findModel(entity);
    if (!model) return run(rows, options);
    const database = databaseOf(this);
    const isConverted = options.convertCustomTypes === false;
    const filled = new Set<string>();
    const checked = rows.map((row) => {
      const data = withExactArithmetic(database, model, checkData(model, row, isConverted, database.strict));
      if (where && model.timestamps && Object.keys(data).length > 0)
        data["updated_at"] ??= new Date().toISOString();
      if (where && !options.upsert) return data;
      const defaults = missingDefaults(model, data, isConverted);
      for (const name in defaults) filled.add(name);
      return Object.assign(data, defaults);
    });
    // Defaults are for the rows that an upsert creates, and must not overwrite those that it finds.
    if (options.upsert)
      options.onConflictExcludeFields = [...(options.onConflictExcludeFields ?? []), ...filled];
    if (model.timestamps && options.onConflictMergeFields?.length)
      options.onConflictMergeFields = [...new Set([...options.onConflictMergeFields, "updated_at"])];
    const write = { database, model, rows: checked, where };
    return inScopeOf(database, options.ctx, () =>
      runWrite(write, () => writeWithFiles(write, () => run(checked, options))),
    );
  }
}

export function driverFor(platform: AbstractSqlPlatform): new (config: Configuration) => AbstractSqlDriver {
  class PlatformDriver extends RuledDriver {
    constructor(config: Configuration) {
      super(config, platform, OrmConnection, ["kysely"]);
    }
  }
  return PlatformDriver as unknown as new (
    config: Configuration,
  ) => AbstractSqlDriver;
}
