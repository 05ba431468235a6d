import { MindoffError } from "../../rules/errors.ts";
import type { IncomingKey } from "../dialects/deletion.ts";
import type { Database } from "../handle.ts";
import type { ModelDescription } from "../models/description.ts";
import { isToOne, ownJoinOf } from "../models/field.ts";
import { quote } from "../sql/quote.ts";

const MAX_DEPTH = 12;

/** Some rows of a table, which may be a model's. */
export interface Rows {
  /** What a deletion counts them under: the model, or else the table's name. */
  label: string;
  /** The table, as SQL. */
  from: string;
  model: ModelDescription | undefined;
  condition: string;
}

export type Effect = IncomingKey["effect"];

const listOf = (columns: readonly string[], alias = "") =>
  columns.map((name) => alias + quote(name)).join(", ");

/** Whether a field, or a join table, stands for this foreign key to a model. */
function isModelled({ referrers, fields }: ModelDescription, { table, columns }: IncomingKey): boolean {
  const is = (name: string | undefined, column: string | undefined) =>
    name === table && columns.length === 1 && columns[0] === column;
  return (
    fields.map(ownJoinOf).some((join) => is(join?.table, join?.sourceColumn)) ||
    referrers.some(({ source, field }) =>
      isToOne(field)
        ? is(source.table, field.column)
        : is(ownJoinOf(field)?.table, ownJoinOf(field)?.targetColumn),
    )
  );
}

/** A condition on the key's own table, for the rows that point to these. A tree in one table goes as a whole. */
function pointingTo({ from, condition }: Rows, key: IncomingKey): string {
  const [columns, to] = [listOf(key.columns), listOf(key.to)];
  const parents = `select ${to} from ${from} where ${condition}`;
  if (key.from !== from || key.effect !== "deleted") return `(${columns}) in (${parents})`;
  return `(${columns}) in (with recursive mindoff_tree(${to}) as (${parents} union select ${listOf(key.to, "child.")}
    from ${from} child join mindoff_tree parent on (${listOf(key.columns, "child.")}) = (${listOf(key.to, "parent.")}))
    select * from mindoff_tree)`;
}

/**
 * Follows the foreign keys that only the database knows, from and through tables that have no model. The database
 * applies them itself, so this is for counting, and for finding the rows of models that they take with them.
 */
export class OutsideKeys {
  readonly #database: Database;
  readonly #keys = new Map<string, IncomingKey[]>();
  readonly #reached: Record<Effect, Rows[]> = { deleted: [], updated: [], blocking: [] };
  readonly #sizes = new Map<string, number>();

  constructor(database: Database) {
    this.#database = database;
  }

  /** Notes what deleting these rows of a model reaches, and gives the rows of models that go with them. */
  async follow(
    model: ModelDescription,
    ids: string,
  ): Promise<{ model: ModelDescription; condition: string }[]> {
    const condition = `${quote(model.idColumn)} in (${ids})`;
    const queue = [{ label: model.label, from: quote(model.table), model, condition, depth: 0 }] as (Rows & {
      depth: number;
    })[];
    const cascades = [];
    for (const parent of queue) {
      for (const key of await this.#keysInto(parent)) {
        const source = this.#database.models.find(({ table }) => table === key.table);
        const label = source?.label ?? key.table;
        const rows = { label, from: key.from, model: source, condition: pointingTo(parent, key) };
        if (key.effect !== "deleted") this.#reached[key.effect].push(rows);
        else if (source) cascades.push({ model: source, condition: rows.condition });
        else if (await this.#addsRows(rows)) queue.push({ ...rows, depth: parent.depth + 1 });
      }
      if (parent.depth > MAX_DEPTH)
        throw new MindoffError(
          `This deletion cascades through more than ${MAX_DEPTH} levels of tables outside the models. Delete the rows of ${parent.label} first.`,
        );
    }
    return cascades;
  }

  /** The rows that meet with this effect, table by table. Those that are deleted meet with no other. */
  rowsThatAre(effect: Effect, surviving: (model: ModelDescription) => string): Rows[] {
    return Array.from(Map.groupBy(this.#reached[effect], ({ from }) => from).values(), (parts) => {
      const rows = parts[0] as Rows;
      const stays = rows.model ? surviving(rows.model) : `(${this.#anyOf("deleted", rows)}) is not true`;
      const condition = `(${this.#anyOf(effect, rows)})`;
      return { ...rows, condition: effect === "deleted" ? condition : `${condition} and ${stays}` };
    });
  }

  async count({ from, condition }: Rows): Promise<number> {
    const [row] = await this.#database.query(`select count(*) as count from ${from} where ${condition}`);
    return Number(row?.["count"]);
  }

  #anyOf(effect: Effect, { from }: Rows): string {
    const parts = this.#reached[effect].filter((rows) => rows.from === from);
    return parts.map(({ condition }) => condition).join(" or ") || "1 = 0";
  }

  async #addsRows(rows: Rows): Promise<boolean> {
    const size = await this.count({
      ...rows,
      condition: `${this.#anyOf("deleted", rows)} or ${rows.condition}`,
    });
    if (size === (this.#sizes.get(rows.from) ?? 0)) return false;
    this.#sizes.set(rows.from, size);
    this.#reached.deleted.push(rows);
    return true;
  }

  async #keysInto({ from, model }: Rows): Promise<IncomingKey[]> {
    const database = this.#database;
    const keys = this.#keys.get(from) ?? (await database.adapter.deletion.keysInto(database, from));
    this.#keys.set(from, keys);
    return model ? keys.filter((key) => !isModelled(model, key)) : keys;
  }
}
