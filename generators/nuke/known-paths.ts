import { posix } from "node:path";
import { leadsOutside, readContent } from "../edit/disk.ts";
import { readOrigins } from "../edit/history.ts";
import type { Tree } from "../edit/tree.ts";
import { keptFiles, LOCK_FILES } from "../init/existing.ts";
import { PROJECT_FILES } from "../init/files.ts";
import { isOwnTarball } from "../init/own-package.ts";
import { testOf } from "../project/app-index.ts";
import { MAIL_FOLDER } from "../project/mails.ts";

const APP_FILE = /^apps\/[^/]+\/(?:index|(?:apis|models|resources|permissions|jobs)\/[^/]+)\.ts$/;
const MIGRATION_FILE = /^migrations\/(?:sqlite|postgresql|changes)\/\d[^/]*\.(?:sql|jsonl)$/;

/** The files that generators made, or that stand where and as a generator would have made them. */
export function knownFiles(tree: Tree): string[] {
  const originOf = readOrigins(tree.root);
  const under = (folder: string) => (leadsOutside(tree.root, folder) ? [] : tree.files(folder));
  const textAt = (path: string) => readContent(posix.join(tree.root, path), false)?.text ?? "";

  const inApps = under("apps");
  const defined = inApps.filter(
    (path) => APP_FILE.test(path) && /\bdefine(?:App|Api|Model|Resource|Permission|Job)\(/.test(textAt(path)),
  );
  const tests = defined.map((path) => testOf(path.replace(/^(apps\/[^/]+)\/index\.ts$/, "$1/routes.ts")));
  const known = [
    // A project from before init wrote an AGENTS.md may have one of its own.
    ...PROJECT_FILES.filter((path) => path !== "AGENTS.md" || textAt(path).includes("made with mindoff.")),
    ...LOCK_FILES,
    ...under("vendor").filter(isOwnTarball),
    ...under("migrations").filter((path) => MIGRATION_FILE.test(path)),
    ...defined,
    ...tests,
    ...[...inApps, ...under(MAIL_FOLDER)].filter((path) => originOf(path, "") !== "unknown"),
  ];
  return [...new Set(known).difference(new Set(keptFiles(tree)))]
    .filter(
      (path) => !leadsOutside(tree.root, posix.dirname(path)) && tree.exists(path) && !tree.isFolder(path),
    )
    .sort();
}
