import { protectedError } from "../errors.ts";
import type { Database } from "../handle.ts";
import type { ModelDescription, Referrer } from "../models/description.ts";
import { isToOne, ownJoinOf } from "../models/field.ts";
import { rowsSql } from "../models/stored-names.ts";
import { quote } from "../sql/quote.ts";
import { type Effect, OutsideKeys, type Rows } from "./outside-keys.ts";
import { RowsToDelete } from "./rows-to-delete.ts";

/**
 * How many rows a deletion removes and changes, by model. Join rows count under `app/Model.field`, and the
 * rows of a table without a model under its name.
 *
 * @example
 * { total: 4, deleted: { "blog/Post": 1, "blog/Post.tags": 3 }, updated: { "blog/Link": 2 } }
 */
export interface DeleteResult {
  /** The sum of `deleted`. */
  total: number;
  /** The rows that are removed or hidden. */
  deleted: Record<string, number>;
  /** The rows that stay, and are pointed elsewhere. */
  updated: Record<string, number>;
}

/** A foreign key that points into a set of rows to delete. */
export interface Link extends Referrer {
  target: RowsToDelete;
}

export function resultOf(
  deleted: Record<string, number>,
  updated: Record<string, number> = {},
): DeleteResult {
  const entries = Object.entries(deleted).filter(([, count]) => count > 0);
  return {
    total: entries.reduce((sum, [, count]) => sum + count, 0),
    deleted: Object.fromEntries(entries),
    updated,
  };
}

export const ruleOf = ({ field }: Referrer) =>
  typeof field.relation.onDelete === "function" ? "function" : field.relation.onDelete;

/** A select of what a foreign key holds when it points to one of these rows. */
function keysOf({ relation: { to, target } }: Referrer["field"], ids: string): string {
  return to ? `select ${quote(to.column)} from ${rowsSql(target)} where id in (${ids})` : ids;
}

/** Works out what a deletion reaches, with one statement for each relation and none for each row. */
export class Plan {
  readonly database: Database;
  readonly #sets = new Map<ModelDescription, RowsToDelete>();
  readonly #outside: OutsideKeys;

  constructor(database: Database) {
    this.#outside = new OutsideKeys(database);
    this.database = database;
  }

