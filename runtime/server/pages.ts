import type { Endpoint } from "../core/endpoint.ts";
import { unknownVersion } from "../core/match.ts";
import { respond } from "../core/responses/respond.ts";
import { findTemplate } from "../core/responses/templates.ts";
import type { Runtime } from "../core/runtime.ts";
import { namesVersion, pathBelow, prefixSegments } from "../rules/app-prefix.ts";
import { displayPath } from "../rules/url-pattern.ts";

/** The answer to a path that no route serves: the welcome page at /, else a 404. */
export async function answerUnrouted(runtime: Runtime, request: Request): Promise<unknown> {
  const path = new URL(request.url).pathname;
  const versions = otherVersions(runtime, request);
  if (versions.length > 0) throw unknownVersion(versions);

  const project = runtime.settings.name;
  const isRead = request.method === "GET" || request.method === "HEAD";
  if (path === "/" && isRead && (await findTemplate(runtime.root, "index.html"))) {
    const docsUrl = runtime.settings.docs ? "/mindoff/docs/" : null;
    const adminUrl = runtime.settings.admin ? "/mindoff/admin/" : null;
    return respond.html("index.html", { project, docsUrl, adminUrl, routes: shownRoutes(runtime) });
  }
  const wantsPage = request.headers.get("accept")?.includes("text/html");
  return wantsPage && (await findTemplate(runtime.root, "404.html"))
    ? respond.html("404.html", { project, path }, { status: 404 })
    : respond.json("NOT_FOUND");
}

/** The versions that do serve a path whose own version does not. */
export function otherVersions(runtime: Runtime, request: Request): number[] {
  const path = new URL(request.url).pathname;
  const forMethod = runtime.routes.versionsAt(path, request.method.toLowerCase());
  const versions = forMethod.length > 0 ? forMethod : runtime.routes.versionsAt(path);
  const isOwnVersion = ({ version, prefix }: Endpoint) =>
    version !== null &&
    versions.includes(version) &&
    namesVersion(prefix) &&
    pathBelow(`/${prefixSegments(prefix, version).join("/")}`, path);
  // Reading a prefix is slow, and an app's routes all have the same.
  const distinct = new Map(runtime.routes.endpoints.map((each) => [`${each.version} ${each.prefix}`, each]));
  return distinct.values().some(isOwnVersion) ? [] : versions;
}

function shownRoutes({ mode, routes }: Runtime): { method: string; url: string; name: string }[] {
  if (mode === "production") return [];
  return routes.endpoints
    .filter(({ builtIn }) => !builtIn)
    .flatMap(({ method, urls, name }) =>
      urls.map((url) => ({ method: method.toUpperCase(), url: displayPath(url), name })),
    );
}
