import type { EntityData } from "@mikro-orm/core";
import type { EntityManager } from "../../db/handle.ts";
import { describeModel } from "../../db/models/description.ts";
import type { Model } from "../../db/models/row.ts";
import { transaction } from "../../db/transaction.ts";
import type { ValuesAt } from "../values-at.ts";

const LOADED_AT_ONCE = 1000;

export interface FakeOptions<Entity, Given = unknown> {
  /** Fixed values, or a function of the row's index. A relation takes a row, an id, or the values of a new row. */
  values?: EntityData<Entity> | ValuesAt<EntityData<Entity>, Given> | undefined;
  /** The same seed gives the same values. Default: a random one. */
  seed?: number | undefined;
}

/**
 * Saves believable rows, and the parents that they need, all or nothing. It flushes `em` first.
 *
 * @example
 * const posts = await fake(em, PostModel, 20, { values: { author } });
 */
export async function fake<Entity extends object, const Given = unknown>(
  em: EntityManager,
  model: Model<Entity>,
  count = 1,
  options: FakeOptions<NoInfer<Entity>, Given> = {},
): Promise<Entity[]> {
  const description = describeModel(model);
  const { fillModel } = await import("./fill.ts");
  const { ids } = await transaction(em, async () => {
    await em.flush();
    return fillModel(em, description, count, options as Parameters<typeof fillModel>[3]);
  });
  const rows = new Map<unknown, unknown>();
  for (let start = 0; start < ids.length; start += LOADED_AT_ONCE) {
    const where = { id: { $in: ids.slice(start, start + LOADED_AT_ONCE) } };
    for (const row of await em.find(description.model, where, { filters: false })) rows.set(row.id, row);
  }
  return ids.map((id) => rows.get(id) as Entity);
}
