import type { DeleteOptions } from "../../../db/deletion/delete.ts";
import type { Rows } from "../../../db/deletion/outside-keys.ts";
import { type Link, Plan, resultOf, ruleOf } from "../../../db/deletion/plan.ts";
import type { ModelDescription } from "../../../db/models/description.ts";
import { isRelation, isToOne } from "../../../db/models/field.ts";
import type { Where } from "../../../db/models/field-spec.ts";
import { selectSql } from "../../../db/select-sql.ts";
import { quote } from "../../../db/sql/quote.ts";
import { every, Sql, some, sql, TRUE } from "../../../db/sql/sql.ts";
import { tableAt } from "../aliases.ts";
import type { Viewer } from "../viewer.ts";

type Counts = Record<string, number>;

/** The other models whose rows a deletion may count: those it removes, changes, unlinks or is blocked by. */
function modelsTouched(root: ModelDescription, all: readonly ModelDescription[]): Set<ModelDescription> {
  const touched = new Set<ModelDescription>();
  const emptied = new Set([root]);
  for (const model of emptied) {
    // Only the database knows which of these point to each other.
    for (const other of model.namesItsTable ? all.filter((each) => each.namesItsTable) : []) {
      touched.add(other);
      emptied.add(other);
    }
    for (const { relation } of model.fields) if (relation?.join) touched.add(relation.target);
    for (const { source, field } of model.referrers) {
      touched.add(source);
      if (isToOne(field) && field.relation.onDelete === "cascade") emptied.add(source);
    }
  }
  return touched;
}

/** Counts a deletion's plan again, without the rows that are hidden. */
class Recount {
  readonly #viewer: Viewer;
  readonly #plan: Plan;
  readonly #restricted: ReadonlyMap<ModelDescription, Sql>;

  constructor(viewer: Viewer, plan: Plan, restricted: ReadonlyMap<ModelDescription, Sql>) {
    this.#viewer = viewer;
    this.#plan = plan;
    this.#restricted = restricted;
  }

  async deleted(): Promise<Counts> {
    const counts: Counts = {};
    const { sets } = this.#plan;
    for (const set of sets) {
      const isDeleted = new Sql(`${quote(set.model.idColumn)} in (${set.ids()})`);
      counts[set.model.label] = await this.#count(set.model.table, [
        isDeleted,
        this.#isVisible(set.model, set.model.idColumn),
      ]);
    }
    const relations = sets.flatMap(({ model }) => [
      ...model.fields.filter(isRelation).map((field) => ({ source: model, field })),
      ...model.referrers,
    ]);
    for (const { source, field } of relations) {
      const { join, through, target } = field.relation;
      if (!join || through) continue;
      const ends = [[source, join.sourceColumn] as const, [target, join.targetColumn] as const];
      const deleted = ends.flatMap(([model, column]) =>
        sets.filter((set) => set.model === model).map((set) => new Sql(`${quote(column)} in (${set.ids()})`)),
      );
      const visible = ends.map(([model, column]) => this.#isVisible(model, column));
      counts[`${source.label}.${field.name}`] ??= await this.#count(join.table, [some(deleted), ...visible]);
    }
    return { ...counts, ...(await this.pointing([], this.#plan.outside("deleted"))) };
  }

  /** The rows that point to those to be deleted, through these links, by model. */
  async pointing(links: readonly Link[], outside: readonly Rows[], among = TRUE): Promise<Counts> {
    const counts: Counts = {};
    const plan = this.#plan;
    for (const rows of outside.filter(({ model }) => !model)) {
      const count = await plan.countOf(rows);
      if (count > 0) counts[rows.label] = count;
    }
    for (const source of new Set([
      ...links.map((link) => link.source),
      ...outside.flatMap(({ model }) => model ?? []),
    ])) {
      const points = links
        .filter((link) => link.source === source)
        .map((link) => {
          const stays = ruleOf(link) === "protect" ? TRUE : new Sql(plan.surviving(source));
          return every([new Sql(plan.pointing(link)), stays]);
        });
      points.push(
        ...outside.filter(({ model }) => model === source).map(({ condition }) => new Sql(condition)),
      );
      const count = await this.#count(source.table, [
        every([some(points), among]),
        this.#isVisible(source, source.idColumn),
      ]);
      if (count > 0) counts[source.label] = count;
    }
    return counts;
  }

  #isVisible(model: ModelDescription, column: string): Sql {
    const condition = this.#restricted.get(model);
    if (!condition) return TRUE;
    return sql`exists (select 1 from ${tableAt(0, model)} where t0.id = counted.${new Sql(quote(column))} and ${condition})`;
  }

  async #count(table: string, [matches = TRUE, ...visible]: readonly Sql[]): Promise<number> {
    const [row] = await this.#viewer.query(sql`select count(*) as total
      from (select * from ${new Sql(quote(table))} where ${matches}) counted where ${every(visible)}`);
    return Number(row?.["total"]);
  }
}

/**
 * What deleting these rows does and what blocks it, in rows that the caller may read. It is undefined when
 * nothing that it could count is hidden.
 */
export async function visibleCounts(viewer: Viewer, where: Where, { hard }: DeleteOptions) {
  const { database, home } = viewer;
  const restricted = new Map<ModelDescription, Sql>();
  for (const model of home.model.softDelete && !hard ? [] : modelsTouched(home.model, database.models)) {
    const condition = await viewer.knowable(model);
    if (condition !== TRUE) restricted.set(model, condition);
  }
  if (restricted.size === 0) return undefined;

  const count = async () => {
    const plan = new Plan(database);
    await plan.collect(
      home.model,
      `${quote(home.model.idColumn)} in (${selectSql(database, home.model, "id", where)})`,
    );
    const recount = new Recount(viewer, plan, restricted);
    const ignored = plan.links.filter((link) => ruleOf(link) === "do_nothing");
    const blocking = [...(await plan.blockingLinks()), ...ignored];
    const blockers = await recount.pointing(blocking, plan.outside("blocking"));
    const restorable = blocking.filter(({ source }) => source.softDelete && source.label in blockers);
    const deletedBlockers = await recount.pointing(restorable, [], sql`deleted_at is not null`);
    const result = resultOf(
      await recount.deleted(),
      await recount.pointing(plan.repointedLinks, plan.outside("updated")),
    );
    await plan.forget();
    return { result, blockers, deletedBlockers };
  };
  return database.transactions.transaction(count, { readOnly: true });
}
