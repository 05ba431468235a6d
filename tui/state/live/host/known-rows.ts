import { Call } from "../../../../runtime/core/call.ts";
import { type User, UserModel } from "../../../../runtime/core/permissions/user.ts";
import { Visit } from "../../../../runtime/core/request/visit.ts";
import type { ModelDescription } from "../../../../runtime/db/models/description.ts";
import type { Field } from "../../../../runtime/db/models/field.ts";
import type { Where } from "../../../../runtime/db/models/field-spec.ts";
import { every, FALSE, type Sql, sql, TRUE } from "../../../../runtime/db/sql/sql.ts";
import { namesOf } from "../../../../runtime/kits/admin/data/names.ts";
import { isLive, NEWEST_FIRST, readRows, type Values } from "../../../../runtime/kits/admin/data/rows.ts";
import { columnAt, matchSql, tableAt, whereSql } from "../../../../runtime/kits/resources/index.ts";
import { Invalid } from "../../../../runtime/rules/values/invalid.ts";
import { readerOf, shownName } from "./rows.ts";
import type { Subject, Target } from "./subject.ts";

const MAX_OFFERED = 30;

/** The rows that one caller's request can point to. It only reads. */
export class KnownRows {
  readonly subject: Subject;
  readonly user: User | null;
  readonly #offered = new Map<unknown, Promise<Values[]>>();
  readonly #call: Call;

  constructor(subject: Subject, user: User | null) {
    const { runtime, endpoint } = subject;
    this.subject = subject;
    this.user = user;
    const visit = new Visit(new Request("http://localhost/"), undefined, runtime.proxies);
    this.#call = Object.assign(new Call(runtime, endpoint, visit, {}), { user });
  }

  /** The caller's own rows, and then others that the resource lets them reach. Failing both, any. */
  offered(target: Target): Promise<Values[]> {
    return this.#offered.getOrInsertComputed(target.field ?? target.model, () => this.#findOffered(target));
  }

  /** The row that has this value, deleted or not. */
  async find(model: ModelDescription, key: Field, value: unknown): Promise<Values | undefined> {
    if (!["string", "number"].includes(typeof value)) return undefined;
    const { dialect } = this.subject.runtime.database;
    const match = matchSql(dialect, key, "exact", columnAt(0, key.column), [`${value}`]);
    return match instanceof Invalid ? undefined : (await this.#read(model, [match]))[0];
  }

  async names(model: ModelDescription, rows: readonly Values[]): Promise<string[]> {
    const ids = rows.map(({ id }) => id);
    const names = await namesOf(readerOf(this.subject.runtime), model, ids);
    return ids.map((id) => shownName(model, names.get(`${id}`)?.name) ?? `${model.name} ${id}`);
  }

  async has(model: ModelDescription, where: Where): Promise<boolean> {
    return (await this.#read(model, [this.#where(model, where)])).length > 0;
  }

  async #findOffered({ model, field }: Target): Promise<Values[]> {
    const { resource, wantsDeletedRow, action } = this.subject;
    const isDeleted = wantsDeletedRow && model === resource?.model;
    const usable = [isDeleted ? sql`not (${isLive(model)})` : isLive(model)];
    if (field?.relation.choices) usable.push(this.#where(model, field.relation.choices));
    if (resource && field?.unique && field.column && action === "create") {
      const key = columnAt(0, (field.relation.to ?? model.id).column);
      usable.push(
        sql`not exists (select 1 from ${tableAt(1, resource.model)} where ${columnAt(1, field.column)} = ${key})`,
      );
    }
    if (action === "download" && model === resource?.model && resource.downloads[0])
      usable.push(sql`${columnAt(0, resource.downloads[0].column)} is not null`);
    // A scope may need what only a real request has.
    const reachable = await (resource
      ?.viewer(this.#call)
      .permitted(model, 0, "reachable")
      .catch(() => TRUE) ?? TRUE);
    const own = await this.#read(model, [...usable, reachable, this.#own(model, field)]);
    const reached = [
      ...(field ? [] : await this.#parentInUse(model)),
      ...own,
      ...(await this.#read(model, [...usable, reachable])),
    ];
    const rows = reached.length > 0 ? reached : await this.#read(model, usable);
    return [...new Map(rows.map((row) => [row.id, row])).values()].slice(0, MAX_OFFERED);
  }

  /** A nested list or batch says most under the parent of the row that is offered first. */
  async #parentInUse(model: ModelDescription): Promise<Values[]> {
    const { resource, action } = this.subject;
    const parent = resource?.parents.find(({ field, holder }) => !holder && field.relation.target === model);
    if (!resource || !parent || action === "create" || model === resource.model) return [];
    const [child] = await this.offered({ model: resource.model, key: resource.lookup });
    const row = await this.find(model, model.id, child?.[parent.field.name]);
    return row ? [row] : [];
  }

  #own(model: ModelDescription, field: Field | undefined): Sql {
    const { user } = this;
    const { resource } = this.subject;
    if (!user) return FALSE;
    if (model.model === (UserModel as unknown)) return this.#where(model, { id: user.id });
    if (field && field === resource?.ownership?.parentField)
      return this.#where(model, resource.ownership.parentsOf(user));
    const ownership = resource?.guardOf(model)?.ownership;
    if (ownership) return this.#where(model, ownership.rowsOf(user));
    const toUser = model.columns.find(({ relation }) => relation?.target.model === (UserModel as unknown));
    return toUser ? this.#where(model, { [toUser.name]: { id: user.id } }) : FALSE;
  }

  #where(model: ModelDescription, where: Where): Sql {
    return whereSql(this.subject.runtime.database, model, 0, where);
  }

  #read(model: ModelDescription, conditions: Sql[]): Promise<Values[]> {
    const reader = readerOf(this.subject.runtime);
    return readRows(reader, model, every(conditions), sql`${NEWEST_FIRST} limit ${MAX_OFFERED}`);
  }
}
