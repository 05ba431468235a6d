import type { Run } from "../edit/journal.ts";
import { GeneratorError } from "../errors.ts";
import { packagesOf, runProjectCommand } from "./project-command.ts";

/** Whether the run wrote whatever migration its edits needed, as `rename` and `change` do. */
export const migratesItself = ({ command }: Run): boolean =>
  /^mindoff (?:mindoff:)?(?:rename|change) /.test(command);

function migrationsOf(run: Run): string[] {
  if (!migratesItself(run)) return [];
  return run.changes.flatMap(({ path }) => /^migrations\/sqlite\/(\w+)\.sql$/.exec(path)?.[1] ?? []);
}

async function appliedMigrations(root: string, command: string): Promise<string[]> {
  const packages = packagesOf(root);
  const { output = "", failure = "Run `bun install` first." } = packages
    ? await runProjectCommand(packages, root, ["migrate", "--status", "--json"])
    : {};
  // The project's own code may print before and after the answer.
  const answer = /^\{\n {2}"applied".*?^\}/ms.exec(output)?.[0];
  if (answer) return JSON.parse(answer).applied.map(({ name }: { name: string }) => name);
  throw new GeneratorError(
    `\`${command}\` wrote a migration, and \`mindoff migrate --status\` cannot tell whether it has been applied:\n${failure}`,
  );
}

/** Refuses to take back a run whose migration the database has, since the old code would not fit that. */
export async function refuseAppliedMigration(root: string, run: Run): Promise<void> {
  const own = migrationsOf(run);
  if (own.length === 0) return;
  const applied = await appliedMigrations(root, run.command);
  const first = applied.findIndex((name) => own.includes(name));
  if (first < 0) return;
  const count = applied.length - first;
  throw new GeneratorError(
    `\`${run.command}\` cannot be undone, because its migration ${applied[first]} has been applied.\n` +
      `Run \`mindoff migrate --down\`${count > 1 ? ` ${count} times` : ""}, then \`mindoff undo\` again. ` +
      "If it has been deployed, keep it, and run the opposite command instead.",
  );
}
