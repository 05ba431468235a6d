import { dirname, join } from "node:path";

// In the executable that `mindoff build` writes, no source file has a place on disk. So whatever reads one of
// the project's or mindoff's own files, or imports one by a computed name, finds it through this module.

type Module = Record<string, unknown>;

export interface ExecutableContents {
  /** A read-only folder inside the executable. It holds `project/`, `runtime/` and `packages/`. */
  folder: string;
  /** By their path in the project. */
  modules: Readonly<Record<string, () => Promise<Module>>>;
}

/** The files of other packages that mindoff reads. */
export const PACKAGE_FILES = [
  "swagger-ui-dist/swagger-ui-bundle.js",
  "swagger-ui-dist/swagger-ui.css",
] as const;

let contents: ExecutableContents | undefined;

/** The executable's first step. */
export function enterExecutable(own: ExecutableContents): void {
  contents = own;
}

export const isExecutable = (): boolean => contents !== undefined;

/** Where to read the project's migrations, templates and response codes. Its data and .env are always in `root`. */
export const sourceFolder = (root: string): string => (contents ? join(contents.folder, "project") : root);

/** Imports a file of the project, by its path in there with forward slashes. */
export function importSource(root: string, path: string): Promise<Module> {
  if (!contents) return import(join(root, path));
  return contents.modules[path]?.() ?? Promise.reject(new Error(`${path} is not in this executable.`));
}

/** One of mindoff's own files that is not TypeScript, by its path in runtime/. */
export const runtimeFile = (path: string): string =>
  join(contents ? join(contents.folder, "runtime") : dirname(import.meta.dir), path);

export const packageFile = (name: (typeof PACKAGE_FILES)[number]): string =>
  contents ? join(contents.folder, "packages", name) : Bun.resolveSync(name, import.meta.dir);
