import type { ApiDescription } from "../../../../runtime/core/api.ts";
import type { Endpoint } from "../../../../runtime/core/endpoint.ts";
import type { Runtime } from "../../../../runtime/core/runtime.ts";
import type { ModelDescription } from "../../../../runtime/db/models/description.ts";
import { type Field, isRelation, type RelationField } from "../../../../runtime/db/models/field.ts";
import { bodySchemas, paramSchema } from "../../../../runtime/kits/openapi/inputs.ts";
import { branchesOf, propertiesOf } from "../../../../runtime/kits/openapi/shapes.ts";
import { type ResourceGroup, resourceOf } from "../../../../runtime/kits/resources/registry.ts";
import type { Resource } from "../../../../runtime/kits/resources/resource.ts";
import { MindoffError } from "../../../../runtime/rules/errors.ts";
import { snakeCase } from "../../../../runtime/rules/names.ts";
import { pluralOf } from "../../../../runtime/rules/plurals.ts";
import { isRecord, type JsonSchema } from "../../../../runtime/rules/types.ts";
import { displayPath, type UrlParam, type UrlPattern } from "../../../../runtime/rules/url-pattern.ts";
import type { Route } from "../protocol.ts";

const WRITES_ROW = ["create", "update", "partial_update"];
const ON_DELETED_ROWS = ["restore", "purge", "purge_preview", "list_deleted"];

/** The rows that a value names, and by which of their fields. */
export interface Target {
  model: ModelDescription;
  key: Field;
  /** The resource's own relation that takes the value, where it is one. */
  field?: RelationField | undefined;
}

/** Every URL of a route's key, the latest version first. */
export function routesOf({ routes }: Runtime, app: string, key: string): Route[] {
  const prefix = `${app}__${key}__`;
  const endpoints = routes.endpoints.filter(({ name }) => `${name}__`.startsWith(prefix));
  if (endpoints.length === 0)
    throw new MindoffError(
      `The project serves no ${app}/${key}. \`mindoff doctor\` shows what is not wired.`,
    );
  return endpoints
    .toSorted((a, b) => (b.version ?? 0) - (a.version ?? 0))
    .flatMap(({ name, version, method, urls }) =>
      urls.map((pattern, url) => {
        const action = name.slice(prefix.length);
        return { name, version: version ?? 1, url, method, path: displayPath(pattern), action };
      }),
    );
}

/** The route that is to be called, as its OpenAPI description and its resource know it. */
export class Subject {
  readonly runtime: Runtime;
  readonly endpoint: Endpoint;
  readonly pattern: UrlPattern;
  readonly described: ApiDescription;
  readonly resource: Resource | undefined;
  readonly action: string;
  /** The key that a resource wants its payload under. `body` is what goes inside it. */
  readonly wrapper: string | undefined;
  readonly body: JsonSchema | undefined;

  constructor(runtime: Runtime, { name, version, url, action }: Route) {
    this.runtime = runtime;
    this.endpoint = runtime.routes.get(name, version);
    const pattern = this.endpoint.urls[url];
    if (!pattern) throw new MindoffError(`${name} no longer has this URL. Choose it again.`);
    this.pattern = pattern;
    this.action = action;
    this.described = this.endpoint.api.extras.describe?.(runtime) ?? {};
    const [app, key = ""] = name.split("__");
    const versions: unknown = runtime.apps.find((each) => each.name === app)?.routes[key];
    const group = isRecord(versions) && versions[`v${version}`];
    const isResource = isRecord(group) && "resourceOptions" in group;
    this.resource = isResource ? resourceOf(runtime, group as unknown as ResourceGroup) : undefined;

    const bodies = bodySchemas(this.endpoint, this.described);
    const [json, form] = [bodies["application/json"], bodies["multipart/form-data"]];
    this.wrapper = this.writesRow && !form ? this.resource?.options.unwrap : undefined;
    // An import takes its rows as JSON too, which a form can show.
    const whole = this.isImport ? json : (form ?? json);
    this.body = whole && this.wrapper ? propertiesOf(whole)[this.wrapper] : whole;
  }

  get writesRow(): boolean {
    return this.resource !== undefined && WRITES_ROW.includes(this.action);
  }

  get isImport(): boolean {
    return this.resource !== undefined && this.action === "import";
  }

