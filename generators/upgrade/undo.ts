import type { Tree } from "../edit/tree.ts";
import { isOwnTarball } from "../init/own-package.ts";
import { dependentsOf, isOutside } from "./dependents.ts";

/** An undo cannot take back what lies outside the project, so it keeps a tarball that is named there. */
export function keepNamedTarballs(tree: Tree): string[] {
  const deleted = tree.changes().filter(({ path, kind }) => kind === "delete" && isOwnTarball(path));
  return deleted.flatMap(({ path, before, encoding }) => {
    const users = dependentsOf(tree.root).filter((each) => isOutside(each) && each.tarballs.includes(path));
    if (users.length === 0) return [];
    tree.write(path, before ?? "", { encoding, verbatim: true });
    return `${path} stays, for ${users.map((each) => each.path).join(", ")}. Name the project's own tarball there, then delete it.`;
  });
}
