import { pluralOf } from "../../runtime/rules/plurals.ts";
import { refuseTakenPath } from "../api/clashes.ts";
import { findDeclaration } from "../edit/imports.ts";
import { findOptions, propertyValue } from "../edit/literals.ts";
import { editSource, readSource } from "../edit/source.ts";
import type { Tree } from "../edit/tree.ts";
import { GeneratorError } from "../errors.ts";
import { newModel } from "../model/stage.ts";
import { camelCase } from "../names.ts";
import { parseModelName } from "../project/model-names.ts";
import { type ModelInfo, requireOwnModel } from "../project/models.ts";
import type { AppInfo } from "../project/read.ts";
import type { Binding } from "./bindings.ts";
import { callersWarning, placesWarning } from "./places.ts";
import { baseUrl, type Renamer, readWholeProject, refuseSameName } from "./renaming.ts";
import { rewriteProject, routeSpelling, type Spelling, urlSpelling } from "./rewrite.ts";
import { movesOf, refuseTakenRoute, renameRouteKey } from "./routes.ts";
import { type JobMove, jobsWarning } from "./stored-jobs.ts";
import { type ModelMove, modelSpellings, renameMigration } from "./stored-names.ts";

function checkName(tree: Tree, target: string, typed: string): ModelInfo {
  const model = requireOwnModel(tree, target);
  const { app, label } = parseModelName(typed.includes("/") ? typed : `${model.app}/${typed}`);
  if (app !== model.app) {
    throw new GeneratorError(
      `A model stays in its app. To move it, move its files, then run \`mindoff makemigrations --rename ${model.label}=${label}\`.`,
    );
  }
  refuseSameName(model.label, label);
  return newModel(tree, { name: label });
}

function exportsOf(tree: Tree, { from, to }: ModelMove): Binding[] {
  const source = readSource(tree, from.file);
  return ["Model", "Serializer"]
    .map((ending) => ({ file: from.file, from: from.name + ending, to: to.name + ending, isExport: true }))
    .filter((binding) => {
      const holder = findDeclaration(source, binding.from);
      if (!holder || holder.type === "ImportDeclaration") return false;
      if (!findDeclaration(source, binding.to)) return true;
      throw new GeneratorError(
        `${from.file} already uses the name ${binding.to}. Import that under another, or choose another name.`,
      );
    });
}

/** The resource that is named after the model follows it, and so do the paths of those nested under it. */
function renameResource(tree: Tree, { name: app, resources, apis }: AppInfo, move: ModelMove) {
  const [from, to] = [pluralOf(move.from.snake), pluralOf(move.to.snake)];
  const versions =
    from === to ? [] : resources.filter(({ name, model }) => name === from && model === move.from.label);
  const [callers, spellings]: [string[], Spelling[]] = [[], []];
  const pathOf = (file: string) =>
    propertyValue(findOptions(readSource(tree, file), "defineResource"), "path");
  if (versions.length > 0) {
    refuseTakenRoute(tree, app, to);
    spellings.push(routeSpelling(`${app}__${from}`, `${app}__${to}`));
    callers.push(`The route names ${app}__${from}__* become ${app}__${to}__*, in the client and in OpenAPI`);
  }
  for (const { version, test } of versions.filter(({ file }) => !pathOf(file))) {
    refuseTakenPath(tree, app, to);
    // The generated test spells out how a row's address ends.
    if (test)
      tree.write(test, (tree.read(test) ?? "").replaceAll(`toEndWith(\`/${from}/`, `toEndWith(\`/${to}/`));
    const base = baseUrl(tree, app, version);
    const staying = apis
      .flatMap((api) => api.versions.flatMap(({ urls }) => urls))
      .filter((url) => url.startsWith(`${from}/`))
      .map(
        (url) =>
          `(?!${url
            .slice(from.length)
            .replace(/\/$/, "")
            .split(/<[^>]*>|:\w+/)
            .map(RegExp.escape)
            .join("[^/]+")}/?["'\`?])`,
      );
    spellings.push(urlSpelling(base + from, base + to, `(?![\\w-])${staying.join("")}`));
    callers.push(`${base}${from}/ becomes ${base}${to}/, with every action under it`);
    for (const { file, path } of resources.filter(
      (each) => each.version === version && each.path.startsWith(`${from}/`),
    )) {
      const node = pathOf(file);
      const start = (node?.start ?? 0) + readSource(tree, file).text.slice(node?.start).indexOf(from);
      editSource(tree, file, ({ edits }) => edits.overwrite(start, start + from.length, to));
      callers.push(`${base}${path}/ becomes ${base}${to}${path.slice(from.length)}/`);
    }
  }
  if (versions.length > 0) renameRouteKey(tree, app, from, to);
  const jobs: JobMove[] = versions.length > 0 ? [[`${app}__${from}__`, `${app}__${to}__`]] : [];
  return {
    callers,
    spellings,
    moves: versions.flatMap(({ file }) => movesOf(file, from, to)),
    bindings: versions.map(({ file }) => ({
      file,
      from: `${camelCase(from)}Resource`,
      to: `${camelCase(to)}Resource`,
    })),
    jobs,
    leftovers: versions.length > 0 ? [`resources/${from}\\b|\\b${from}: *\\[\\d`] : [],
  };
}

export const modelRenamer: Renamer = {
  find: requireOwnModel,
  check: checkName,
  stage(tree, target, typed) {
    const move = { from: requireOwnModel(tree, target), to: checkName(tree, target, typed) };
    const { from, to } = move;
    const app = readWholeProject(tree).apps.find(({ name }) => name === from.app);
    if (!app) throw new GeneratorError(`apps/${from.app} has no index.ts. Restore it, and try again.`);
    const [spellings, bindings] = [modelSpellings(tree, move), exportsOf(tree, move)];
    const resource = renameResource(tree, app, move);
    const migration = renameMigration(tree, `rename_${from.snake}_to_${to.snake}`, [move], resource.jobs);
    const places = rewriteProject(tree, {
      moves: new Map([...movesOf(from.file, from.snake, to.snake), ...resource.moves]),
      bindings: [...bindings, ...resource.bindings],
      spellings: [...spellings, ...resource.spellings],
      leftover: new RegExp(
        [
          `${from.app}/models/${from.snake}\\b|\\{[^{}]*\\b${from.binding}\\b[^{}]*\\} = await import`,
          ...resource.leftovers,
        ].join("|"),
      ),
    });
    return {
      from: from.label,
      to: to.label,
      warnings: [
        ...callersWarning([
          ...resource.callers,
          `The JSON key ${from.label} becomes ${to.label} in the counts of a deletion, and so do its permissions, such as ${to.label}.view`,
        ]),
        ...jobsWarning(resource.jobs),
        ...placesWarning(from.label, places),
      ],
      migration,
    };
  },
};
