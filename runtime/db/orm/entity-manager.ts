import { TransactionContext, type TransactionOptions } from "@mikro-orm/core";
import { SqlEntityManager } from "@mikro-orm/sql";
import { stageUpload } from "../../files/rules.ts";
import { isPlainObject } from "../fields/json.ts";
import { checkpoint } from "./checkpoint.ts";
import { scopeOf } from "./context.ts";

// MikroORM deep-copies an upsert's data, which a File does not survive.
function withStagedUploads<Data>(data: Data): Data {
  if (Array.isArray(data)) return data.map(withStagedUploads) as Data;
  if (!isPlainObject(data)) return data;
  return Object.fromEntries(Object.entries(data).map(([name, value]) => [name, stageUpload(value)])) as Data;
}

/** A staged upload lasts only while something refers to it. */
const inFlight = new Set<unknown>();

function holding<Result>(data: unknown, work: Promise<Result>): Promise<Result> {
  inFlight.add(data);
  return work.finally(() => inFlight.delete(data));
}

export class RuledEntityManager extends SqlEntityManager {
  override transactional<Result>(work: (em: this) => Result | Promise<Result>, options?: TransactionOptions) {
    const outer = this.getContext(false);
    const enclosing = scopeOf(outer);
    const restoreRows = checkpoint(outer);
    return super.transactional((inner) => {
      const scope = scopeOf(inner);
      if (scope && scope !== enclosing) {
        // Callbacks run in order, so the user's own find the rows as they were.
        scope.afterRollback.push(restoreRows);
        // By then `em` has to stand for the entity manager around the transaction again.
        scope.aroundCallbacks = (run) => TransactionContext.create(outer, run);
      }
      return work(inner);
    }, options);
  }

  override upsert: SqlEntityManager["upsert"] = (entity, data, options) => {
    const staged = withStagedUploads(data);
    return holding(staged, super.upsert(entity, staged, options));
  };

  override upsertMany: SqlEntityManager["upsertMany"] = (entity, data, options) => {
    const staged = withStagedUploads(data);
    return holding(staged, super.upsertMany(entity, staged, options));
  };
}
