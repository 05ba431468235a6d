import { posix } from "node:path";
import { refuseTakenUrls } from "../api/clashes.ts";
import { parseUrlPattern } from "../api/url-pattern.ts";
import { defineGenerator } from "../definition.ts";
import type { Tree } from "../edit/tree.ts";
import { GeneratorError } from "../errors.ts";
import { parseTarget } from "../names.ts";
import { testOf, wiredRoutes } from "../project/app-index.ts";
import { readDefinition } from "../project/definitions.ts";
import { wireVersion } from "../project/rewiring.ts";
import { apiBinding, unknownApi } from "../project/routes.ts";
import { appIndex, requireApp } from "../project/wiring.ts";
import { pinVersion, unpinnedCalls } from "./tests.ts";

function latestVersion(tree: Tree, typed: string) {
  const { app, name } = parseTarget(typed, "API");
  const latest = wiredRoutes(tree, requireApp(tree, app))
    .find(({ key }) => key === name)
    ?.versions.at(-1);
  if (!latest) throw unknownApi(tree, app, name);
  const { file, version } = latest;
  const definition = file === undefined ? undefined : readDefinition(tree, file, name);
  if (!file || definition?.kind !== "api") {
    throw new GeneratorError(
      `v${version} of ${app}/${name} is not an API in a file of its own. Add the next version to ${appIndex(app)} by hand.`,
    );
  }
  return { app, name, file, version, definition };
}

export default defineGenerator<{ name: string }>({
  name: "api-version",
  description: "Add the next version of an API, from the latest one",
  examples: ["mindoff api-version orders/create_order"],
  prompts: [
    {
      kind: "text",
      name: "name",
      message: "The API, as in orders/create_order",
      placeholder: "<app>/<name>",
      positional: true,
      required: true,
      picks: "api",
      validate: (typed, _, tree) => void latestVersion(tree, typed),
    },
  ],

  stage(tree, answers) {
    const { app, name, definition, ...latest } = latestVersion(tree, answers.name);
    const version = latest.version + 1;
    refuseTakenUrls(tree, app, [definition.method], definition.urls.map(parseUrlPattern), version);
    // Beside the latest, so that its relative imports still hold.
    const file = posix.join(posix.dirname(latest.file), `${name}.v${version}.ts`);
    tree.create(file, tree.read(latest.file) ?? "");
    wireVersion(tree, app, name, version, apiBinding(tree, app, name, version), file);

    const warnings: string[] = [];
    const [oldTest, test, route] = [testOf(latest.file), testOf(file), `${app}__${name}`];
    if (test !== file && tree.exists(oldTest)) {
      tree.create(test, tree.read(oldTest) ?? "");
      pinVersion(tree, test, route, latest.version, version);
      if (unpinnedCalls(tree, oldTest, route) > 0) {
        warnings.push(
          `${oldTest} has calls with no version, which now reach v${version}. Give them \`version: ${latest.version}\`.`,
        );
      }
    }
    return {
      summary: `Added v${version} of ${app}/${name}, as a copy of v${latest.version}.`,
      warnings,
      next: [`Change ${file}`, ...(tree.exists(test) ? [`bun test ${test}`] : [])],
    };
  },
});
