import { AsyncLocalStorage } from "node:async_hooks";
import { readdirSync, readFileSync } from "node:fs";
import { join, posix, relative, sep } from "node:path";
import ejs from "ejs";
import type { Tree } from "./edit/tree.ts";
import { GeneratorError, reasonOf } from "./errors.ts";

/** Holds a project's own copies of templates, in a folder for each generator. */
export const EJECTED_FOLDER = "config/generators";

const project = new AsyncLocalStorage<Tree>();

/** Within `work`, the templates that this project has ejected replace the built-in ones. */
export const withTemplatesOf = <T>(tree: Tree, work: () => T): T => project.run(tree, work);

// An editor, or a checkout on Windows, may have added a BOM and CRLF line ends.
const clean = (text: string) => text.replace(/^\uFEFF/, "").replaceAll("\r\n", "\n");

/** The texts of the templates in a generator's folder, by file name. */
export function builtInTemplates(generator: string): Map<string, string> {
  const folder = join(import.meta.dir, generator);
  const names = readdirSync(folder).filter((name) => name.endsWith(".ejs"));
  return new Map(names.sort().map((name) => [name, clean(readFileSync(join(folder, name), "utf8"))]));
}

function render(template: string, filename: string, data: Record<string, unknown>): string {
  // Line numbers in errors double the code to compile, and only a project's own template needs them.
  const compileDebug = !filename.startsWith(import.meta.dir + sep);
  return ejs.render(clean(template), data, {
    filename,
    compileDebug,
    escape: (value) => JSON.stringify(value),
  });
}

/**
 * Renders `<folder>/<name>.ejs`, or the project's copy of it. `<%= value %>` writes a JSON literal, so
 * that a user's text stays text in source code; `<%- code %>` writes code as it is.
 *
 * @example
 * renderTemplate(import.meta.dir, "api.ts", { name: "Create Order" });
 */
export function renderTemplate(folder: string, name: string, data: Record<string, unknown> = {}): string {
  const filename = join(folder, `${name}.ejs`);
  const tree = project.getStore();
  const copy = posix.join(EJECTED_FOLDER, relative(import.meta.dir, filename).replaceAll(sep, "/"));
  const ejected = tree?.read(copy);
  if (!tree || ejected === undefined) return render(readFileSync(filename, "utf8"), filename, data);
  try {
    return render(ejected, join(tree.root, copy), data);
  } catch (error) {
    throw new GeneratorError(
      `${copy} could not be rendered: ${reasonOf(error).replaceAll(tree.root + sep, "")}\nIt is given ${Object.keys(data).join(", ")}. Fix it, or delete it to use mindoff's own.`,
      { cause: error },
    );
  }
}
