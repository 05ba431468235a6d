import { defineGenerator } from "../definition.ts";
import { bulleted } from "../errors.ts";
import { repair } from "./diagnose.ts";

/** The repairs of `mindoff doctor --fix`. The command adds the findings that need the runtime. */
export default defineGenerator({
  name: "doctor",
  command: "doctor --fix",
  description: "Repair anchors and wiring",
  examples: ["mindoff doctor --fix"],
  prompts: [],
  stage(tree) {
    const findings = repair(tree);
    const fixed = findings.filter(({ fixable }) => fixable).map(({ message }) => message);
    return {
      summary: fixed.length === 0 ? "There is nothing to repair." : `Repaired:\n${bulleted(fixed)}`,
      warnings: findings.filter(({ fixable }) => !fixable).map(({ message }) => message),
      next: ["mindoff doctor"],
    };
  },
});
