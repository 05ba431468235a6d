import { internalApi } from "../api/api.ts";
import type { Call } from "../api/call.ts";
import { displayPath } from "../api/url-pattern.ts";
import { allowAny } from "../auth/built-in-permissions.ts";
import type { RouteAddress } from "../client/routes.ts";
import { respond } from "../responses/respond.ts";
import type { Kit } from "../server/kit.ts";
import { ApiError } from "../shared/errors.ts";
import { didYouMean } from "../shared/suggest.ts";

const ADDRESS_SCHEMA = {
  type: "object",
  properties: { method: { type: "string" }, urls: { type: "array", items: { type: "string" } } },
  required: ["method", "urls"],
};

function lookUp({ runtime, params }: Call) {
  const [name, version] = [String(params["name"]), Number(params["version"])];
  const endpoint = runtime.routes.find(name, version);
  if (!endpoint) {
    // Near names would let a stranger walk from one route to all the others.
    const names = runtime.settings.docs ? runtime.routes.endpoints.map((each) => each.name) : [];
    const hint = names.includes(name) ? "" : didYouMean(name, new Set(names));
    throw new ApiError("NOT_FOUND", {
      message: `There is no route "${name}" with version ${version}.${hint}`,
    });
  }
  const address: RouteAddress = { method: endpoint.method, urls: endpoint.urls.map(displayPath) };
  const headers: Record<string, string> =
    runtime.mode === "production" ? { "cache-control": "private, max-age=300" } : {};
  return respond.json("SUCCESS", address, { headers });
}

const lookupApi = internalApi(
  {
    name: "Look up a route",
    description: "The method and URLs of one route, by its exact name and version. mindoff/client calls it.",
    urls: ["route/<slug:name>/<int:version>/"],
    authentication: [],
    permissions: [allowAny],
    rateLimit: "600/m",
    run: lookUp,
  },
  { describe: () => ({ responses: { SUCCESS: ADDRESS_SCHEMA, NOT_FOUND: {} } }) },
);

/** Tells a client where a route is, if it knows the route's name. Nothing here lists the routes. */
export const routeLookupKit: Kit = {
  name: "route-lookup",
  routes: ({ settings }) => (settings.routeLookup ? [{ app: "mindoff", key: "route", api: lookupApi }] : []),
};