  /** Parents come before their children. */
  get sets(): RowsToDelete[] {
    return [...this.#sets.values()].filter(({ size }) => size > 0);
  }

  get links(): Link[] {
    return this.sets.flatMap((target) =>
      target.model.referrers
        .filter(({ field }) => isToOne(field))
        .map((referrer) => ({ ...referrer, target })),
    );
  }

  /** `onFound` sees new rows before their children are looked for, so it can move them. A preview has none. */
  async collect(
    model: ModelDescription,
    condition: string,
    onFound?: (set: RowsToDelete, step: number) => Promise<void>,
  ) {
    const queue = [{ model, condition }];
    for (let next = queue.shift(); next; next = queue.shift()) {
      const set = this.#sets.get(next.model) ?? new RowsToDelete(this.database, next.model);
      this.#sets.set(next.model, set);
      const step = await set.add(next.condition, { lock: onFound !== undefined });
      if (step === undefined) continue;
      await onFound?.(set, step);
      if (set.model.namesItsTable) queue.push(...(await this.#outside.follow(set.model, set.ids(step))));
      for (const { source, field } of set.model.referrers) {
        if (!isToOne(field) || field.relation.onDelete !== "cascade") continue;
        const takesWholeTree =
          source === set.model && !field.relation.to && !(onFound && source.beforeDelete);
        const [table, id, column] = [source.table, source.idColumn, field.column].map(quote);
        const children = `${column} in (${keysOf(field, set.ids(step))})`;
        const tree = `with recursive tree(id) as (select ${id} from ${table} where ${children}
          union select child.${id} from ${table} child join tree on child.${column} = tree.id) select id from tree`;
        queue.push({ model: source, condition: takesWholeTree ? `${id} in (${tree})` : children });
      }
    }
  }

  /** A condition on the source's table, for the rows that point at those to delete. */
  pointing({ field, target }: Link): string {
    return `${quote(field.column)} in (${keysOf(field, target.ids())})`;
  }

  setOf(model: ModelDescription): RowsToDelete | undefined {
    return this.sets.find((set) => set.model === model);
  }

  /** A condition on a model's table, for the rows that stay. */
  surviving(model: ModelDescription): string {
    return this.setOf(model)?.excludes(`${quote(model.table)}.${quote(model.idColumn)}`) ?? "1 = 1";
  }

  /** The rows that meet with an effect through foreign keys that no field stands for. */
  outside(effect: Effect): Rows[] {
    return this.#outside.rowsThatAre(effect, (model) => this.surviving(model));
  }

  countOf(rows: Rows): Promise<number> {
    return this.#outside.count(rows);
  }

  /** Throws PROTECTED if any row still needs one of those to delete, through one of these links or as one of `outside`. */
  async refuseIfNeeded(links: readonly Link[], outside: readonly Rows[] = []): Promise<void> {
    const counts = await this.#countBySource(links, outside);
    if (Object.keys(counts).length === 0) return;
    const restorable = links.filter(({ source }) => source.softDelete);
    throw protectedError(counts, await this.#countBySource(restorable, [], "deleted_at is not null"));
  }

  /** The links that stop a deletion, when a row uses them. */
  async blockingLinks(): Promise<Link[]> {
    const blocking: Link[] = [];
    for (const link of this.links) {
      const rule = ruleOf(link);
      const losesDefault = rule === "set_default" && (await link.target.has(link.field.defaultValue()));
      if (rule === "protect" || rule === "restrict" || losesDefault) blocking.push(link);
    }
    return blocking;
  }

  get repointedLinks(): Link[] {
    return this.links.filter((link) => ["set_null", "set_default", "function"].includes(ruleOf(link)));
  }

  async count(): Promise<DeleteResult> {
    const deleted = Object.fromEntries(this.sets.map(({ model, size }) => [model.label, size]));
    const joins = new Map<string, { table: string; conditions: string[] }>();
    for (const set of this.sets) {
      const own = set.model.fields.map((field) => ({
        source: set.model,
        field,
        side: "sourceColumn" as const,
      }));
      const incoming = set.model.referrers.map((referrer) => ({
        ...referrer,
        side: "targetColumn" as const,
      }));
      for (const { source, field, side } of [...own, ...incoming]) {
        const join = ownJoinOf(field);
        if (!join) continue;
        const label = `${source.label}.${field.name}`;
        const conditions = [
          ...(joins.get(label)?.conditions ?? []),
          `${quote(join[side])} in (${set.ids()})`,
        ];
        joins.set(label, { table: join.table, conditions });
      }
    }
    for (const [label, { table, conditions }] of joins)
      deleted[label] = await this.#countAny(table, "*", conditions);
    Object.assign(deleted, await this.#countBySource([], this.outside("deleted")));
    return resultOf(deleted, await this.#countBySource(this.repointedLinks, this.outside("updated")));
  }

  async forget(): Promise<void> {
    for (const set of this.#sets.values()) await set.forget();
  }

  async #countBySource(
    links: readonly Link[],
    outside: readonly Rows[],
    only = "1 = 1",
  ): Promise<Record<string, number>> {
    const counts: Record<string, number> = {};
    for (const rows of outside) {
      const count = await this.countOf(rows);
      if (count > 0) counts[rows.label] = count;
    }
    for (const [source, own] of Map.groupBy(links, (link) => link.source)) {
      // Only `protect` minds a row that is being deleted too.
      const conditions = own.map(
        (link) =>
          `${only} and ${this.pointing(link)} and ${ruleOf(link) === "protect" ? "1 = 1" : this.surviving(source)}`,
      );
      conditions.push(...outside.filter(({ model }) => model === source).map(({ condition }) => condition));
      const count = await this.#countAny(source.table, quote(source.idColumn), conditions);
      if (count > 0) counts[source.label] = count;
    }
    return counts;
  }

  // A union lets each condition use its index, which an `or` would not.
  async #countAny(table: string, key: string, conditions: readonly string[]): Promise<number> {
    const rows = conditions.map((condition) => `select ${key} from ${quote(table)} where ${condition}`);
    const [row] = await this.database.query(
      `select count(*) as count from (${rows.join(" union ")}) matching`,
    );
    return Number(row?.["count"]);
  }
}
