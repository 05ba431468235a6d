import { expect, test } from "bun:test";
import { renameSync } from "node:fs";
import { dirname } from "node:path";
import { BUN_VERSION } from "../../generators/init/own-package.ts";
import { createProject, run } from "../support/project.ts";

const OLD = "vendor/mindoff-0.0.1-0123456789.tgz";
const tarballsOf = (project) => Object.keys(project.snapshot()).filter((path) => path.endsWith(".tgz"));
const dependingOn = (path) => `\uFEFF{\r\n\t"dependencies": { "mindoff": "file:${path}" }\r\n}`;

/** A project on an older mindoff, and the tarball that an upgrade gives it. */
async function olderProject() {
  const project = await createProject();
  const [fresh] = tarballsOf(project);
  renameSync(project.path(fresh), project.path(OLD));
  project.replace("package.json", fresh, OLD);
  return { project, fresh, [Symbol.asyncDispose]: () => project.close() };
}

test("upgrade moves the packages that name the project's tarball, and undo leaves none without one", async () => {
  await using older = await olderProject();
  const { project, fresh } = older;
  const top = (tarball) => JSON.stringify({ workspaces: ["*"], overrides: { mindoff: `./shop/${tarball}` } });
  project.write("../package.json", top(OLD));
  project.write("../web/package.json", dependingOn(`../shop/${OLD}`));
  project.write("../other/package.json", dependingOn(OLD));
  project.write("site/package.json", dependingOn(`../${OLD}`));

  expect((await project.mindoff("upgrade --dry-run")).code).toBe(0);
  expect(project.read("../web/package.json")).toContain(OLD);
  const { stdout } = await project.mindoff("upgrade --no-install");
  expect(stdout).toContain("and with it ../package.json, ../web/package.json, site/package.json.");
  expect(tarballsOf(project)).toEqual([fresh]);
  expect(project.read("../package.json")).toBe(top(fresh));
  expect(project.read("../web/package.json")).toBe(dependingOn(`../shop/${fresh}`));
  expect(project.read("../other/package.json")).toBe(dependingOn(OLD));
  expect(project.read("site/package.json")).toBe(dependingOn(`../${fresh}`));

  const { warnings } = await project.generate("undo");
  expect(warnings.at(-1)).toStartWith(`${fresh} stays, for ../package.json, ../web/package.json.`);
  expect(tarballsOf(project).sort()).toEqual([OLD, fresh]);
  expect(project.read("site/package.json")).toBe(dependingOn(`../${OLD}`));
});

test("in a repository with no workspace, upgrade mends a package that an earlier one left behind", async () => {
  await using project = await createProject();
  await run(["git", "init"], { cwd: dirname(project.root) });
  project.write("../web/package.json", dependingOn(`../shop/${OLD}`));
  expect((await project.mindoff("upgrade --no-install")).stdout).toContain("../web/package.json");
  expect(project.read("../web/package.json")).toBe(dependingOn(`../shop/${tarballsOf(project)[0]}`));
});

test("a project's own Bun is raised, and becomes a dependency of production", async () => {
  await using project = await createProject();
  project.replace("package.json", '"devDependencies": {', '$&\n    "bun": "1.0.0",');
  await project.generate("upgrade --no-install");
  const { dependencies, devDependencies } = JSON.parse(project.read("package.json"));
  expect([dependencies.bun, devDependencies.bun]).toEqual([BUN_VERSION, undefined]);
});
