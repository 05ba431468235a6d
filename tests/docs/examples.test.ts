import { afterAll, expect, test } from "bun:test";
import { createProject } from "../support/project.ts";
import { blocksOf, commandsOf, PAGES } from "./pages.ts";

// One with --from reads a file that the page does not give.
const ADDING_COMMAND =
  /^bunx mindoff (?!.* --from )((?:app|api|api-version|model|field|resource|permission|job|mail) .*)/;

test.each(PAGES)("%s says of each TypeScript block that it is a fragment, or which file it is", (page) => {
  const unnamed = blocksOf(page).filter(({ kind, path }) => kind === "ts" && !path);
  expect(unnamed.map(({ code }) => code)).toEqual([]);
});

// The tutorial has a test of its own, which runs it in a shell.
const withFiles = PAGES.filter(
  (page) => page !== "docs/tutorial.md" && blocksOf(page).some(({ path }) => path),
);

const filesOf = (page) => blocksOf(page).filter(({ path }) => path);
const testsOf = (page) => filesOf(page).flatMap(({ path }) => (path.endsWith(".test.ts") ? `./${path}` : []));

const projects = new Map();
afterAll(() => Promise.allSettled(projects.values().map(async (project) => (await project).close())));

/** A project after a page's commands, with its files. */
const projectOf = (page) =>
  projects.getOrInsertComputed(page, async () => {
    const commands = blocksOf(page).flatMap(({ kind, code }) => (kind === "sh" ? commandsOf(code) : []));
    const project = await createProject(...commands.flatMap((line) => ADDING_COMMAND.exec(line)?.[1] ?? []));
    for (const { path, code } of filesOf(page)) project.write(path, code);
    return project;
  });

const scriptsOf = (project) => Object.keys(project.snapshot()).filter((path) => /\.tsx?$/.test(path));

/** Such a project's types would reach every other that is compiled with it. */
const declaresTypes = (project) =>
  scriptsOf(project).some((path) => /declare (?:module|global)|<reference/.test(project.read(path)));

test("the examples that declare types compile, each page by itself", async () => {
  for (const page of withFiles) {
    const project = await projectOf(page);
    if (declaresTypes(project)) expect((await project.typecheck()).stdout).toBe("");
  }
}, 300_000);

// Most of a compiler's run goes on the packages, so the other pages share one.
test("all other examples compile", async () => {
  const others = (await Promise.all(withFiles.map(projectOf))).filter((project) => !declaresTypes(project));
  const files = others.flatMap((project) => scriptsOf(project).map(project.path));
  await using all = await createProject();
  const { compilerOptions } = Bun.JSONC.parse(all.read("tsconfig.json"));
  all.write("tsconfig.json", JSON.stringify({ compilerOptions, files }));
  expect((await all.typecheck()).stdout).toBe("");
});

test.each(withFiles.filter((page) => testsOf(page).length > 0))("the tests of %s pass", async (page) => {
  expect((await (await projectOf(page)).test(testsOf(page))).passed).toBeGreaterThan(0);
});
