import { join } from "node:path";
import type { Endpoint } from "../../core/endpoint.ts";
import { BUILT_IN_CODES } from "../../core/responses/codes.ts";
import type { Runtime } from "../../core/runtime.ts";
import { sourceFolder } from "../../rules/executable.ts";
import { formatPath } from "../../rules/url-pattern.ts";
import { Components } from "./components.ts";
import { operationOf } from "./operation.ts";

const OVERVIEW =
  "Every JSON response is an envelope: `status` is `ok`, `fail` or `exception`, `message.code` names the " +
  "outcome, and `data` holds the result. The last `/` of a URL is optional.";

async function projectVersion(root: string): Promise<string> {
  const manifest = await Bun.file(join(sourceFolder(root), "package.json"))
    .json()
    .catch(() => undefined);
  return typeof manifest?.version === "string" ? manifest.version : "0.0.0";
}

function overviewOf({ catalog }: Runtime): string {
  const own = [...catalog.entries].filter(([code]) => !Object.hasOwn(BUILT_IN_CODES, code));
  const lines = own.map(
    ([code, { httpStatus, message }]) =>
      `- \`${code}\` (${httpStatus}): ${message.description.replace(/\s+/g, " ")}`,
  );
  return lines.length === 0 ? OVERVIEW : `${OVERVIEW}\n\nThis project's own codes:\n\n${lines.join("\n")}`;
}

/** The project's OpenAPI 3.1 document. It needs no database, and is the same for the same source. */
export async function buildDocument(runtime: Runtime) {
  const { routes, settings, environment, root } = runtime;
  const hasQueue = routes.endpoints.some(({ api }) => api.options.mode === "queue");
  const isListed = ({ name }: Endpoint) =>
    !/^mindoff__(admin|openapi|docs)/.test(name) && (hasQueue || !name.startsWith("mindoff__queue_"));

  const components = new Components();
  const paths: Record<string, Record<string, ReturnType<typeof operationOf>>> = {};
  for (const candidates of routes.paths.values()) {
    const listed = candidates.filter(({ endpoint }) => isListed(endpoint));
    if (!listed[0]) continue;
    // OpenAPI allows a path one set of parameter names, whatever each method calls them.
    const { pattern } = listed[0];
    const names = pattern.params.map(({ name }) => name);
    const methods = [...Map.groupBy(listed, ({ endpoint }) => endpoint.method)];
    paths[formatPath(pattern, ({ name }) => `{${name}}`)] = Object.fromEntries(
      methods.map(([method, sharing]) => [method, operationOf(sharing, names, runtime, components)]),
    );
  }

  const tags = new Set(
    Object.values(paths).flatMap((item) => Object.values(item).flatMap((operation) => operation.tags)),
  );
  return {
    openapi: "3.1.0",
    info: { title: settings.name, version: await projectVersion(root), description: overviewOf(runtime) },
    servers: [{ url: environment.publicUrl ?? "/" }],
    tags: [...tags].map((name) => ({ name })),
    paths,
    components: components.toObject(),
  };
}
