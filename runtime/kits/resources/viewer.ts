import type { Call } from "../../core/call.ts";
import { contextWith } from "../../core/permissions/context-with.ts";
import { Judge } from "../../core/permissions/judge.ts";
import { checksOf, type PermissionContext } from "../../core/permissions/permission.ts";
import { callerOf } from "../../core/permissions/stored-user.ts";
import { kept } from "../../db/connection/kept.ts";
import type { Database } from "../../db/handle.ts";
import type { ModelDescription } from "../../db/models/description.ts";
import type { RelationField } from "../../db/models/field.ts";
import type { Where } from "../../db/models/field-spec.ts";
import { every, FALSE, type Sql, TRUE } from "../../db/sql/sql.ts";
import { MindoffError } from "../../rules/errors.ts";
import type { Awaitable } from "../../rules/types.ts";
import { isPlainObject } from "../../rules/values/json.ts";
import type { Link } from "./link.ts";
import { rowsWithParent } from "./nesting.ts";
import { canRead } from "./registry.ts";
import type { Resource } from "./resource.ts";
import { type ConditionUse, liveSql, NO_ROWS, whereSql } from "./where-sql.ts";

/** A row as the database gives it, by column. */
export type DatabaseRow = Record<string, unknown>;

/**
 * A `readable` row is one that its resource would list. A `reachable` one is hidden by no rule about rows,
 * though the caller may be unable to list any: it can be pointed to, and written if the permissions allow.
 */
export type Visibility = "readable" | "reachable";

type Rows = Record<Visibility, Where | undefined>;

const EVERY_ROW: Rows = { readable: undefined, reachable: undefined };

function allMatch(clauses: readonly (Where | undefined)[]): Where | undefined {
  const real = clauses.filter((clause) => clause !== undefined && Object.keys(clause).length > 0);
  if (real.some((clause) => Bun.deepEquals(clause, NO_ROWS))) return NO_ROWS;
  return real.length > 1 ? { $and: real } : real[0];
}

/** Which rows of each model exist for one caller of a resource. Every query of that call asks here. */
export class Viewer {
  readonly home: Resource;
  readonly call: Call;
  readonly database: Database;
  /** The id of each parent that the URL names, by the row's foreign key to it. */
  readonly parentIds: Record<string, unknown> = {};
  readonly #alone = new Map<Resource, Promise<Rows>>();
  readonly #known = new Map<Resource, Promise<Rows>>();
  #scope: Promise<Where | undefined> | undefined;

  constructor(home: Resource, call: Call) {
    this.home = home;
    this.call = call;
    this.database = call.runtime.database;
  }