  get wantsDeletedRow(): boolean {
    return this.resource?.model.softDelete === true && ON_DELETED_ROWS.includes(this.action);
  }

  /** The resource's field that a top-level key of the payload writes. */
  fieldAt(key: string): Field | undefined {
    const { resource } = this;
    if (!resource || !(this.writesRow || this.isImport)) return undefined;
    return resource.writable.find(({ name }) => resource.serializer.keyOf(name) === key);
  }

  targetOfParam(param: UrlParam): Target | undefined {
    const { resource, pattern } = this;
    if (resource && param.name === resource.lookup.name)
      return { model: resource.model, key: resource.lookup };
    const parent = resource?.parents.find(({ field }) => field.name === param.name);
    if (resource && parent)
      return { model: parent.field.relation.target, key: resource.lookupOfParent(parent) };
    const schema = paramSchema(param, this.described);
    const named = this.#guess(param.name, schema) ?? this.#guess(`${param.name}_id`, schema);
    if (named || resource) return named;
    // The `id` of orders/<int:id>/ is an order's, and so is that of an API called order_detail.
    const before = pattern.segments[pattern.segments.indexOf(param) - 1];
    const words = [typeof before === "string" ? before : "", this.endpoint.name.split("__")[1] ?? ""];
    const model = words.map((word) => this.#modelIn(word)).find(Boolean);
    const key = model?.field(param.name);
    return model && key && (key === model.id || key.unique) && fits(key, schema) ? { model, key } : undefined;
  }

  /** For a value under this key of a payload or a query, or for each item of its list. */
  targetOfKey(name: string, schema: JsonSchema, isTopLevel: boolean): Target | undefined {
    const { resource } = this;
    if (resource && this.action === "batch_delete" && name === "ids")
      return { model: resource.model, key: resource.lookup };
    const field = isTopLevel ? this.fieldAt(name) : undefined;
    const description = branchesOf(schema).map((branch) => branch["description"]);
    const [, by = "", label] =
      /The (\w+) of a (\w+\/\w+)\./.exec([schema["description"], description].join()) ?? [];
    const model = this.runtime.descriptions.find((each) => each.label === label);
    const key = model?.field(by);
    if (model && key) return { model, key, field: field && isRelation(field) ? field : undefined };
    return field ? undefined : this.#guess(name, schema);
  }

  /** For a parameter of the query: a resource's filter by a relation, or a name such as `post_id`. */
  targetOfFilter(name: string): Target | undefined {
    const field = this.resource?.model.field(name.replace(/__(exact|in|ne)$/, ""));
    if (!field?.relation) return this.#guess(name, {});
    return { model: field.relation.target, key: field.relation.to ?? field.relation.target.id };
  }

  /** `post_id`, `postId` and `post_ids` name a Post, if the project has one whose id is of that type. */
  #guess(name: string, schema: JsonSchema): Target | undefined {
    const stem = /^(.+)_ids?$/.exec(snakeCase(name))?.[1];
    const model = this.#models.find((each) => snakeCase(each.name) === stem);
    return model && fits(model.id, schema) ? { model, key: model.id } : undefined;
  }

  #modelIn(words: string): ModelDescription | undefined {
    const holds = (name: string) => `_${words.replaceAll("-", "_")}_`.includes(`_${snakeCase(name)}_`);
    const found = this.#models.filter(({ name }) => holds(name) || holds(pluralOf(name)));
    return found.toSorted((a, b) => b.name.length - a.name.length)[0];
  }

  /** The project's own and the user, those of the route's app first. */
  get #models(): ModelDescription[] {
    const apps = [this.endpoint.app, ...this.runtime.apps.map(({ name }) => name)];
    const own = apps.flatMap((app) => this.runtime.descriptions.filter((model) => model.app === app));
    return [...own, ...this.runtime.descriptions.filter(({ label }) => label === "auth/User")];
  }
}

function fits({ kind }: Field, schema: JsonSchema): boolean {
  return branchesOf(schema).some(({ type, format }) => {
    const types = [type ?? ["string", "integer"]].flat();
    if (kind === "int")
      return types.includes("integer") || types.includes("number") || (types.includes("string") && !format);
    return types.includes("string") && (format === undefined || format === kind);
  });
}
