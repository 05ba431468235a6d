import { refuseTakenUrls } from "../api/clashes.ts";
import { newApiName } from "../api/index.ts";
import { parseUrlPattern } from "../api/url-pattern.ts";
import { findOptions, propertyValue, stringOf } from "../edit/literals.ts";
import { editSource, readSource } from "../edit/source.ts";
import type { Tree } from "../edit/tree.ts";
import { GeneratorError } from "../errors.ts";
import { camelCase, parseTarget, sentenceCase, titleCase } from "../names.ts";
import { wiredRoutes } from "../project/app-index.ts";
import { apiBinding, isResource, unknownApi } from "../project/routes.ts";
import { requireApp } from "../project/wiring.ts";
import { callersWarning, placesWarning } from "./places.ts";
import { baseUrl, type Renamer, readWholeProject, refuseSameName } from "./renaming.ts";
import { rewriteProject, routeSpelling, urlSpelling } from "./rewrite.ts";
import { movesOf, refuseTakenRoute, renameRouteKey } from "./routes.ts";
import { type JobMove, jobsWarning } from "./stored-jobs.ts";
import { renameMigration } from "./stored-names.ts";

function findApi(tree: Tree, target: string) {
  const { app, name } = parseTarget(target, "API");
  const route = wiredRoutes(tree, requireApp(tree, app)).find(({ key }) => key === name);
  if (!route) throw unknownApi(tree, app, name);
  if (isResource(route))
    throw new GeneratorError(
      `${app}/${name} is a resource, which is named after its model. Use \`mindoff rename model\`.`,
    );
  return { app, name };
}

function checkName(tree: Tree, target: string, typed: string): string {
  const { app, name } = findApi(tree, target);
  const next = parseTarget(typed.includes("/") ? typed : `${app}/${typed}`, "API");
  if (next.app !== app) throw new GeneratorError(`An API stays in its app. Give a name in ${app}.`);
  refuseSameName(`${app}/${name}`, `${app}/${next.name}`);
  refuseTakenRoute(tree, app, next.name);
  return newApiName(tree, `${app}/${next.name}`).name;
}

/** The title and the description follow, where they are still the generated ones. */
function retitle(tree: Tree, path: string, from: string, to: string): void {
  const wordings = { name: titleCase, description: (name: string) => `${sentenceCase(name)}.` };
  editSource(tree, path, (file) => {
    for (const [option, word] of Object.entries(wordings)) {
      const node = propertyValue(findOptions(file, "defineApi"), option);
      if (node && stringOf(node) === word(from)) file.edits.overwrite(node.start + 1, node.end - 1, word(to));
    }
  });
}

export const apiRenamer: Renamer = {
  find: findApi,
  check: checkName,
  stage(tree, target, typed) {
    const { app, name: from } = findApi(tree, target);
    const to = checkName(tree, target, typed);
    const { apis = [] } = readWholeProject(tree).apps.find(({ name }) => name === app) ?? {};
    const versions = apis.find(({ name }) => name === from)?.versions ?? [];
    const urls = versions
      .filter(({ file }) => !propertyValue(findOptions(readSource(tree, file), "defineApi"), "urls"))
      .map(({ method, version }) => {
        refuseTakenUrls(tree, app, [method], [parseUrlPattern(to)], version);
        const base = baseUrl(tree, app, version);
        return { method: method.toUpperCase(), before: base + from, after: base + to };
      });
    const bindings = versions.map(({ file, version }) => ({
      file,
      from: apiBinding(tree, app, from, version),
      to: version === 1 ? camelCase(to) : `${camelCase(to)}V${version}`,
    }));
    const isQueued = versions.some(({ mode }) => mode !== "direct");
    const jobs: JobMove[] = isQueued ? [[`${app}__${from}`, `${app}__${to}`]] : [];

    renameRouteKey(tree, app, from, to);
    for (const { file } of versions) retitle(tree, file, from, to);
    const places = rewriteProject(tree, {
      moves: new Map(versions.flatMap(({ file }) => movesOf(file, from, to))),
      bindings,
      spellings: [
        routeSpelling(`${app}__${from}`, `${app}__${to}`),
        ...urls.map(({ before, after }) => urlSpelling(before, after, "(?=/?[\"'`?\\s])")),
      ],
      leftover: new RegExp(
        [
          `["'\`]${from}["'\`]|\\b${from}: *\\[\\d|apis/${from}\\b`,
          ...urls.map(({ before }) => `${RegExp.escape(before)}\\b`),
        ].join("|"),
      ),
    });
    return {
      from: `${app}/${from}`,
      to: `${app}/${to}`,
      warnings: [
        ...callersWarning([
          ...urls.map(({ method, before, after }) => `${method} ${before}/ becomes ${after}/`),
          `The route name ${app}__${from} becomes ${app}__${to}, in the client and in OpenAPI`,
        ]),
        ...jobsWarning(jobs),
        ...placesWarning(`${app}/${from}`, places),
      ],
      migration: renameMigration(tree, `rename_${from}_to_${to}`, [], jobs),
    };
  },
};
