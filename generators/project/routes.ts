import type { Tree } from "../edit/tree.ts";
import { GeneratorError } from "../errors.ts";
import { camelCase, suggestion } from "../names.ts";
import { type WiredRoute, wiredRoutes } from "./app-index.ts";

/** The name under which an app's index imports one version of an API. */
export function apiBinding(key: string, version: number): string {
  return `${camelCase(key)}${version === 1 ? "" : `V${version}`}`;
}

export const isResource = ({ versions }: WiredRoute) =>
  versions.some(({ file }) => /^apps\/[^/]+\/resources\//.test(file ?? ""));

export function unknownApi(tree: Tree, app: string, name: string): GeneratorError {
  const known = wiredRoutes(tree, app)
    .filter((route) => !isResource(route))
    .map(({ key }) => `${app}/${key}`);
  return new GeneratorError(
    `There is no API ${app}/${name}.${suggestion(`${app}/${name}`, known) || " `mindoff routes` lists the routes."}`,
  );
}
