import { readFileSync } from "node:fs";
import { join } from "node:path";
import ejs from "ejs";

/**
 * Renders `<folder>/<name>.ejs`. `<%= value %>` writes a JSON literal, so that a user's text stays
 * text in source code; `<%- code %>` writes code as it is.
 *
 * @example
 * renderTemplate(import.meta.dir, "api.ts", { name: "Create Order" });
 */
export function renderTemplate(folder: string, name: string, data: Record<string, unknown> = {}): string {
  const filename = join(folder, `${name}.ejs`);
  // A checkout on Windows may have given the template CRLF line ends.
  const template = readFileSync(filename, "utf8").replaceAll("\r\n", "\n");
  return ejs.render(template, data, { filename, escape: (value) => JSON.stringify(value) });
}
