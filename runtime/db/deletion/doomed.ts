import type { Database } from "../handle.ts";
import type { ModelDescription } from "../models/description.ts";
import { quote } from "../schema/names.ts";
import { columnType } from "../schema/tables.ts";

export const BATCH_SIZE = 500;
// Below this, PostgreSQL's guesses about a temporary table cost less than measuring it.
const ROWS_WORTH_ANALYZING = 1000;

let bags = 0;

/** Pages through a select that has an `id` and ends in a where clause. */
export async function* batchesOf(
  database: Database,
  select: string,
): AsyncGenerator<Record<string, unknown>[]> {
  let last: unknown;
  for (;;) {
    const [after, params] = last === undefined ? ["", []] : ["and id > ?", [last]];
    const rows = await database.query(`${select} ${after} order by id limit ${BATCH_SIZE}`, params);
    if (rows.length > 0) yield rows;
    if (rows.length < BATCH_SIZE) return;
    last = rows.at(-1)?.["id"];
  }
}

/** The ids of one model's rows that a deletion removes. They stay in a temporary table, and out of memory. */
export class Doomed {
  readonly model: ModelDescription;
  size = 0;
  readonly #database: Database;
  readonly #table: string;
  readonly #bag = ++bags;
  #steps = 0;
  #sizeAnalyzed = 0;

  constructor(database: Database, model: ModelDescription) {
    this.#database = database;
    this.model = model;
    this.#table = `mindoff_doomed_${model.idKind}`;
  }

  /** A select of every id, or of those that one step added. */
  ids(step?: number): string {
    return `select id from ${this.#table} where bag = ${this.#bag}${step === undefined ? "" : ` and step = ${step}`}`;
  }

  /** A condition that holds when a column's row is not among these. */
  excludes(column: string): string {
    return `not exists (${this.ids()} and ${this.#table}.id = ${column})`;
  }

  /** Adds the rows that match, and gives the number of the step if any of them is new. */
  async add(condition: string, { lock }: { lock: boolean }): Promise<number | undefined> {
    const isPostgres = this.#database.dialect === "postgresql";
    if (this.#steps === 0) await this.#createTable(isPostgres);
    const step = ++this.#steps;
    const rows = `select ${this.#bag}, ${step}, id from ${quote(this.model.table)} where ${condition}`;
    const added = await this.#database.execute(
      `insert into ${this.#table} ${rows} ${isPostgres && lock ? "for update" : ""} on conflict do nothing`,
    );
    this.size += added;
    if (isPostgres && this.size > 2 * this.#sizeAnalyzed + ROWS_WORTH_ANALYZING) {
      await this.#database.execute(`analyze ${this.#table}`);
      this.#sizeAnalyzed = this.size;
    }
    return added > 0 ? step : undefined;
  }

  async has(id: unknown): Promise<boolean> {
    return (await this.#database.query(`${this.ids()} and id = ?`, [id])).length > 0;
  }

  /** PostgreSQL empties the table at the commit. */
  async forget(): Promise<void> {
    if (this.#database.dialect === "postgresql" || this.size === 0) return;
    await this.#database.execute(`delete from ${this.#table} where bag = ?`, [this.#bag]);
  }

  async #createTable(isPostgres: boolean): Promise<void> {
    const id = columnType(this.model.id, this.#database.dialect);
    await this.#database.execute(
      `create temp table if not exists ${this.#table} (bag bigint, step integer, id ${id}, ` +
        `primary key (bag, id), unique (bag, step, id)) ${isPostgres ? "on commit delete rows" : "without rowid"}`,
    );
  }
}
