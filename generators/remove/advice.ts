import { readOrigins } from "../edit/history.ts";
import type { Tree } from "../edit/tree.ts";
import { bulleted } from "../errors.ts";

/** Warnings about the files that the tree deletes and that generators alone did not write. */
export function ownEditWarnings(tree: Tree): string[] {
  const originOf = readOrigins(tree.root);
  const deleted = tree.changes().filter(({ kind, encoding }) => kind === "delete" && encoding !== "unread");
  const { edited, unknown } = Object.groupBy(deleted, ({ path, before }) => originOf(path, before ?? ""));
  const warn = (title: string, changes = deleted.slice(0, 0)) =>
    changes.length === 0 ? [] : [`${title}\n${bulleted(changes.map(({ path }) => path))}`];
  return [
    ...warn("These files hold your own edits:", edited),
    ...warn("These files were not generated in this folder, so they may hold your own work:", unknown),
  ];
}

export function stepAfterRemoval(tree: Tree): string {
  const touchesModels = tree.changes().some(({ path }) => /^apps\/[^/]+\/models\//.test(path));
  return touchesModels
    ? "mindoff makemigrations  # the database and its migrations are as they were"
    : "bun test";
}
