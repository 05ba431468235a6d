import { defineGenerator } from "../definition.ts";
import { STATE_FOLDER } from "../edit/lock.ts";
import { knownFiles } from "./known-paths.ts";
import { deleteStoredData } from "./stored-data.ts";

const KEPT_UNLESS_FULL = [".git", "node_modules"];
const MOST_NAMED = 12;

export default defineGenerator<{ full: boolean }>({
  name: "nuke",
  description: "Delete the generated project",
  examples: ["mindoff nuke --dry-run", "mindoff nuke", "mindoff nuke --full --yes"],
  destructive: true,
  prompts: [{ kind: "confirm", name: "full", message: "Also delete .git and node_modules?" }],
  stage(tree, { full }) {
    for (const path of knownFiles(tree)) tree.delete(path);
    const warnings = deleteStoredData(tree);
    const heavy = KEPT_UNLESS_FULL.filter((path) => tree.exists(path));
    if (full) for (const path of heavy) tree.deleteUnread(path);
    if (full && heavy.includes(".git")) warnings.push("The git history in .git is deleted too.");

    const skipped = [...KEPT_UNLESS_FULL, STATE_FOLDER];
    const unknown = tree.files(".", (path) => skipped.includes(path));
    const kept = [...(full ? [] : heavy), ...unknown];
    const rest = kept.length > MOST_NAMED ? `, and ${kept.length - MOST_NAMED} more` : "";
    const keeping =
      kept.length === 0 ? "Nothing is left." : `Kept ${kept.slice(0, MOST_NAMED).join(", ")}${rest}.`;
    return {
      summary: `Deleted ${tree.changes().length} paths from ${tree.root}. ${keeping}`,
      warnings: [
        ...warnings,
        "This deletes your own edits to these files, and `mindoff undo` cannot bring them back.",
      ],
      history: "erase",
    };
  },
});
