import { type Api, type ApiExtras, type ApiOptions, internalApi } from "../../core/api.ts";
import type { Authentication } from "../../core/authentication.ts";
import type { Call } from "../../core/call.ts";
import { isAuthenticated } from "../../core/permissions/built-in-permissions.ts";
import { Judge } from "../../core/permissions/judge.ts";
import { allOf, checksOf, type Permission, type PermissionRule } from "../../core/permissions/permission.ts";
import type { Runtime } from "../../core/runtime.ts";
import { rateLimitOf } from "../../core/settings.ts";
import type { AnyRow, ModelDescription } from "../../db/models/description.ts";
import type { Field } from "../../db/models/field.ts";
import type { Serializer } from "../../db/serializers/define-serializer.ts";
import type { Shape } from "../../db/serializers/shape.ts";
import { sql } from "../../db/sql/sql.ts";
import { prefixSegments } from "../../rules/app-prefix.ts";
import type { Method } from "../../rules/methods.ts";
import { columnAt, tableAt } from "./aliases.ts";
import { resolveHops, USERS } from "./hops.ts";
import { ANY_PARENT, filledBy, type Parent, parentsIn, pathShape } from "./nesting.ts";
import type { ResourceOptions } from "./options.ts";
import { Ownership } from "./ownership.ts";
import { type RowTest, resultRuleAs, ruleAs, ruleAt } from "./permission-rules.ts";
import { canRead, nearestVersion, type Registry, type Wiring } from "./registry.ts";
import { type Hops, View } from "./view.ts";
import { Viewer } from "./viewer.ts";
import { whereSql } from "./where-sql.ts";
import { type DeletedRowAction, deletedRowActions, STANDARD_ACTIONS, type StandardAction } from "./wire.ts";

type ActionOptions = Omit<ApiOptions, "run" | "object"> & { run(call: Call): unknown };

/** A resource in its project: its checked options, and what follows from them. */
export class Resource {
  readonly runtime: Runtime;
  readonly options: ResourceOptions;
  readonly serializer: Serializer;
  readonly model: ModelDescription;
  readonly lookup: Field;
  readonly ownership: Ownership | undefined;
  /** The foreign key that is set from the caller. An owner that is a path has none. */
  readonly owner: Field | undefined;
  /** The rows that its path names, outermost first. */
  readonly parents: readonly Parent[];
  /** The foreign keys that are set from the caller and the URL, and never from a payload. */
  readonly filled: readonly Field[];
  /** What a caller may send. */
  readonly writable: readonly Field[];
  /** The file fields that it serves. */
  readonly downloads: readonly Field[];
  readonly actions: readonly (StandardAction | DeletedRowAction)[];
  readonly authentication: readonly Authentication[];
  readonly permissions: readonly Permission[];
  readonly #registry: Registry;
  readonly #wirings: readonly Wiring[];
  readonly #rules = new Map<Method, PermissionRule>();
  readonly #guards = new Map<ModelDescription, Resource | undefined>();
  readonly #views = new Map<Shape, View>();
  readonly #viewers = new WeakMap<Call, Viewer>();
  readonly #parentResources = new Map<Parent, Resource | undefined>();
  #hops: Hops | undefined;
  #hidesNoRows: boolean | undefined;

  constructor(registry: Registry, options: ResourceOptions, wirings: readonly Wiring[]) {
    const { serializer, lookup = "id", owner } = options;
    const { model } = serializer;
    this.runtime = registry.runtime;
    this.options = options;
    this.serializer = serializer;
    this.model = model;
    this.lookup = model.field(lookup) ?? model.id;
    this.ownership = owner === undefined ? undefined : new Ownership(model, owner);
    this.owner = this.ownership?.userField;
    this.parents = parentsIn(model, options.path ?? "", lookup);
    this.filled = [...(this.owner ? [this.owner] : []), ...filledBy(this.parents)];
    this.writable = serializer.writable.filter((field) => !this.filled.includes(field));
    this.authentication = options.authentication ?? this.runtime.settings.authentication;
    this.permissions = options.permissions ?? this.runtime.settings.permissions;
    this.#registry = registry;
    this.#wirings = wirings;

    const files = serializer.readable.filter(({ kind }) => kind === "file");
    // The URLs in a row must work, so whatever reads rows also downloads.
    const downloads = files.length > 0 && (canRead(options) || options.actions?.includes("download"));
    this.downloads = downloads ? files : [];
    const standard = STANDARD_ACTIONS.filter((action) => {
      if (action === "download") return downloads;
      return options.actions?.includes(action) ?? (action !== "restore" || model.softDelete);
    });
    this.actions = [...standard, ...deletedRowActions(options.deletedRows)];
  }

  get view(): View {
    return this.viewOf(this.serializer);
  }

  get hops(): Hops {
    this.#hops ??= resolveHops(this);
    return this.#hops;
  }

  /** Whether whoever may read one of its rows may read them all. */
  get hidesNoRows(): boolean {
    this.#hidesNoRows ??=
      !this.options.scope &&
      this.parents.length === 0 &&
      (!this.ownership || this.options.visibleTo === "all") &&
      !checksOf(this.ruleOf("get"), "get").some(({ object, filter }) => object || filter);
    return this.#hidesNoRows;
  }

