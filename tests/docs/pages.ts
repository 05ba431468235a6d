import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { CHECKOUT } from "../support/project.ts";

export const PAGES = [
  "README.md",
  ...readdirSync(join(CHECKOUT, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];

export const readPage = (page) => readFileSync(join(CHECKOUT, page), "utf8");

/** A page's fenced blocks in order. A whole file names its `path` in a comment on its first line. */
export function blocksOf(page) {
  return [...readPage(page).matchAll(/^```(.*)\n([\s\S]*?)^```$/gm)].map(([, kind, code]) => ({
    kind,
    code,
    path: kind === "ts" ? /^\/\/ (\S+\.tsx?)\n/.exec(code)?.[1] : undefined,
  }));
}

/** A shell block's commands, with continued lines joined. */
export function commandsOf(code) {
  return code
    .replace(/\s*\\\n\s*/g, " ")
    .split("\n")
    .map((line) => line.replace(/(^|\s+)#.*/, ""))
    .filter(Boolean);
}
