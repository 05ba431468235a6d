import { bulleted, GeneratorError } from "../../../generators/errors.ts";
import { isExecutable } from "../../../runtime/rules/executable.ts";
import { defineCliCommand } from "../command.ts";
import { addToJson } from "../json.ts";
import { loadProject } from "../project/load.ts";

const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export default defineCliCommand({
  details: "It runs the checks of a server's start, looks for unknown response codes, and needs no database.",
  examples: ["mindoff check"],
  async run({ root }) {
    const { apps, routes, warnings } = await loadProject(root);
    // The executable holds no source to read.
    const unknown = isExecutable() ? [] : (await import("../unknown-codes.ts")).unknownCodes(root);
    if (unknown.length > 0)
      throw new GeneratorError(`${counted(unknown.length, "problem")} in the source:\n${bulleted(unknown)}`);
    const own = routes.endpoints.filter(({ builtIn }) => !builtIn);
    const models = apps.flatMap((app) => app.models);
    const counts = [
      counted(apps.length, "app"),
      counted(own.length, "route"),
      counted(models.length, "model"),
    ];
    addToJson({ apps: apps.length, routes: own.length, models: models.length, warnings });
    for (const warning of warnings) console.warn(`Warning: ${warning}`);
    const warned = warnings.length > 0 ? ` ${counted(warnings.length, "warning")}.` : "";
    console.log(`No problems found in ${counts.join(", ")}.${warned}`);
  },
});
