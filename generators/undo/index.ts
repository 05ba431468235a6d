import { applyPatch, structuredPatch } from "diff";
import { defineGenerator } from "../definition.ts";
import { formatFiles } from "../edit/format.ts";
import { lastRun } from "../edit/history.ts";
import { findDeclaration, usedNames } from "../edit/imports.ts";
import { currentContent } from "../edit/journal.ts";
import { isScript, parseSource } from "../edit/source.ts";
import type { FileChange, Tree } from "../edit/tree.ts";
import { bulleted, GeneratorError, problemOf } from "../errors.ts";
import { migratesItself, refuseAppliedMigration } from "../migration/applied.ts";
import { stepAfterRemoval } from "../remove/advice.ts";
import { refuseDependents } from "../remove/dependents.ts";
import { keepNamedTarballs } from "../upgrade/undo.ts";
import { differsInLayoutOnly } from "./layout.ts";

/** The file without the run's edit and with the later ones; undefined where the two touch or depend. */
function withoutEdit({ path, before, after }: FileChange, current: string): string | undefined {
  const merged = applyPatch(
    current,
    structuredPatch(path, path, after ?? "", before ?? "", "", "", { context: 1 }),
  );
  if (merged === false || !isScript(path)) return merged || undefined;
  if (problemOf(() => [current, merged].map((text) => parseSource(path, text)))) return undefined;
  const [now, next] = [parseSource(path, current), parseSource(path, merged)];
  const isOrphan = (name: string) => findDeclaration(now, name) && !findDeclaration(next, name);
  return [...usedNames(next)].some(isOrphan) ? undefined : merged;
}

/** The changes as they would have been, had the project's formatter run before and after each. */
function asFormatted(tree: Tree, changes: readonly FileChange[]): Map<string, FileChange> {
  const touched = changes.filter((change) => {
    const current = currentContent(tree.root, change);
    const isText = change.encoding !== "binary" && change.encoding !== "link";
    return isText && change.after !== null && current !== null && current !== change.after;
  });
  const [befores, afters] = (["before", "after"] as const).map(
    (side) =>
      formatFiles(
        tree,
        touched.map(({ path, [side]: text }) => ({ path, text: text ?? "" })),
      ).texts,
  );
  return new Map(
    touched.map((change, at) => [
      change.path,
      {
        ...change,
        before: change.before && (befores?.[at] ?? change.before),
        after: afters?.[at] ?? change.after,
      },
    ]),
  );
}

/** Stages the reverse of one change, or says why that would lose something. */
function revert(tree: Tree, change: FileChange, formatted = change): string | undefined {
  const { path, kind, before, after, encoding, mode } = change;
  const current = currentContent(tree.root, change);
  if (current === before) return undefined;
  if (current === after) {
    if (before === null) tree.delete(path);
    else tree.write(path, before, { encoding, mode, verbatim: true });
    return undefined;
  }
  if (kind === "delete") return `${path} has been made again since`;
  if (current === null) return `${path} has been deleted since`;
  if (current === formatted.after || differsInLayoutOnly(path, current, after ?? "")) {
    if (formatted.before === null) tree.delete(path);
    else tree.write(path, formatted.before, { verbatim: true });
    return undefined;
  }
  const merged =
    kind === "modify" ? (withoutEdit(change, current) ?? withoutEdit(formatted, current)) : undefined;
  if (merged === undefined) return `${path} has been edited since`;
  tree.write(path, merged, { verbatim: true });
  return undefined;
}

export default defineGenerator({
  name: "undo",
  description: "Revert the last generator run",
  examples: ["mindoff undo", "mindoff undo --dry-run", "mindoff undo --yes"],
  destructive: true,
  prompts: [],
  async stage(tree) {
    const run = lastRun(tree.root);
    if (!run) throw new GeneratorError("There is no generator run to undo in this folder.");
    await refuseAppliedMigration(tree.root, run);
    const formatted = asFormatted(tree, run.changes);
    const conflicts = run.changes.flatMap((change) => revert(tree, change, formatted.get(change.path)) ?? []);
    if (conflicts.length > 0) {
      throw new GeneratorError(
        `Undoing \`${run.command}\` would lose later work:\n${bulleted(conflicts)}\nTake those edits back first, or use \`mindoff remove\`.`,
      );
    }
    refuseDependents(tree, `What \`${run.command}\` made`);
    const needsInstall = run.changes.some(({ path }) => path === "package.json");
    return {
      summary: `Undid \`${run.command}\`.`,
      warnings: [`This reverts \`${run.command}\`.`, ...keepNamedTarballs(tree)],
      next: [needsInstall ? "bun install" : migratesItself(run) ? "bun test" : stepAfterRemoval(tree)],
      history: { reverts: run.record },
    };
  },
});
