import { pasteable } from "../../../generators/answers.ts";
import type { Plan } from "../../../generators/edit/plan.ts";
import { changeLine } from "../../components/diff.ts";
import { section, wrap } from "../../state/display/text.ts";
import { theme } from "../../state/display/theme.ts";
import type { Binding } from "../../state/keys.ts";
import type { Screen } from "../../state/screen.ts";
import type { Workspace } from "../../state/workspace.ts";
import { MessageScreen } from "../message.tsx";
import { copyBinding } from "./copy.ts";
import { editFile, openMigrations, runTests } from "./run.ts";

/** What a generator did, its command line, and the next steps with a key for each that has one. */
export function outcomeScreen(workspace: Workspace, plan: Plan): Screen {
  const { summary, changes, next } = plan;
  const command = pasteable(plan.command);
  const isCommand = plan.command.startsWith("mindoff ");
  const warnings = changes.some(({ kind }) => kind === "delete") ? [] : plan.warnings;
  return new MessageScreen(workspace.stack, {
    title: changes.length > 0 ? "Done" : "Nothing to write",
    bindings: [
      ...nextSteps(workspace, plan),
      ...(isCommand ? [{ ...copyBinding(workspace.stack, "the command line", command), hint: "copy" }] : []),
    ],
    lines: (width) => [
      ...wrap(summary, width, `${theme.good("✓")} `),
      ...warnings.flatMap((warning) => wrap(warning, width, `${theme.warn("▲")} `)),
      ...section("On the command line", isCommand ? wrap(theme.accent(command), width, "  ") : []),
      ...section(
        "Next",
        next.flatMap((step) => wrap(pasteable(step), width, "  ")),
      ),
      ...section(
        "Files",
        changes.map((change) => `  ${changeLine(change, width - 2)}`),
      ),
    ],
  });
}

function nextSteps(workspace: Workspace, { changes, next }: Plan): Binding[] {
  const created = changes.filter(({ kind }) => kind === "create").map(({ path }) => path);
  const named = next.flatMap((line) => /^bun test \.\/(\S+)$/.exec(line)?.[1] ?? []);
  const tests = [...new Set([...named, ...created.filter((path) => path.endsWith(".test.ts"))])];
  const source = created.find((path) => !tests.includes(path));
  const step = (key: string, hint: string, help: string, run: () => unknown): Binding => ({
    keys: [key],
    hint,
    help,
    run() {
      workspace.stack.back();
      return run();
    },
  });
  const migrates = next.some((line) => /migrat/.test(line));
  const isTestable = tests.length > 0 || next.includes("bun test");
  return [
    migrates && step("m", "migrate", "Write and apply migrations", () => openMigrations(workspace, "make")),
    source !== undefined && step("e", "edit", `Edit ${source}`, () => editFile(workspace, source)),
    isTestable && step("t", "test", "Run the tests", () => runTests(workspace, tests)),
  ].filter((binding) => binding !== false);
}
