import type { ModelDescription } from "../../../runtime/db/models/description.ts";
import { findTarget } from "../../../runtime/kits/bulk/target.ts";
import { MindoffError } from "../../../runtime/rules/errors.ts";
import { Invalid } from "../../../runtime/rules/values/invalid.ts";
import { requireField } from "../../../runtime/testing/factory.ts";
import { UsageError } from "../arguments.ts";
import { defineCliCommand } from "../command.ts";
import { loadProject } from "../project/load.ts";
import { whyNotLocal } from "../project/local-database.ts";

const wholeNumber = (text: string) => (/^\d+$/.test(text) ? Number(text) : Number.NaN);

function fixedValues(model: ModelDescription, pairs: readonly string[]): Record<string, unknown> {
  const entries = pairs.map((pair) => {
    const [, name, text = ""] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (!name) throw new UsageError(`--set takes FIELD=VALUE, not "${pair}".`);
    const field = requireField(model, name);
    const stored = text === "" && field.null ? null : field.parseText(text);
    if (stored instanceof Invalid) {
      const hint = field.null ? ` For null, give no value: --set ${name}=` : "";
      throw new UsageError(`--set ${name}: ${stored.message}${hint}`);
    }
    return [name, field.relation ? stored : field.fromDatabase(stored)];
  });
  return Object.fromEntries(entries);
}

export default defineCliCommand({
  details:
    "Values follow each field's name, kind and rules. A relation points to the rows that exist, or to new " +
    "ones if there are none. It saves all or nothing, and its users have no password.",
  arguments: [
    { name: "model", placeholder: "<app>/<Name>", description: "The model." },
    { name: "count", description: "How many rows, up to 100,000." },
  ],
  options: {
    set: {
      type: "list",
      placeholder: "FIELD=VALUE",
      description: "A value for every row. FIELD= alone is null.",
    },
    seed: { type: "string", placeholder: "N", description: "The same seed gives the same values." },
    yes: {
      type: "boolean",
      short: "y",
      description: "Fill a database that is not local, or is production's.",
    },
  },
  examples: ["mindoff fake blog/Post 50", "mindoff fake blog/Post 10 --seed 7 --set status=draft"],
  async run({ root, args: [label = "", typedCount = ""], options }) {
    const { fillModel, fillProblem } = await import("../../../runtime/testing/fake/fill.ts");
    const count = wholeNumber(typedCount);
    const seed = options.seed === undefined ? undefined : wholeNumber(options.seed);
    const problem = count === 0 ? "The count must be at least 1." : fillProblem(count, seed);
    if (problem) throw new UsageError(problem);

    const runtime = await loadProject(root, { format: "pretty" });
    const doubt = options.yes ? undefined : whyNotLocal(runtime.environment.databaseUrl);
    if (doubt) throw new MindoffError(`No rows were made, because ${doubt}. Add --yes to fill it anyway.`);
    try {
      const database = await runtime.open();
      await (await import("../../../runtime/db/migrations/prepare.ts")).prepareSchema(runtime);
      const { model } = findTarget(database, label);
      if (!model) throw new MindoffError(`${label} is a join table. Fake its model, which gets links too.`);
      const values = fixedValues(model, options.set ?? []);
      const { counts } = await fillModel(database.fork(), model, count, { values, seed });
      const rowsOf = (name: string) => `${counts.get(name)?.toLocaleString("en")} ${name}`;
      const others = [...counts.keys()].filter((name) => name !== model.label).map(rowsOf);
      const beside = others.length > 0 ? `, with ${new Intl.ListFormat("en").format(others)}` : "";
      console.log(`Made ${rowsOf(model.label)}${beside}.`);
    } finally {
      await runtime.close();
    }
  },
});
