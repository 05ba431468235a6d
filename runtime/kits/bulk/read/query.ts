import { scopeOf } from "../../../db/em-context.ts";
import { type Database, databaseOf, type EntityManager } from "../../../db/handle.ts";
import type { Field } from "../../../db/models/field.ts";
import type { Where } from "../../../db/models/field-spec.ts";
import { rowsSql } from "../../../db/models/stored-names.ts";
import { selectSql } from "../../../db/select-sql.ts";
import { EMPTY, identifier, list, Sql, sql, TRUE } from "../../../db/sql/sql.ts";
import { MindoffError } from "../../../rules/errors.ts";
import { didYouMean } from "../../../rules/suggest.ts";
import {
  between,
  checkOptions,
  DEFAULT_BATCH_SIZE,
  FLAG,
  MAX_BATCH_SIZE,
  NAMES,
  type OptionRules,
} from "../options.ts";
import { findTarget, joinTarget, namesOf, type Target } from "../target.ts";
import type { BulkModel } from "../types.ts";
import { readAhead } from "./read-ahead.ts";

export type WireRow = Record<string, unknown>;

export interface QueryOptions {
  where?: unknown;
  fields?: readonly string[] | undefined;
  orderBy?: string | readonly string[] | undefined;
  withDeleted?: boolean | undefined;
  batchSize?: number | undefined;
}

const RULES: OptionRules = {
  where: ["a MikroORM condition", (value) => typeof value === "object" && value !== null],
  fields: ["a list of one or more field names", (value) => Array.isArray(value) && value.length > 0],
  orderBy: NAMES,
  withDeleted: FLAG,
  batchSize: between(1, MAX_BATCH_SIZE),
};
/** Both databases bind at least this many values in one statement. */
const IDS_AT_ONCE = 10_000;

const rowsOf = ({ model, table }: Target) => (model ? new Sql(rowsSql(model)) : identifier(table));

const columnsOf = (fields: Iterable<Field>) => list(Array.from(fields, ({ column }) => identifier(column)));
/** A condition's values are in its text, where a `?` must not be taken for a placeholder. So nothing is bound. */
const whole = (number: number) => new Sql(`${number}`);

function fieldNamed(target: Target, name: string, among: readonly Field[]): Field {
  const field = among.find((each) => each.name === name);
  if (field) return field;
  throw new MindoffError(
    `${target.label} has no such field as "${name}" here.${didYouMean(name, namesOf(among))}`,
  );
}

/** Gives the JSON value of a raw column. A file keeps its storage key, so that an export imports back. */
function wireReader(field: Field): (raw: unknown) => unknown {
  if (field.kind === "file") return (raw) => (raw === null ? null : JSON.parse(raw as string));
  // Both databases give a datetime as it goes on the wire, unless raw SQL wrote it otherwise.
  if (field.kind === "datetime" && !field.zoneless)
    return (raw) => (String(raw).length === 24 ? raw : field.toWire(field.fromDatabase(raw)));
  return (raw) => field.toWire(field.fromDatabase(raw));
}

/** The rows of one table that a condition matches, as JSON values. */
export class Query {
  readonly target: Target;
  readonly fields: readonly Field[];
  readonly #em: EntityManager;
  readonly #database: Database;
  readonly #options: QueryOptions;
  readonly #select: Sql;
  readonly #order: Sql;

