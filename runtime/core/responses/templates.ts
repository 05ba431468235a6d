import { join } from "node:path";
import { MindoffError } from "../../rules/errors.ts";
import { sourceFolder } from "../../rules/executable.ts";
import { resolveInside } from "../../rules/paths.ts";

export interface TemplateSource {
  root: string;
  /** Off while developing, so that an edit shows at once. */
  cacheTemplates: boolean;
}

const templateFolder = (root: string) => join(sourceFolder(root), "templates");

export async function findTemplate(root: string, template: string): Promise<string | undefined> {
  const folder = templateFolder(root);
  for (const name of [template, `${template}.html`]) {
    const path = resolveInside(folder, name);
    if (path && (await Bun.file(path).exists())) return path;
  }
  return undefined;
}

export async function renderTemplate(
  source: TemplateSource,
  template: string,
  values: object,
): Promise<string> {
  const path = await findTemplate(source.root, template);
  if (!path) {
    throw new MindoffError(`There is no template "${template}" in templates/. Create it, or fix the name.`);
  }
  const { default: ejs } = await import("ejs");
  // Options are always passed apart: otherwise EJS reads some of them from the values.
  return ejs.renderFile(
    path,
    { ...values },
    { cache: source.cacheTemplates, root: templateFolder(source.root) },
  );
}
