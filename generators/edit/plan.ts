import { formatChanges } from "./format.ts";
import { isScript, parseOrRefuse, wouldNotParse } from "./source.ts";
import type { FileChange, Tree } from "./tree.ts";

/** A whole change, checked and formatted. The preview, `--dry-run` and the commit all read it. */
export interface Plan {
  root: string;
  /** The command line that makes this plan. */
  command: string;
  changes: FileChange[];
  summary: string;
  warnings: string[];
  next: string[];
  /** What the commit does to the list of runs that `undo` reverts. "erase" deletes .mindoff/ itself. */
  history: "record" | "skip" | "erase" | { reverts: string };
}

export function planOf(
  tree: Tree,
  command: string,
  outcome: Partial<Pick<Plan, "summary" | "warnings" | "next" | "history">> = {},
): Plan {
  const staged = tree.changes();
  for (const { path, after, verbatim } of staged) {
    if (after === null || verbatim || !isScript(path)) continue;
    parseOrRefuse(path, after, (problem) => wouldNotParse(path, problem));
  }
  const formatted = formatChanges(tree, staged);
  const changes = formatted.changes.filter(({ before, after }) => before !== after);
  const warnings = [...(outcome.warnings ?? []), ...formatted.warnings];
  const { summary = "", next = [], history = "record" } = outcome;
  return { root: tree.root, command, changes, summary, warnings, next, history };
}
