import { MindoffError } from "../../rules/errors.ts";
import type { Change } from "../changes/changes.ts";
import { describeChange } from "../changes/describe.ts";
import { listMigrations } from "./files/folder.ts";
import { bulleted, changesMessage, pendingMessage } from "./messages.ts";
import { planMigration } from "./plan.ts";
import { adapterOf, type Project } from "./project.ts";
import { readHistory } from "./run/history.ts";
import { builtinMigrations } from "./run/load.ts";

/**
 * Makes sure that the database fits the code. Production refuses an outdated schema, and accepts a newer
 * one, so that old servers can restart during a rolling deploy. Development on SQLite applies what only adds.
 * With `onOutdated` nothing is refused: it is told the reason instead.
 */
export async function prepareSchema(project: Project, onOutdated?: (reason: string) => void): Promise<void> {
  const { name: dialect, isServer } = adapterOf(project);
  const isDevelopment = project.mode === "development";
  const keepsItselfCurrent = isDevelopment && !isServer;
  if (keepsItselfCurrent) await (await import("./develop.ts")).prepareLocalDatabase(project);

  const { applied, builtin } = await readHistory(await project.open());
  const migrations = listMigrations(project.root);
  const [known, done] = [
    new Set(migrations.map(({ name }) => name)),
    new Set(applied.map(({ name }) => name)),
  ];
  const unknown = [...done.difference(known)];
  if (unknown.length > 0) {
    const advice = isDevelopment
      ? "\nIf they belong to another branch, `mindoff migrate --down` reverts them."
      : "";
    project.log.warn(
      `The database has run migrations that this code does not have:\n${bulleted(unknown)}${advice}`,
    );
  }
  if (keepsItselfCurrent) return;

  const ownPending = builtinMigrations(project.kits, dialect).filter(({ name }) => !builtin.has(name));
  const pending = [...ownPending.map(({ name }) => name), ...known.difference(done)];
  const { changes } = planMigration(project, {}, migrations);
  if (changes.length === 0 && pending.length === 0) return;

  const isServable = pending.length === 0 && changes.every(isHarmlessLeftover);
  const message = changes.length > 0 ? changesMessage(changes.map(describeChange)) : pendingMessage(pending);
  // The kits cannot start without their own tables.
  if (isServable || (isDevelopment && ownPending.length === 0)) project.log.warn(message);
  else if (onOutdated) onOutdated(message);
  else throw new MindoffError(message);
}

// One deploy stops using a table or an optional column, and the next one drops it.
function isHarmlessLeftover(change: Change): boolean {
  return (
    change.change === "drop_table" ||
    change.change === "drop_index" ||
    (change.change === "drop_column" && change.column.null)
  );
}