  /** Undefined stands for every row. */
  async reachable(resource: Resource): Promise<Where | undefined> {
    return (await this.#rowsOf(resource)).reachable;
  }

  /** What a resource would list, whichever of its model's resources speaks for it elsewhere. */
  async readableAsParent(resource: Resource): Promise<Where | undefined> {
    return (await this.#rowsUnder(resource)).readable;
  }

  /** The rows that have the URL's parents. It bounds what an action works on, and not what relations reach. */
  get underParents(): Where {
    return Object.fromEntries(Object.entries(this.parentIds).map(([name, id]) => [name, { id }]));
  }

  get underParentsSql(): Sql {
    if (this.home.parents.length === 0) return TRUE;
    return whereSql(this.database, this.home.model, 0, this.underParents, "finds");
  }

  /** The values of the resource's `filled` fields in a new row. */
  get filledValues(): Record<string, unknown> {
    const { owner } = this.home;
    return { ...(owner && { [owner.name]: this.call.caller?.id }), ...this.parentIds };
  }

  /** The `scope` of the resource that was called. Its function runs once for a call, unless it is asked `anew`. */
  scope({ anew = false } = {}): Promise<Where | undefined> {
    if (anew || !this.#scope) this.#scope = scopeOf(this.home, this.call);
    return this.#scope;
  }

  /** What the target of a relation must match to be chosen. */
  async choices({ relation }: RelationField): Promise<Where | undefined> {
    const guard = this.home.guardOf(relation.target);
    return guard && this.reachable(guard);
  }

  /** A condition on the model's table at this depth, whether its rows are soft-deleted or not. */
  async permitted(
    model: ModelDescription,
    depth: number,
    visibility: Visibility,
    use?: ConditionUse,
  ): Promise<Sql> {
    const guard = this.home.guardOf(model);
    if (!guard) return TRUE;
    const where = (await this.#rowsOf(guard))[visibility];
    if (!where) return TRUE;
    return where === NO_ROWS ? FALSE : whereSql(this.database, model, depth, where, use);
  }

  /** The same, for the rows that are not soft-deleted. */
  async visible(model: ModelDescription, depth: number, visibility: Visibility = "readable"): Promise<Sql> {
    return every([liveSql(model, depth), await this.permitted(model, depth, visibility)]);
  }

  /** The rows, deleted or not, that a count or a refusal may speak of. */
  knowable(model: ModelDescription): Promise<Sql> {
    return this.permitted(model, 0, model === this.home.model ? "reachable" : "readable");
  }

  /** What finds the rows of the called resource's list. */
  async listable(): Promise<Sql> {
    const { model } = this.home;
    return every([
      liveSql(model, 0),
      this.underParentsSql,
      await this.permitted(model, 0, "readable", "finds"),
    ]);
  }

  /** The related rows whose ids a row shows. What a caller may put in a list, they also find in it. */
  listed({ target, isReverse }: Link, depth: number): Promise<Sql> {
    return this.visible(target, depth, isReverse ? "readable" : "reachable");
  }

  query({ text, params }: Sql): Promise<DatabaseRow[]> {
    return this.database.query(text, kept(params));
  }

  #rowsOf(resource: Resource): Awaitable<Rows> {
    // The pipeline has judged this caller by the rule for reading, and that was all there is to judge.
    if (
      resource === this.home &&
      resource.hidesNoRows &&
      this.call.endpoint.permission === resource.ruleOf("get")
    )
      return EVERY_ROW;
    const rows = this.#known.get(resource) ?? this.#findRows(resource);
    this.#known.set(resource, rows);
    return rows;
  }

  async #findRows(resource: Resource): Promise<Rows> {
    const rows = await this.#rowsUnder(resource);
    if (resource === this.home || rows.readable !== NO_ROWS) return rows;
    // A staff route that is wired first must not open the rows that the users' own route hides.
    const others = await Promise.all(resource.siblings.map((sibling) => this.#rowsUnder(sibling)));
    return { readable: NO_ROWS, reachable: allMatch([rows, ...others].map(({ reachable }) => reachable)) };
  }

  #rowsUnder(resource: Resource): Promise<Rows> {
    return this.#alone.getOrInsertComputed(resource, () => this.#findRowsUnder(resource));
  }

  /** A nested resource has no route to the rows of a hidden parent, so they are hidden too. */
  async #withParents(resource: Resource, visibility: Visibility): Promise<Where[]> {
    const clauses: Where[] = [];
    for (const parent of resource.parents) {
      const above = resource.resourceOfParent(parent);
      const where = above && (await this.#rowsUnder(above))[visibility];
      if (where) clauses.push(where === NO_ROWS ? NO_ROWS : rowsWithParent(parent, where));
    }
    return clauses;
  }

  async #findRowsUnder(resource: Resource): Promise<Rows> {
    const context = this.#contextFor(resource);
    const rule = resource.ruleOf("get");
    const judge = resource === this.home ? resource.judge(this.call, "get") : new Judge(rule, context);
    const scope = await (resource === this.home ? this.scope() : scopeOf(resource, context));
    const own = [scope, ownRows(resource, context)];
    const allowed = await judge.filter();
    const judgesRows = checksOf(rule, "get").some(({ filter }) => filter);
    const isOpen = resource === this.home || canRead(resource.options);
    return {
      readable: isOpen
        ? allMatch([...own, allowed, ...(await this.#withParents(resource, "readable"))])
        : NO_ROWS,
      reachable: allMatch([
        ...own,
        judgesRows ? allowed : undefined,
        ...(await this.#withParents(resource, "reachable")),
      ]),
    };
  }

  /** Credentials that another resource would not accept count for nothing there. */
  #contextFor(resource: Resource): PermissionContext {
    const { call } = this;
    if (resource === this.home) return call;
    const isKnown = call.endpoint.authentication.every((scheme) => resource.authentication.includes(scheme));
    return contextWith(call, { params: {}, ...(isKnown ? {} : { user: null, auth: null }) });
  }
}

async function scopeOf({ options, model }: Resource, context: PermissionContext): Promise<Where | undefined> {
  if (!options.scope) return undefined;
  const where = await options.scope(context);
  if (isPlainObject(where)) return where;
  // A forgotten `return` must not show every row.
  throw new MindoffError(
    `The scope of ${model.label}'s resource must return a where clause. {} means every row.`,
  );
}

function ownRows({ ownership, options }: Resource, context: PermissionContext): Where | undefined {
  const caller = callerOf(context);
  return options.visibleTo === "all" || caller?.is_staff ? undefined : ownership?.rowsOf(caller);
}
