import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { entryPointsOf, exportsOf } from "../support/exports.ts";
import { CHECKOUT } from "../support/project.ts";
import { PAGES, readPage } from "./pages.ts";

const proseOf = (page) => readPage(page).replace(/^```[\s\S]*?^```$/gm, "");

function anchorsOf(page) {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

const entryPoints = entryPointsOf(CHECKOUT).map(({ specifier, file }) => [specifier, file]);

test.each(entryPoints)("the entry point %s exports only what the docs name", (_name, file) => {
  const code = PAGES.flatMap((page) => readPage(page).match(/```[\s\S]*?```|`[^`\n]+`/g)).join(" ");
  const words = new Set(code.match(/\w+/g));
  const names = exportsOf(file);
  expect(names.length).toBeGreaterThan(0);
  expect(names.filter((name) => !words.has(name))).toEqual([]);
});

test.each(PAGES)("the links of %s lead to a file and a heading", (page) => {
  const links = [...proseOf(page).matchAll(/\]\((?!https?:)([^)]+)\)/g)].map(([, link]) => link);
  const broken = links.filter((link) => {
    const [file, anchor] = link.split("#");
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(join(CHECKOUT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test("the README lists every page", () => {
  const unlisted = PAGES.slice(1).filter((page) => !readPage("README.md").includes(`](${page})`));
  expect(unlisted).toEqual([]);
});
