import { isAbsolute, join, posix, relative, resolve, sep } from "node:path";
import { parseEnv } from "node:util";
import { leadsOutside, readContent } from "../edit/disk.ts";
import type { Tree } from "../edit/tree.ts";

const DATA_FOLDER = "data";

/** Stages the deletion of the database and the uploads, and gives the warnings that name them. */
export function deleteStoredData(tree: Tree): string[] {
  const env = parseEnv(readContent(join(tree.root, ".env"), true)?.text.trim() ?? "");
  const stores = [
    {
      what: "database",
      scheme: "sqlite:",
      usual: "data/db.sqlite",
      url: env["DATABASE_URL"],
      endings: ["", "-wal", "-shm", "-journal"],
    },
    { what: "uploads folder", scheme: "file:", usual: "data/files", url: env["STORAGE_URL"], endings: [""] },
  ];
  return stores.flatMap(({ what, scheme, usual, url, endings }) => {
    const isLocal = !url || url.startsWith(scheme);
    const set =
      url && isLocal
        ? relative(tree.root, resolve(tree.root, url.slice(scheme.length))).replaceAll(sep, "/")
        : usual;
    const warnings = [...new Set([usual, set])].flatMap((path) => {
      // A setting can name any folder, even the project's own, so only data/ is taken on trust.
      const isOurs =
        !isAbsolute(path) &&
        (path.startsWith(`${DATA_FOLDER}/`) || (scheme === "sqlite:" && !path.startsWith("..")));
      if (!isOurs || leadsOutside(tree.root, posix.dirname(path)))
        return `The ${what} ${path || "."} is not in the project's own ${DATA_FOLDER}/, and is kept.`;
      if (!tree.exists(path) || (scheme === "sqlite:" && tree.isFolder(path))) return [];
      const isLink = leadsOutside(tree.root, path);
      for (const ending of endings) if (tree.exists(path + ending)) tree.deleteUnread(path + ending);
      return isLink
        ? `${path} is a link. The ${what} that it leads to is kept.`
        : `The ${what} ${path} is deleted, with all that is in it.`;
    });
    if (isLocal) return warnings;
    const remote = URL.parse(url);
    return [
      ...warnings,
      `The ${what} at ${remote ? `${remote.protocol}//${remote.host}${remote.pathname}` : "the address in .env"} is not touched.`,
    ];
  });
}
