import { existsSync } from "node:fs";
import { join } from "node:path";
import { MindoffError } from "../../rules/errors.ts";
import { sourceFolder } from "../../rules/executable.ts";
import { resolveInside } from "../../rules/paths.ts";

export interface Bodies {
  text: string | null;
  html: string | null;
}

export const templateFolder = (root: string) => join(sourceFolder(root), "templates", "mail");

export function hasTemplates(root: string): boolean {
  const cwd = templateFolder(root);
  return existsSync(cwd) && !new Bun.Glob("**/*.{txt,html}.ejs").scanSync({ cwd }).next().done;
}

function fileOf(folder: string, template: string, extension: string): string | undefined {
  const path = resolveInside(folder, `${template}.${extension}.ejs`);
  return path && existsSync(path) ? path : undefined;
}

const asText = (value: unknown) => `${value ?? ""}`;

/** Renders both parts from the first folder that has either, so that they never disagree. */
export async function renderBodies(
  folders: readonly string[],
  template: string,
  values: object,
): Promise<Bodies> {
  const { default: ejs } = await import("ejs");
  for (const root of folders) {
    const [text, html] = [fileOf(root, template, "txt"), fileOf(root, template, "html")];
    if (!text && !html) continue;
    // EJS caches by file alone, so a partial compiled for text would go unescaped into HTML.
    const options = { root, cache: false };
    return {
      text: text ? await ejs.renderFile(text, { ...values }, { ...options, escape: asText }) : null,
      html: html ? await ejs.renderFile(html, { ...values }, options) : null,
    };
  }
  throw new MindoffError(
    `There is no mail template "${template}". Create templates/mail/${template}.txt.ejs, or fix the name.`,
  );
}
