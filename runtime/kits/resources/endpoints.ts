import type { Api } from "../../core/api.ts";
import type { Call } from "../../core/call.ts";
import { checksOf } from "../../core/permissions/permission.ts";
import { MindoffError } from "../../rules/errors.ts";
import type { Method } from "../../rules/methods.ts";
import { findParents } from "./actions/find-parents.ts";
import { runCustomAction } from "./actions/run-custom-action.ts";
import { runUnwrapped } from "./actions/unwrap.ts";
import { writingPlainly } from "./actions/write-plainly.ts";
import { actionPath, type CustomAction } from "./custom-action.ts";
import { describeAction, describeCustomAction, describeParents } from "./describe/actions.ts";
import { namedFilters } from "./query/named-filters.ts";
import { defaultOrdering } from "./query/order.ts";
import { searchPaths } from "./query/search.ts";
import { canRead } from "./registry.ts";
import type { Resource } from "./resource.ts";
import { ACTIONS } from "./standard-actions.ts";
import { transferApi } from "./transfer/actions.ts";
import type { DeletedRowAction, StandardAction } from "./wire.ts";

const LISTS: readonly string[] = ["list", "list_deleted"];
const WITH_ROW: readonly string[] = ["create", "update", "partial_update"];
const WITH_BODY: readonly string[] = [...WITH_ROW, "batch_delete"];

const urlOf = ({ lookup }: Resource, url: string) => url.replace("*", `<str:${lookup.name}>`);

function standardApi(resource: Resource, name: StandardAction | DeletedRowAction): Api {
  const { method, as = method, url, title, run: runAction } = ACTIONS[name];
  const general = (call: Call) => runAction(resource, call);
  const run = WITH_ROW.includes(name) ? writingPlainly(resource, method, general) : general;
  const { beforeCreate, afterCreate, beforeUpdate, afterUpdate } = resource.options;
  const key = WITH_ROW.includes(name) ? resource.options.unwrap : undefined;
  const showsUploads = Boolean(beforeCreate ?? afterCreate ?? beforeUpdate ?? afterUpdate);
  return resource.api(
    as,
    {
      name: `${title} ${resource.model.name}`,
      description: resource.options.description,
      method,
      urls: [urlOf(resource, url)],
      run: key ? (call) => runUnwrapped(resource, call, key, () => run(call)) : run,
    },
    {
      describe: () => describeAction(resource, name),
      isList: LISTS.includes(name),
      // A body is checked in `run`, once the row that it is for has been found and allowed.
      ...(WITH_BODY.includes(name) ? { parsePayload: () => undefined, showsUploads } : {}),
    },
  );
}

function customApi(resource: Resource, name: string, action: CustomAction): Api {
  const { scopeWrites, path, response, ...options } = action.options;
  const { method = "post", permissions } = options;
  const onRow = action.on === "row";
  return resource.api(
    resource.customRule(method, permissions, onRow),
    {
      ...options,
      ...(response && response !== "row" && { response }),
      method,
      urls: [urlOf(resource, actionPath(name, action))],
      run: (call) => runCustomAction(resource, action, call),
    },
    { describe: () => describeCustomAction(resource, action) },
  );
}

/** An action of a nested resource finds its parents first. With `takesAny`, "-" may stand for each. */
function underParents(resource: Resource, api: Api, takesAny: boolean): Api {
  const { options, extras } = api;
  async function run(call: Call) {
    await findParents(resource.viewer(call), { takesAny });
    return options.run(call as never);
  }
  return {
    ...api,
    options: { ...options, run },
    extras: {
      ...extras,
      describe: (runtime) => describeParents(resource, extras.describe?.(runtime) ?? {}, takesAny),
    },
  };
}

function refuseUnfiltered(resource: Resource, method: Method, lists: string): void {
  const checks = checksOf(resource.ruleOf(method), method);
  if (!checks.some(({ object, filter }) => object && !filter)) return;
  throw new MindoffError(
    `a permission has an object check but no filter, so ${lists} could not apply it. ` +
      "Add its filter; filter: () => ({}) shows every row.",
  );
}

function checkParents(resource: Resource, below: readonly Resource[] = []): void {
  for (const parent of resource.parents) {
    const above = resource.resourceOfParent(parent);
    if (!above) continue;
    const subject = `:${parent.field.name} in the path is found by the resource of ${above.model.label}`;
    if (!canRead(above.options))
      throw new MindoffError(`${subject}, which shows no rows. Give that one the action retrieve.`);
    if (below.includes(above))
      throw new MindoffError(
        `${subject}, which is nested under this one. Wire one of them at a plain path first.`,
      );
    checkParents(above, [...below, resource]);
  }
}

/** What could only fail in the middle of a request is tried at the start. */
function checkReading(resource: Resource): void {
  defaultOrdering(resource);
  searchPaths(resource);
  void [resource.view, resource.hops, namedFilters(resource)];
  refuseUnfiltered(resource, "get", "lists and relations");
  if (resource.actions.includes("list_deleted"))
    refuseUnfiltered(resource, "delete", "the list of deleted rows");
}

/** A row that is serialized anywhere else links to the model's main resource. */
function shareFileUrls(resource: Resource): void {
  const { model, lookup, runtime } = resource;
  if (resource.downloads.length === 0 || !resource.isMain) return;
  model.fileUrl = (row, field) => {
    const path = resource.filePath(lookup.toWire(row[lookup.name]), field, Number.POSITIVE_INFINITY);
    return path && (runtime.environment.publicUrl ?? "") + path;
  };
}

export function actionsOf(resource: Resource): Record<string, Api> {
  checkParents(resource);
  checkReading(resource);
  shareFileUrls(resource);
  const custom = Object.entries(resource.options.customActions ?? {});
  const actions: Record<string, Api> = Object.fromEntries([
    ...resource.actions.map((name) => [name, standardApi(resource, name)]),
    ...(resource.options.bulk ?? []).map((name) => [name, transferApi(resource, name)]),
    ...custom.map(([name, action]) => [name, customApi(resource, name, action)]),
  ]);
  if (resource.parents.length === 0) return actions;
  return Object.fromEntries(
    Object.entries(actions).map(([name, api]) => [name, underParents(resource, api, name === "download")]),
  );
}
