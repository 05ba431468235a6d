import { existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { CATALOG_FILE } from "../../../runtime/core/responses/catalog.ts";
import { hasTemplates } from "../../../runtime/kits/mail/templates.ts";
import { envFilesOf } from "../../../runtime/server/settings/env-files.ts";
import type { MissingImport } from "./messages.ts";

const READ_AT_START = [
  ...envFilesOf("development"),
  "server.ts",
  CATALOG_FILE,
  "package.json",
  "tsconfig.json",
  "bunfig.toml",
];
const LOCKFILES = ["bun.lock", "package-lock.json"];

/** It differs after any save, be that in place or by a rename. Empty for a file that is not there. */
export function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs}` : "";
  } catch {
    return "";
  }
}

export function tryResolve({ specifier, from }: MissingImport): string | undefined {
  try {
    return Bun.resolveSync(specifier, from).replace(/\?[^/]*$/, "");
  } catch {
    return undefined;
  }
}

/** Bun remembers what a folder held, its tsconfig.json too, until an import from it fails. */
function forget(folder: string): void {
  tryResolve({ specifier: join(folder, "no such file.js"), from: folder });
}

function isFound(wanted: MissingImport): boolean {
  const path = tryResolve(wanted);
  if (!path || existsSync(path)) return path !== undefined;
  forget(dirname(path));
  return false;
}

export const foldersUpFrom = (folder: string): string[] =>
  folder === dirname(folder) ? [folder] : [folder, ...foldersUpFrom(dirname(folder))];

function folderStamp(folder: string): string {
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
  return names.map((name) => `${name} ${stampOf(join(folder, name))}`).join();
}

/**
 * What one start of the server depends on, as it was when that server read it. It is asked and does not
 * listen: the system's file events lose track of replaced folders, and do not cross many containers' mounts.
 */
export class Sources {
  readonly #root: string;
  readonly #watched = new Map<string, { name: () => string; look: () => unknown; seen: unknown }>();

  readonly #watchedBefore: ReadonlySet<string>;

  constructor(root: string, previous: Sources | undefined) {
    this.#root = root;
    this.#watchedBefore = new Set(previous ? previous.#watched.keys() : []);
    const lockfiles = foldersUpFrom(root).flatMap((folder) => LOCKFILES.map((name) => join(folder, name)));
    for (const path of [...READ_AT_START.map((name) => join(root, name)), ...lockfiles]) this.addFile(path);
    // A template is read at each use, but the first mail template switches mail on.
    this.#add("templates/mail", () => hasTemplates(root));
  }

  addFile(path: string, stamp = stampOf(path)): void {
    if (!this.#watched.has(path))
      this.#watched.set(path, {
        name: () => relative(this.#root, path),
        look: () => stampOf(path),
        seen: stamp,
      });
  }

  addMissing(wanted: MissingImport): void {
    const key = `${wanted.specifier} in ${wanted.from}`;
    if (this.#watched.has(key)) return;
    for (const folder of foldersUpFrom(wanted.from).toReversed()) forget(folder);
    // Should this process find what two servers in turn could not, it must not start a third.
    const seen = this.#watchedBefore.has(key) && isFound(wanted);
    const name = () => {
      const path = tryResolve(wanted);
      return path ? relative(this.#root, path) : wanted.specifier;
    };
    this.#watched.set(key, { name, look: () => isFound(wanted), seen });
  }

  /** Only once the server has stopped: a running one writes migrations itself, and needs no restart for them. */
  addMigrations(): void {
    this.#add("migrations", () => folderStamp(join(this.#root, "migrations")));
  }

  /** The names of what has changed since it was last asked. */
  takeChanges(): string[] {
    const names = [];
    for (const entry of this.#watched.values()) {
      const now = attempt(entry.look);
      if (now !== entry.seen) names.push(entry.name());
      entry.seen = now;
    }
    return names;
  }

  #add(name: string, look: () => unknown): void {
    this.#watched.set(name, { name: () => name, look, seen: attempt(look) });
  }
}

/** A folder may go while it is read. */
function attempt(look: () => unknown): unknown {
  try {
    return look();
  } catch {
    return undefined;
  }
}
