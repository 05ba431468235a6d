import type { Write } from "../../../db/mikro-orm/explain-write.ts";
import { type Field, isRelation, type RelationField } from "../../../db/models/field.ts";
import { byFieldName } from "../../../db/serializers/keys.ts";
import { quote } from "../../../db/sql/quote.ts";
import { every, identifier, joined, Sql, sql, TRUE } from "../../../db/sql/sql.ts";
import type { Method } from "../../../rules/methods.ts";
import { isRecord } from "../../../rules/types.ts";
import { Invalid } from "../../../rules/values/invalid.ts";
import { columnAt, tableAt } from "../aliases.ts";
import type { Resource } from "../resource.ts";
import type { Viewer } from "../viewer.ts";
import { whereSql } from "../where-sql.ts";
import { rowInput } from "./body.ts";
import { namedRowsSql } from "./find.ts";
import { admitNewRows } from "./find-parents.ts";

/** As the database stores them, by field name. */
type Values = Record<string, unknown>;

interface PlainWrite extends Write {
  /** It gives the row that it wrote, or none if the row or one of its targets is not there for the caller. */
  statement: Sql;
}

/** Holds if the caller may point a foreign key at this id. */
async function mayChoose(viewer: Viewer, { relation }: RelationField, id: unknown): Promise<Sql> {
  const { target, choices } = relation;
  const conditions = every([
    sql`t1.id = ${id}`,
    whereSql(viewer.database, target, 1, choices),
    await viewer.visible(target, 1, "reachable"),
  ]);
  return sql`exists (select 1 from ${tableAt(1, target)} where ${conditions})`;
}

const holds = ({ column }: Field, value: unknown): Sql =>
  value === null ? sql`${columnAt(0, column)} is null` : sql`${columnAt(0, column)} = ${value}`;

/** Turns the calls of one action into SQL. */
export class WriteStatements {
  readonly #resource: Resource;
  readonly #method: Method;
  readonly #writable: readonly Field[];
  /** The database counts up an int id. */
  readonly #inserted: readonly Field[];
  readonly #insert: string;
  readonly #returning: string;

  constructor(resource: Resource, method: Method) {
    const { model, writable, view } = resource;
    this.#resource = resource;
    this.#method = method;
    this.#writable = writable.filter((field) => method === "post" || field !== model.id);
    this.#inserted = model.columns.filter(({ auto, kind }) => !(auto && kind === "int"));
    const columns = this.#inserted.map(({ column }) => quote(column)).join(", ");
    const placeholders = this.#inserted.map(() => "?").join(", ");
    this.#insert = `insert into ${quote(model.table)} (${columns}) select ${placeholders}`;
    this.#returning = `returning ${view.columns.map(quote).join(", ")}`;
  }

  /** Undefined for a call that has a fault, or that one statement cannot carry out. */
  async of(viewer: Viewer): Promise<PlainWrite | undefined> {
    const sent = this.#sentValues(viewer);
    if (!sent) return undefined;
    const conditions: Sql[] = [];
    for (const field of this.#writable) {
      const id = sent[field.name];
      if (!isRelation(field) || id == null) continue;
      const isAllowed = await mayChoose(viewer, field, id);
      // A row may keep the target that it has.
      conditions.push(this.#method === "post" ? isAllowed : sql`(${holds(field, id)} or ${isAllowed})`);
    }
    return this.#method === "post"
      ? this.#create(viewer, sent, conditions)
      : this.#update(viewer, sent, conditions);
  }

  #sentValues({ call, database }: Viewer): Values | undefined {
    const { serializer, model } = this.#resource;
    const input = byFieldName(serializer, rowInput(this.#resource, call));
    if (!isRecord(input) || model.reverse.some(({ name }) => Object.hasOwn(input, name))) return undefined;
    const values: Values = {};
    for (const { name, required, parseNew } of this.#writable) {
      const given = Object.hasOwn(input, name) ? input[name] : undefined;
      if (given !== undefined) values[name] = parseNew(given, database.strict);
      else if (required && this.#method !== "patch") return undefined;
      if (values[name] instanceof Invalid) return undefined;
    }
    return values;
  }

  async #create(viewer: Viewer, sent: Values, conditions: Sql[]): Promise<PlainWrite | undefined> {
    const { model, owner, parents } = this.#resource;
    const { database, call } = viewer;
    if (parents.length > 0) await admitNewRows(viewer);
    const row = Object.assign(sent, viewer.filledValues);
    // The URL may name someone else as the owner.
    if (owner && row[owner.name] !== call.caller?.id) return undefined;
    for (const field of this.#inserted) {
      const { name } = field;
      if (row[name] !== undefined) continue;
      const stored = (name === "updated_at" ? row["created_at"] : field.defaultValue()) ?? null;
      if (stored === null && field.required) return undefined;
      if (!field.auto && field.parseNew(field.fromDatabase(stored), database.strict) instanceof Invalid)
        return undefined;
      row[name] = stored;
    }
    const where = every(conditions);
    const statement = new Sql(`${this.#insert} where ${where.text} ${this.#returning}`, [
      ...this.#inserted.map(({ name }) => row[name]),
      ...where.params,
    ]);
    return { database, model, rows: [row], statement };
  }

  async #update(viewer: Viewer, sent: Values, conditions: Sql[]): Promise<PlainWrite | undefined> {
    const { model, ownership, lookup } = this.#resource;
    const { database, call } = viewer;
    const fields = this.#writable.filter(({ name }) => sent[name] !== undefined);
    // The two databases do not agree on when JSON values are the same.
    if (fields.length === 0 || fields.some(({ kind }) => kind === "json")) return undefined;
    const text = `${call.params[lookup.name]}`;
    const [isNamed, key] = [await namedRowsSql(viewer, [text]), lookup.parseText(text)];
    if (!isNamed || key instanceof Invalid) return undefined;
    const isOwn = call.caller?.is_staff ? TRUE : whereSql(database, model, 0, ownership?.rowsOf(call.caller));
    conditions.push(isNamed, isOwn);
    const changes = fields.map(({ name, column }) => sql`${identifier(column)} = ${sent[name]}`);
    if (model.timestamps) {
      const now = new Date().toISOString();
      const isSame = every(fields.map((field) => holds(field, sent[field.name])));
      changes.push(sql`updated_at = case when ${isSame} then t0.updated_at else ${now} end`);
      // The time is taken before the row is locked, and must not undo that of a write which got there first.
      conditions.push(sql`t0.updated_at <= ${now}`);
    }
    const statement = sql`update ${identifier(model.table)} as t0 set ${joined(changes, ", ")}
      where ${every(conditions)} ${new Sql(this.#returning)}`;
    return { database, model, rows: [sent], where: [{ [lookup.name]: key }], statement };
  }
}
