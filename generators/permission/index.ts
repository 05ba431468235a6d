import { defineGenerator } from "../definition.ts";
import type { Tree } from "../edit/tree.ts";
import { GeneratorError } from "../errors.ts";
import { camelCase, parseTarget, refuseReservedBinding } from "../names.ts";
import { testOf } from "../project/app-index.ts";
import { requireApp } from "../project/wiring.ts";
import { renderTemplate } from "../template.ts";

// The names that the two templates use for other things.
const TAKEN =
  /^(?:define(?:Api|Permission)|describe|test|respond|createTestKit|settings|kit|guarded|mountGuarded)$/;

function newPermission(tree: Tree, typed: string) {
  const { app, name } = parseTarget(typed, "permission");
  const [binding, file] = [camelCase(name), `apps/${requireApp(tree, app)}/permissions/${name}.ts`];
  refuseReservedBinding(binding, "permission");
  if (TAKEN.test(binding))
    throw new GeneratorError(
      `The generated files already use the name ${binding}. Choose another, such as can_${name}.`,
    );
  if (tree.exists(file))
    throw new GeneratorError(`The permission ${app}/${name} already exists, in ${file}.`);
  return { name, binding, file };
}

export default defineGenerator<{ name: string }>({
  name: "permission",
  description: "Add a custom permission and its test",
  examples: ["mindoff permission blog/can_publish"],
  prompts: [
    {
      kind: "text",
      name: "name",
      message: "The app and the new permission's name, as in blog/can_publish",
      placeholder: "<app>/<name>",
      positional: true,
      required: true,
      creates: "permission",
      validate: (typed, _, tree) => void newPermission(tree, typed),
    },
  ],
  stage(tree, answers) {
    const { name, binding, file } = newPermission(tree, answers.name);
    tree.create(file, renderTemplate(import.meta.dir, "permission.ts", { binding }));
    tree.create(testOf(file), renderTemplate(import.meta.dir, "permission.test.ts", { name, binding }));
    return {
      summary: `Added the permission ${binding}, which so far allows only staff.`,
      next: [`Write its rule in ${file}`, `List it in an API or resource: permissions: [${binding}]`],
    };
  },
});
