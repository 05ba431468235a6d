import { afterAll, expect, test } from "bun:test";
import { mkdirSync, readdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BIN, CHECKOUT, createProject, run, snapshot, tempFolder } from "../support/project.ts";

const base = await createProject(
  "app blog",
  "api blog/ping",
  "resource blog/Post title:string",
  "permission blog/can_edit",
);
for (const path of [
  ".git/HEAD",
  "data/db.sqlite",
  "data/db.sqlite-wal",
  "data/files/ab/cd",
  "migrations/sqlite/0001_first.sql",
])
  base.write(path, "x");
afterAll(() => base.close());

const filesIn = (project) =>
  Object.keys(project.snapshot())
    .filter((path) => !path.endsWith("/"))
    .sort();

test("nuke lists and warns first, and keeps .git, node_modules and what it does not know", async () => {
  await using project = base.copy();
  const mine = [
    "apps/blog/apis/helpers.ts",
    "apps/blog/notes.md",
    "commands/seed.ts",
    "data/report.csv",
    "todo.txt",
  ];
  for (const path of mine) project.write(path, "// mine");
  const before = project.snapshot();

  const unasked = await project.mindoff("nuke");
  expect(unasked.code).toBe(1);
  for (const text of [
    "delete  apps/blog/apis/ping.ts",
    "The database data/db.sqlite is deleted",
    "The uploads folder data/files is deleted",
  ]) {
    expect(unasked.stdout).toContain(text);
  }
  expect(project.snapshot()).toEqual(before);

  const { code, stdout } = await project.mindoff("nuke --yes", { cwd: project.path("apps/blog") });
  expect(code).toBe(0);
  expect(stdout).toMatch(/Deleted \d+ paths from .*Kept \.git, node_modules, apps\/blog\/apis\/helpers\.ts/);
  expect(filesIn(project)).toEqual(mine);
  expect(readdirSync(project.root).sort()).toEqual([
    ".git",
    "apps",
    "commands",
    "data",
    "node_modules",
    "todo.txt",
  ]);
});

test("--full leaves an empty folder, also in a clone with no record of what was generated", async () => {
  await using project = base.copy();
  rmSync(project.path(".mindoff"), { recursive: true });
  expect((await project.mindoff("nuke --full --yes")).stdout).toContain("Nothing is left.");
  expect(readdirSync(project.root)).toEqual([]);
  expect(readdirSync(join(CHECKOUT, "node_modules", "arktype"))).toContain("package.json");
});

test("it follows no link out, and no setting out of data/", async () => {
  await using project = base.copy();
  using outside = tempFolder();
  for (const path of ["apps", "data", "templates", "server.ts"]) {
    renameSync(project.path(path), join(outside.path, path));
    symlinkSync(join(outside.path, path), project.path(path));
  }
  project.write("photos/cat.png", "mine");
  project.write(".env", "DATABASE_URL=postgres://ada:secret@db.invalid/shop\nSTORAGE_URL=file:photos\n");
  const before = snapshot(outside.path);
  const { warnings } = await project.generate("nuke --full");
  expect(snapshot(outside.path)).toEqual(before);
  expect(filesIn(project)).toEqual(["apps", "data", "photos/cat.png", "templates"]);
  expect(warnings).toContain("The database at postgres://db.invalid/shop is not touched.");
});

test("it refuses outside a mindoff project, even one that looks alike", async () => {
  using folder = tempFolder();
  mkdirSync(join(folder.path, "config"));
  for (const path of ["config/settings.ts", "package.json", "README.md"])
    writeFileSync(join(folder.path, path), "{}");
  const before = snapshot(folder.path);
  const { code, stderr } = await run([process.execPath, BIN, "nuke", "--full", "--yes"], {
    cwd: folder.path,
  });
  expect([code, stderr]).toEqual([1, expect.stringContaining("is not in a mindoff project")]);
  expect(snapshot(folder.path)).toEqual(before);
});
