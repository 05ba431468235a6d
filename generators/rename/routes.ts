import { propertiesOf } from "../edit/literals.ts";
import { editSource } from "../edit/source.ts";
import type { Tree } from "../edit/tree.ts";
import { GeneratorError } from "../errors.ts";
import { routesList, testOf, wiredRoutes } from "../project/app-index.ts";
import { appIndex } from "../project/wiring.ts";

export function refuseTakenRoute(tree: Tree, app: string, key: string): void {
  if (wiredRoutes(tree, app).some((route) => route.key === key))
    throw new GeneratorError(`The app ${app} already has a route named ${key}. Choose another name.`);
}

export function renameRouteKey(tree: Tree, app: string, from: string, to: string): void {
  editSource(tree, appIndex(app), (index) => {
    for (const [, { key, shorthand }] of propertiesOf(routesList(index)).filter(([name]) => name === from))
      index.edits.overwrite(key.start, key.end, shorthand ? `${to}: ${from}` : to);
  });
}

/** The move of a file that is named after its route or its model, and of its test. */
export function movesOf(file: string, from: string, to: string): [string, string][] {
  const moved = file.replace(new RegExp(`/${from}(?=(?:\\.v\\d+)?\\.ts$)`), `/${to}`);
  return moved === file
    ? []
    : [
        ...new Map([
          [file, moved],
          [testOf(file), testOf(moved)],
        ]),
      ];
}
