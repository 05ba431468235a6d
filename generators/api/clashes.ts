import type { Tree } from "../edit/tree.ts";
import { GeneratorError } from "../errors.ts";
import { wiredRoutes } from "../project/app-index.ts";
import { readDefinition } from "../project/definitions.ts";
import { parseUrlPattern, type UrlPattern } from "./url-pattern.ts";

/** One method at one URL, as a route serves it. */
interface Claim {
  method: string;
  url: UrlPattern;
  /** A resource's id may be of any type, so no other type of parameter can stand in its place. */
  anyType?: boolean;
}

const RESOURCE_URLS = {
  "": ["get", "post"],
  ":id": ["get", "put", "patch", "delete"],
  ":id/delete_preview": ["get"],
  ":id/restore": ["post"],
  ":id/download/:field": ["get"],
  "-/delete": ["post"],
};

function resourceClaims(path: string): Claim[] {
  return Object.entries(RESOURCE_URLS).flatMap(([rest, methods]) =>
    methods.map((method) => ({ method, url: parseUrlPattern(`${path}/${rest}`), anyType: true })),
  );
}

function isSame(one: Claim, other: Claim): boolean {
  const shapeOf = ({ url }: Claim) =>
    one.anyType || other.anyType ? url.shape.replace(/<\w+>/g, "<>") : url.shape;
  return one.method === other.method && shapeOf(one) === shapeOf(other);
}

/** What a route's file serves. A file that cannot be read is left to `mindoff check`. */
function claimsOf(tree: Tree, file: string, key: string, clues: readonly string[]): Claim[] {
  try {
    if (!clues.some((clue) => key === clue || tree.read(file)?.includes(clue))) return [];
    const definition = readDefinition(tree, file, key);
    if (definition?.kind === "resource") return resourceClaims(definition.path);
    return definition?.urls.map((url) => ({ method: definition.method, url: parseUrlPattern(url) })) ?? [];
  } catch {
    return [];
  }
}

function refuseTaken(tree: Tree, app: string, wanted: readonly Claim[], version: number): void {
  // A rival must spell the URL's first word, so few files are parsed, however many the app has.
  const clues = [...new Set(wanted.map(({ url }) => /^[^</]*/.exec(url.shape)?.[0] ?? ""))];
  for (const { key, versions } of wiredRoutes(tree, app)) {
    const file = versions.find((each) => each.version === version)?.file;
    const served = file ? claimsOf(tree, file, key, clues) : [];
    const clash = wanted.find((claim) => served.some((other) => isSame(claim, other)));
    if (!clash) continue;
    throw new GeneratorError(
      `${clash.method.toUpperCase()} /v${version}/${app}/${clash.url.text} is already served by ${file}. Choose another URL.`,
    );
  }
}

/** Refuses URLs that another route of the app serves, with one of these methods, in this version. */
export function refuseTakenUrls(
  tree: Tree,
  app: string,
  methods: readonly string[],
  urls: readonly UrlPattern[],
  version = 1,
): void {
  refuseTaken(
    tree,
    app,
    urls.flatMap((url) => methods.map((method) => ({ method, url }))),
    version,
  );
}

/** Refuses a path for a resource if another route of the app serves any of the resource's URLs. */
export function refuseTakenPath(tree: Tree, app: string, path: string): void {
  refuseTaken(tree, app, resourceClaims(path), 1);
}
