import type { Method } from "../api/api.ts";
import { displayPath } from "../api/url-pattern.ts";
import type { Database } from "../db/handle.ts";
import type { Runtime } from "../server/runtime.ts";
import { MindoffError } from "../shared/errors.ts";
import { didYouMean } from "../shared/suggest.ts";

const MAX_SHOWN_QUERIES = 30;

export interface RouteSummary {
  name: string;
  version: number;
  method: Method;
  urls: string[];
}

export function routesOf({ routes, apps }: Runtime, app: string): RouteSummary[] {
  const names = [...apps.map(({ name }) => name), "auth"];
  if (!names.includes(app)) {
    throw new MindoffError(`There is no app "${app}" in config/settings.ts.${didYouMean(app, names)}`);
  }
  return routes.endpoints
    .filter((endpoint) => endpoint.app === app)
    .map(({ name, version, method, urls }) => ({
      name,
      version: version ?? 1,
      method,
      urls: urls.map(displayPath),
    }));
}

/** One line for each route key whose versions are not the expected ones. */
export function routeDifferences(
  routes: RouteSummary[],
  expected: Readonly<Record<string, readonly number[]>>,
) {
  const served = Map.groupBy(routes, ({ name }) => name.split("__")[1] ?? name);
  const wanted = new Map(Object.entries(expected));
  const show = (versions: readonly number[] = []) =>
    [...new Set(versions)]
      .sort((a, b) => a - b)
      .map((version) => `v${version}`)
      .join(", ") || "no route";
  return [...new Set([...wanted.keys(), ...served.keys()])].flatMap((key) => {
    const [want, have] = [show(wanted.get(key)), show(served.get(key)?.map(({ version }) => version))];
    return want === have ? [] : [`  ${key}: expected ${want}, but there is ${have}`];
  });
}

export async function recordQueries<Result>(database: Database, block: () => Result) {
  const queries: string[] = [];
  const stop = database.onQuery((sql) => queries.push(sql));
  try {
    return { result: await block(), queries };
  } finally {
    stop();
  }
}

export function queryCountProblem(queries: string[], expected: number | { max: number }): string | undefined {
  const isExact = typeof expected === "number";
  if (isExact ? queries.length === expected : queries.length <= expected.max) return undefined;
  const lines = queries
    .slice(0, MAX_SHOWN_QUERIES)
    .map((sql, index) => `  ${index + 1}. ${sql.replace(/\s+/g, " ").slice(0, 300)}`);
  if (queries.length > lines.length) lines.push(`  (and ${queries.length - lines.length} more)`);
  return [
    `Expected ${isExact ? expected : `at most ${expected.max}`} queries, but ${queries.length} ran.`,
    ...lines,
  ].join("\n");
}
