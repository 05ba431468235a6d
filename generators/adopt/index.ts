import type { Adoption } from "../../runtime/rules/adoption.ts";
import { completeAnswers } from "../answers.ts";
import appGenerator from "../app/index.ts";
import { defineGenerator } from "../definition.ts";
import type { Tree } from "../edit/tree.ts";
import { GeneratorError } from "../errors.ts";
import { parseName } from "../names.ts";
import { listApps } from "../project/wiring.ts";
import resourceGenerator from "../resource/index.ts";
import { readDatabase } from "./read-database.ts";
import { stageAdoptedModel } from "./stage-model.ts";

// A migration is named after the time, and the TUI writes only what equals its preview.
let latest: { key: string; files: Adoption["files"] } | undefined;

/** The baseline, under the name that it had in the last plan if nothing else differs. */
function withSteadyName(tree: Tree, app: string, files: Adoption["files"]): Adoption["files"] {
  const key = JSON.stringify([tree.root, app, tree.files("migrations"), Object.values(files)]);
  if (latest?.key !== key) latest = { key, files };
  return latest.files;
}

export default defineGenerator<{ app: string }>({
  name: "adopt",
  description: "Add models, staff-only routes and tests for the tables in DATABASE_URL",
  examples: ["mindoff adopt --app legacy", "mindoff adopt --app legacy --dry-run"],
  // It asks first, so that what is left out is read.
  destructive: true,
  prompts: [
    {
      kind: "text",
      name: "app",
      message: "The app for the models, new or existing",
      placeholder: "NAME",
      default: "legacy",
      validate: (name) => void parseName(name, "app"),
    },
  ],

  async stage(tree, answers) {
    const app = parseName(answers.app, "app");
    if (!listApps(tree).includes(app)) await appGenerator.stage(tree, { name: [app] });
    const { models, remarks, files } = await readDatabase(tree.root, app);
    if (models.length === 0)
      throw new GeneratorError(
        ["The database in DATABASE_URL has no table left to adopt.", ...remarks].join("\n"),
      );
    for (const model of models) stageAdoptedModel(tree, app, model);
    for (const { name } of models)
      await resourceGenerator.stage(
        tree,
        completeAnswers(resourceGenerator, { name: `${app}/${name}`, access: "admin" }),
      );
    for (const [path, text] of Object.entries(withSteadyName(tree, app, files))) tree.create(path, text);
    return {
      summary: `Adopted ${models.length} ${models.length === 1 ? "table" : "tables"}, served to staff under /v1/${app}/.`,
      warnings: remarks,
      next: ["mindoff migrate", `bun test apps/${app}`],
    };
  },
});