  constructor(em: EntityManager, model: BulkModel, options: QueryOptions) {
    this.#em = em;
    this.#database = databaseOf(em);
    this.#options = checkOptions("bulk.read", options, RULES);
    const target = findTarget(this.#database, model);
    if (options.where && !target.model)
      throw new MindoffError(`${target.label} is a join table, and takes no where.`);
    this.target = target;
    this.fields = options.fields
      ? [...new Set(options.fields)].map((name) =>
          fieldNamed(target, name, [...target.columns, ...target.lists]),
        )
      : target.columns.filter((field) => !field.secret);

    const selected = new Set([...target.primaryKey, ...this.fields.filter((field) => field.kind !== "m2m")]);
    this.#select = sql`select ${columnsOf(selected)} from ${rowsOf(target)}`;
    const terms = [options.orderBy ?? []].flat().map((term) => {
      const field = fieldNamed(target, term.replace(/^-/, ""), target.columns);
      const direction = term.startsWith("-") ? sql`desc nulls first` : sql`asc nulls last`;
      return sql`${this.#database.adapter.comparable(field, identifier(field.column))} ${direction}`;
    });
    this.#order = sql`order by ${list([...terms, columnsOf(target.primaryKey)])}`;
  }

  async *batches(): AsyncGenerator<WireRow[]> {
    const size = this.#options.batchSize ?? DEFAULT_BATCH_SIZE;
    // Emptied, because rows that a paused generator still holds outlive a collection, and swell the heap.
    for await (const raw of this.#options.orderBy ? this.#sorted(size) : this.#byKey(size))
      yield this.#toWire(raw.splice(0));
  }

  async slice(offset: number, limit: number): Promise<WireRow[]> {
    const page = sql`limit ${whole(limit)} offset ${whole(offset)}`;
    return this.#toWire(
      await this.#run(sql`${this.#select} where ${this.#matches()} ${this.#order} ${page}`),
    );
  }

  async count(): Promise<number> {
    const table = rowsOf(this.target);
    const [row] = await this.#run(sql`select count(*) as total from ${table} where ${this.#matches()}`);
    return row?.["total"] as number;
  }

  async #run({ text, params }: Sql): Promise<WireRow[]> {
    return (await this.#database.transactions.run(text, params, scopeOf(this.#em))).rows;
  }

  /** The SQL that selects the matching ids, if some rows do not match. */
  #matchingIds(...more: Where[]): Sql | undefined {
    const { model } = this.target;
    const { where, withDeleted } = this.#options;
    const limits = [
      ...(where ? [where] : []),
      ...(model?.softDelete && !withDeleted ? [{ deleted_at: null }] : []),
    ];
    return model && limits.length > 0
      ? new Sql(selectSql(this.#database, model, "id", { $and: [...limits, ...more] }))
      : undefined;
  }

  #matches(): Sql {
    const ids = this.#matchingIds();
    return ids ? sql`id in (${ids})` : TRUE;
  }

  /** Each batch is a query of its own, so a slow reader holds no connection. */
  async *#byKey(size: number): AsyncGenerator<WireRow[]> {
    const { primaryKey } = this.target;
    const limit = sql`limit ${whole(size)}`;
    for (let last: unknown[] | undefined; ; ) {
      const ids = this.#matchingIds(...(last ? [{ id: { $gt: last[0] } }] : []));
      const after = last ? sql`where (${columnsOf(primaryKey)}) > (${list(last)})` : EMPTY;
      const rows = ids
        ? await this.#run(sql`${this.#select} where id in (${ids} order by 1 ${limit}) ${this.#order}`)
        : await this.#run(sql`${this.#select} ${after} ${this.#order} ${limit}`);
      const end = rows.at(-1);
      if (!end) return;
      last = primaryKey.map((field) => end[field.column]);
      yield rows;
    }
  }

  /** A transaction holds its connection in any case. Outside one, a slow reader must not. */
  #sorted(size: number): AsyncGenerator<WireRow[]> {
    const isInTransaction = this.#database.transactions.current(scopeOf(this.#em))?.depth;
    return isInTransaction ? this.#byCursor(size) : readAhead(this.#database, this.#byCursor(size));
  }

  async *#byCursor(size: number): AsyncGenerator<WireRow[]> {
    const { text } = sql`${this.#select} where ${this.#matches()} ${this.#order}`;
    const rows: WireRow[] = [];
    for await (const row of this.#database.transactions.stream(text, scopeOf(this.#em))) {
      if (rows.push(row) === size) yield rows.splice(0);
    }
    if (rows.length > 0) yield rows;
  }

  async #linksOf(listed: Field, rows: readonly WireRow[]): Promise<(id: unknown) => unknown[]> {
    const { model, lists } = this.target;
    const field = lists.find((each) => each === listed);
    const links = new Map<unknown, unknown[]>();
    const join = model && field && joinTarget(model, field);
    for (let at = 0; join && at < rows.length; at += IDS_AT_ONCE) {
      const ids = rows.slice(at, at + IDS_AT_ONCE).map((row) => row["id"]);
      const [source, target] = join.columns.map(({ column }) => identifier(column));
      const select = sql`select ${source} as source, ${target} as target from ${identifier(join.table)}
        where ${source} in (${list(ids)}) order by 1, 2`;
      for (const link of await this.#run(select)) links.getOrInsert(link["source"], []).push(link["target"]);
    }
    return (id) => links.get(id) ?? [];
  }

  async #toWire(rows: readonly WireRow[]): Promise<WireRow[]> {
    const readers: [name: string, column: string, read: (raw: unknown) => unknown][] = [];
    for (const field of this.fields) {
      const { name, kind, column } = field;
      readers.push(
        kind === "m2m" ? [name, "id", await this.#linksOf(field, rows)] : [name, column, wireReader(field)],
      );
    }
    return rows.map((raw) => {
      const row: WireRow = {};
      for (const [name, column, read] of readers) row[name] = read(raw[column]);
      return row;
    });
  }
}
