import { afterAll, expect, test } from "bun:test";
import { mindoffHere } from "../support/in-process.ts";
import { createProject } from "../support/project.ts";

const project = await createProject("app blog");
afterAll(() => project.close());

const prettier = (flag) =>
  project.bun([
    "node_modules/prettier/bin/prettier.cjs",
    flag,
    "apps",
    "config",
    "migrations",
    "templates/mail",
    "--no-error-on-unmatched-pattern",
  ]);
const SETTINGS = '{ "semi": false, "singleQuote": true, "useTabs": true, "printWidth": 60 }';

test("undo takes back a run that a formatter has been over, and keeps the format and later edits", async () => {
  await project.generate("model blog/Post title:string", "field blog/Post body:text");
  project.write(".prettierrc", SETTINGS);
  await prettier("--write");
  project.replace("apps/blog/index.ts", /$/, "// Mine\n");
  await project.generate("undo");
  expect(project.read("apps/blog/models/post.ts")).not.toContain("body");

  project.replace("apps/blog/tests/models/post.test.ts", "stores a row", "stores  a row");
  await expect(project.generate("undo")).rejects.toThrow("post.test.ts has been edited since");
  project.replace("apps/blog/tests/models/post.test.ts", "stores  a row", "stores a row");
  await project.generate("undo");
  expect(project.exists("apps/blog/models")).toBe(false);
  expect(project.read("apps/blog/index.ts")).toMatch(
    /\tname: 'blog',\n\tmodels: \[\n\t\t\/\/.*\/\/ Mine\n$/s,
  );
});

test("new and edited files pass Prettier's check", async () => {
  project.write(".prettierrc", SETTINGS);
  await prettier("--write");
  await project.generate(
    "resource blog/Note title:string author:fk=auth/User",
    "mail blog/welcome --values name",
  );
  await mindoffHere(project, "makemigrations fill --script");
  expect(project.read("apps/blog/models/note.ts")).toContain("from 'mindoff'\n");
  expect(await prettier("--check")).toMatchObject({ code: 0, stderr: "" });
  expect((await project.test(["welcome"])).passed).toBeGreaterThan(0);
});

test("settings that Prettier cannot read give a warning", async () => {
  project.write(".prettierrc", "{ semi");
  expect((await project.plan("app shop")).warnings).toEqual([
    expect.stringContaining("Prettier did not run"),
  ]);
});

test("undo sees past a formatter that the project has no settings for", async () => {
  await using other = await createProject("app blog");
  const before = other.snapshot();
  const { changes } = await other.generate("api blog/ping");
  await other.biome(
    "check",
    "--write",
    "--assist-enabled=true",
    "--indent-style=tab",
    "--line-width=40",
    ...changes.map(({ path }) => path),
  );
  expect(other.read("apps/blog/apis/ping.ts")).toContain("\t");
  await other.generate("undo");
  expect(other.snapshot()).toEqual(before);
});