  /** Whether it is the latest version of the resource that speaks for its model. */
  get isMain(): boolean {
    return this.#registry.guardOf(this.model, Number.POSITIVE_INFINITY) === this;
  }

  /** The resource whose rules apply to a model's rows when this one reaches them. auth/User has none. */
  guardOf(model: ModelDescription): Resource | undefined {
    if (model === this.model) return this;
    if (!this.#guards.has(model))
      this.#guards.set(model, model === USERS ? undefined : this.#registry.guardOf(model, this.#version));
    return this.#guards.get(model);
  }

  /** Whose access and lookup find a parent: the resource at that part of the path, or else the model's first. */
  resourceOfParent(parent: Parent): Resource | undefined {
    return this.#parentResources.getOrInsertComputed(parent, () => {
      const all = this.#registry.resourcesOf(parent.field.relation.target, this.#version);
      const others = all.filter((other) => other !== this);
      const readable = others.filter(({ options }) => canRead(options));
      const isAbove = (other: Resource) => pathShape(other.#path(this.#version)) === parent.collection;
      return readable.find(isAbove) ?? readable[0] ?? others[0];
    });
  }

  lookupOfParent(parent: Parent): Field {
    return this.resourceOfParent(parent)?.lookup ?? parent.field.relation.target.id;
  }

  /** The model's resources under other routes. */
  get siblings(): Resource[] {
    return this.#registry.resourcesOf(this.model, this.#version).filter((other) => other !== this);
  }

  viewOf(serializer: Shape): View {
    const view = this.#views.get(serializer) ?? new View(serializer, this.guardOf(serializer.model));
    this.#views.set(serializer, view);
    return view;
  }

  viewer(call: Call): Viewer {
    const viewer = this.#viewers.get(call) ?? new Viewer(this, call);
    this.#viewers.set(call, viewer);
    return viewer;
  }

  /** Where a row's file is served, or null when it is not. */
  filePath(key: unknown, field: Field, wantedVersion: number): string | null {
    const wiring = nearestVersion(this.#wirings, wantedVersion);
    if (!wiring || key == null || !this.downloads.includes(field)) return null;
    const path = this.#path(wantedVersion).split("/").filter(Boolean);
    const parts = [
      ...prefixSegments(wiring.prefix, wiring.version),
      ...path.map((part) => (part.startsWith(":") ? ANY_PARENT : part)),
      encodeURIComponent(`${key}`),
      "download",
      field.name,
    ];
    return `/${parts.join("/")}/`;
  }

  /** The rule of a method, ownership included. That of post is for creating. */
  ruleOf(method: Method): PermissionRule {
    return this.#rules.getOrInsertComputed(method, () => {
      // A hook may be what gives a new row its owners, so `checkWritten` looks for them last of all.
      const createsByPath = method === "post" && this.ownership && !this.owner;
      const permissions = createsByPath ? [...this.permissions, isAuthenticated] : undefined;
      return this.customRule(method, permissions, method !== "get" && method !== "post");
    });
  }

  /** The rule of an action that may name permissions of its own. */
  customRule(method: Method, permissions: readonly Permission[] | undefined, onRow: boolean): PermissionRule {
    const ownership = this.ownership && method !== "get" ? [this.ownership.permission] : [];
    return ruleAs(
      ruleAt(allOf(permissions ?? [...this.permissions, ...ownership]), method, {
        label: this.model.label,
        isOnRow: onRow,
      }),
      method,
      onRow ? this.#matches : undefined,
    );
  }

  /** What the permissions ask of a row once it is written, if anything. */
  resultRule(method: Method, isOnRow: boolean, permissions = this.permissions): PermissionRule | undefined {
    const place = { label: this.model.label, isOnRow };
    return resultRuleAs(ruleAt(allOf(permissions), method, place), method, this.#matches);
  }

  judge(call: Call, method: Method): Judge {
    const rule = this.ruleOf(method);
    return call.endpoint.permission === rule ? call.judge : new Judge(rule, call);
  }

  /** One of its actions, under the permissions of a method or under a rule. */
  api(as: Method | PermissionRule, options: ActionOptions, extras: ApiExtras = {}): Api {
    const { authentication, rateLimit, maxPayloadSize } = this.options;
    const rule = typeof as === "string" ? this.ruleOf(as) : as;
    const uploads = this.writable.reduce((sum, { maxSize = 0 }) => sum + maxSize, 0);
    const shared = {
      authentication,
      rateLimit: rateLimitOf(this.runtime.settings, rateLimit, "600/m"),
      maxPayloadSize: maxPayloadSize ?? Math.min(10 + uploads, 4096),
    };
    return internalApi(
      { ...shared, ...options, permissions: [{ needsUser: false, rule }] },
      { rows: "each", paramsNameRow: true, ...extras },
    );
  }

  #path(version: number): string {
    return this.options.path ?? nearestVersion(this.#wirings, version)?.key ?? "";
  }

  get #version(): number {
    return Math.min(...this.#wirings.map((wiring) => wiring.version));
  }

  readonly #matches: RowTest = async (row: AnyRow, where) => {
    const { database } = this.runtime;
    const { text, params } = sql`select 1 from ${tableAt(0, this.model)}
      where ${columnAt(0, "id")} = ${row.id} and ${whereSql(database, this.model, 0, where)}`;
    return (await database.query(text, params)).length > 0;
  };
}
