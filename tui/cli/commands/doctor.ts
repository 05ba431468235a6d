import doctor from "../../../generators/doctor/index.ts";
import { suggestionsFor } from "../../../generators/doctor/suggestions.ts";
import { planGenerator, runGenerator } from "../../../generators/run.ts";
import { defineCliCommand } from "../command.ts";
import { examineRuntime, examineSource } from "../examine.ts";
import { sayUnchanged } from "../generator-command.ts";
import { addToJson } from "../json.ts";
import { addPlanToJson, printChanges, printDryRun } from "../report.ts";
import { dim, green, red, yellow } from "../style.ts";

export default defineCliCommand({
  details:
    "It looks for missing anchors, unwired files, wiring to missing files, files that do not parse,\n" +
    "unknown response codes and pending migrations, and exits with 1 if any remain. A suggestion does not count.",
  options: {
    fix: { type: "boolean", description: "Repair anchors and wiring. `mindoff undo` reverts it" },
    "dry-run": { type: "boolean", description: "Show the diff of the repairs, and write nothing" },
    yes: { type: "boolean", short: "y", description: "Accepted for scripts: doctor never asks" },
  },
  examples: ["mindoff doctor", "mindoff doctor --fix", "mindoff doctor --fix --dry-run"],
  async run({ options, root }) {
    if (options["dry-run"]) return printDryRun(await planGenerator(doctor, {}, root));
    if (options.fix) {
      const plan = await runGenerator(doctor, {}, root).catch(sayUnchanged);
      await addPlanToJson(plan);
      addToJson({ written: plan.changes.length > 0 });
      printChanges(plan);
      console.log(`${plan.summary}\n`);
    }
    const findings = [...examineSource(root), ...(await examineRuntime(root))];
    const suggestions = suggestionsFor(root);
    addToJson({ findings, suggestions });
    for (const { message, fixable } of findings)
      console.log(`${fixable ? yellow("fixable") : red("problem")}  ${message}`);
    for (const message of suggestions) console.log(`${dim("consider")} ${message}`);
    if (findings.length === 0) return console.log(green("No problems found."));

    const fixable = findings.filter((finding) => finding.fixable).length;
    const count = findings.length === 1 ? "1 finding" : `${findings.length} findings`;
    console.log(`\n${count}.${fixable > 0 ? ` \`mindoff doctor --fix\` repairs ${fixable}.` : ""}`);
    return 1;
  },
});
