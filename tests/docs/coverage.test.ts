import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { entryPointsOf, exportsOf } from "../support/exports.ts";
import { CHECKOUT } from "../support/project.ts";
import { blocksOf, commandsOf, PAGES, readPage } from "./pages.ts";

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

test.each(PAGES)("%s has the reader type no bare mindoff, which is not on the PATH", (page) => {
  const commands = blocksOf(page).flatMap(({ kind, code }) => (kind === "sh" ? commandsOf(code) : []));
  expect(commands.filter((command) => /(?:^|[|&;(])\s*(?:\w+=\S*\s+)*mindoff\b/.test(command))).toEqual([]);
});

test.each(PAGES)("the tables and headings of %s render as they are written", (page) => {
  const prose = proseOf(page);
  const html = Bun.markdown.html(readPage(page));
  const count = (text, pattern) => text.match(pattern)?.length ?? 0;
  expect(count(html, /<h\d/g)).toBe(count(prose, /^#+ /gm));

  const tables = prose.match(/(?:^\|.*\n)+/gm) ?? [];
  expect(count(html, /<table>/g)).toBe(tables.length);
  // A line of text just below a table becomes a row of it.
  expect(prose.match(/^[^|\n].*\n\|.*|^\|.*\n[^|\n].*/gm)).toBeNull();
  for (const table of tables) {
    const [header, ...rows] = table.trim().split("\n");
    const pipesOf = (row) => count(row, /(?<!\\)\|/g);
    expect(header).toMatch(/\w/);
    expect(rows.filter((row) => pipesOf(row) !== pipesOf(header))).toEqual([]);
  }
});

test("the page of limits links the limits of every other page", () => {
  const linked = readPage("docs/limits.md");
  const withLimits = PAGES.slice(1).filter((page) => /^## Limits$/m.test(readPage(page)));
  expect(withLimits.filter((page) => !linked.includes(`](${basename(page)}#limits)`))).toEqual([]);
});
