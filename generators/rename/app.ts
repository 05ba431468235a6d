import { newAppNames } from "../app/index.ts";
import { findOptions, propertyValue, stringOf } from "../edit/literals.ts";
import { editSource } from "../edit/source.ts";
import type { Tree } from "../edit/tree.ts";
import { GeneratorError } from "../errors.ts";
import { checkNewTable } from "../model/check.ts";
import { camelCase, parseName } from "../names.ts";
import { MAIL_FOLDER, readMails } from "../project/mails.ts";
import { modelNames } from "../project/model-names.ts";
import type { AppInfo } from "../project/read.ts";
import { appIndex, requireApp } from "../project/wiring.ts";
import { callersWarning, placesWarning } from "./places.ts";
import { ownPrefix, type Renamer, readWholeProject, refuseSameName } from "./renaming.ts";
import { labelSpelling, rewriteProject, routeSpelling, urlSpelling } from "./rewrite.ts";
import { type JobMove, jobsWarning } from "./stored-jobs.ts";
import { modelSpellings, renameMigration } from "./stored-names.ts";

function checkName(tree: Tree, target: string, typed: string): string {
  const name = parseName(typed, "app");
  refuseSameName(requireApp(tree, target), name);
  newAppNames(tree, [name]);
  return name;
}

function renameInIndex(tree: Tree, from: string, to: string): void {
  editSource(tree, appIndex(from), (index) => {
    const name = propertyValue(findOptions(index, "defineApp"), "name");
    if (!name || stringOf(name) !== from)
      throw new GeneratorError(
        `${index.path} does not say \`name: "${from}"\` in its defineApp. Write that, and try again.`,
      );
    index.edits.overwrite(name.start + 1, name.end - 1, to);
  });
}

/** The URLs of an app's routes, without the app's name and what is before it. */
function routesOf({ apis, resources }: AppInfo) {
  return [
    ...resources.map(({ version, path }) => ({ version, url: `${path}/` })),
    ...apis.flatMap(({ versions }) =>
      versions.flatMap(({ version, urls }) => urls.map((url) => ({ version, url }))),
    ),
  ];
}

/** Its own jobs are stored as `blog/clean_up`, and its queued routes as `blog__send_digest`. */
function jobMoves({ name, apis, resources, jobs }: AppInfo, to: string): JobMove[] {
  const canQueue =
    resources.length > 0 || apis.some(({ versions }) => versions.some(({ mode }) => mode !== "direct"));
  const joints = [...(jobs.length > 0 ? ["/"] : []), ...(canQueue ? ["__"] : [])];
  return joints.map((joint) => [name + joint, to + joint]);
}

export const appRenamer: Renamer = {
  find: requireApp,
  check: checkName,
  stage(tree, target, typed) {
    const [from, to] = [requireApp(tree, target), checkName(tree, target, typed)];
    const app = readWholeProject(tree).apps.find(({ name }) => name === from);
    if (!app) throw new GeneratorError(`${appIndex(from)} cannot be read. Restore it, and try again.`);
    const models = app.models.map((model) => ({ from: model, to: modelNames(to, model.name) }));
    for (const move of models) checkNewTable(tree, { ...move.from, ...move.to });
    const jobs = jobMoves(app, to);
    const migration = renameMigration(tree, `rename_${from}_to_${to}`, models, jobs);
    const routes = ownPrefix(tree, from) === undefined ? routesOf(app) : [];
    const keys = new Set([...app.apis, ...app.resources].map(({ name }) => name));
    const spellings = [
      ...models.flatMap((move) => modelSpellings(tree, move)),
      ...[...app.jobs, ...readMails(tree, from)].map(({ name }) =>
        labelSpelling(`${from}/${name}`, `${to}/${name}`),
      ),
      ...[...keys].map((key) => routeSpelling(`${from}__${key}`, `${to}__${key}`)),
      ...[...new Set(routes.map(({ version }) => version))].map((n) =>
        urlSpelling(`/v${n}/${from}/`, `/v${n}/${to}/`),
      ),
      { pattern: new RegExp(`(?<=\\.routes\\(["'])${from}(?=["'])`, "g"), to },
    ];

    renameInIndex(tree, from, to);
    const places = rewriteProject(tree, {
      moves: new Map(["apps", MAIL_FOLDER].map((folder) => [`${folder}/${from}`, `${folder}/${to}`])),
      bindings: [{ file: appIndex(from), from: `${camelCase(from)}App`, to: `${camelCase(to)}App` }],
      spellings,
      leftover: new RegExp(
        `apps/${from}\\b|\\b${from}__|["'\`]${from}/${routes.length > 0 ? `|/v[^/\\s]+/${from}/` : ""}`,
      ),
    });
    return {
      from,
      to,
      warnings: [
        ...callersWarning([
          ...routes.map(
            ({ version, url }) => `/v${version}/${from}/${url} becomes /v${version}/${to}/${url}`,
          ),
          ...(keys.size > 0
            ? [`The route names ${from}__* become ${to}__*, in the client and in OpenAPI`]
            : []),
          ...models.map(
            (move) =>
              `The JSON key ${move.from.label} becomes ${move.to.label} in the counts of a deletion, and so do its permissions`,
          ),
        ]),
        ...jobsWarning(jobs),
        ...placesWarning(`the app ${from}`, places),
      ],
      migration,
    };
  },
};
