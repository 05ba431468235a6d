import { findDeclaration } from "../edit/imports.ts";
import { readSource } from "../edit/source.ts";
import type { Tree } from "../edit/tree.ts";
import { GeneratorError } from "../errors.ts";
import { camelCase, suggestion } from "../names.ts";
import { type WiredRoute, wiredRoutes } from "./app-index.ts";
import { appIndex } from "./wiring.ts";

/** The name under which an app's index imports one version of an API. */
export function apiBinding(tree: Tree, app: string, key: string, version: number): string {
  if (version === 1) return camelCase(key);
  // An API called ping_v2 must not keep ping from getting a second version.
  const usual = `${camelCase(key)}V${version}`;
  const holder = findDeclaration(readSource(tree, appIndex(app)), usual);
  const isOwn = holder?.type === "ImportDeclaration" && holder.source.value.includes(`/${key}.v${version}`);
  return !holder || isOwn ? usual : `${camelCase(key)}_v${version}`;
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
