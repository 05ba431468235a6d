import type { Tree } from "../edit/tree.ts";
import { GeneratorError } from "../errors.ts";
import { wiredRoutes } from "../project/app-index.ts";
import { readDefinition } from "../project/definitions.ts";
import { parseUrlPattern, type UrlPattern } from "./url-pattern.ts";

/** The methods and URL shapes that a file serves. A file that cannot be read is left to `mindoff check`. */
function servedBy(tree: Tree, file: string, key: string, clues: readonly string[]): [string, string][] {
  try {
    if (!clues.some((clue) => key === clue || tree.read(file)?.includes(clue))) return [];
    const definition = readDefinition(tree, file, key);
    if (definition?.kind === "api")
      return definition.urls.map((url) => [definition.method, parseUrlPattern(url).shape]);
    if (!definition) return [];
    const { shape } = parseUrlPattern(definition.path);
    const onRow = ["get", "put", "patch", "delete"].map((method): [string, string] => [
      method,
      `${shape}<str>/`,
    ]);
    return [["get", shape], ["post", shape], ...onRow];
  } catch {
    return [];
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
  // A rival must spell the URL's first word, so few files are parsed, however many the app has.
  const clues = urls.map(({ shape }) => /^[^</]*/.exec(shape)?.[0] ?? "");
  for (const { key, versions } of wiredRoutes(tree, app)) {
    const file = versions.find((each) => each.version === version)?.file;
    if (!file) continue;
    for (const [method, shape] of servedBy(tree, file, key, clues)) {
      const url = methods.includes(method) && urls.find((each) => each.shape === shape);
      if (!url) continue;
      throw new GeneratorError(
        `${method.toUpperCase()} /v${version}/${app}/${url.text} is already served by ${file}. Choose another URL.`,
      );
    }
  }
}
