import { expect, test } from "bun:test";
import { existsSync, mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadGenerator } from "../../generators/catalog.ts";
import { findWorkspaceRoot } from "../../generators/project/workspace.ts";
import { runGenerator } from "../../generators/run.ts";
import { BUILT_IN_CODES } from "../../runtime/core/responses/codes.ts";
import { BIN, createProject, run, snapshot, tempFolder } from "../support/project.ts";
import { faultAt } from "./edit/faults.ts";

/** git as on a new machine: no settings, and no name guessed from the host's. */
const NO_IDENTITY = {
  GIT_CONFIG_GLOBAL: "/dev/null",
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_CONFIG_COUNT: "1",
  GIT_CONFIG_KEY_0: "user.useConfigOnly",
  GIT_CONFIG_VALUE_0: "true",
  GIT_AUTHOR_NAME: undefined,
  GIT_AUTHOR_EMAIL: undefined,
  GIT_COMMITTER_NAME: undefined,
  GIT_COMMITTER_EMAIL: undefined,
};

const init = (cwd, words, env = {}) =>
  run([process.execPath, BIN, "init", ...words, "--no-install"], { cwd, env });

test("init makes a project and a first commit, in a path with spaces and with no git identity", async () => {
  using folder = tempFolder();
  const root = join(folder.path, "My Café");
  mkdirSync(root);
  writeFileSync(join(root, "private.txt"), "mine");
  const { code, stdout } = await init(folder.path, ["My Café"], NO_IDENTITY);
  expect(code).toBe(0);
  expect(stdout).toContain("the first commit's author is mindoff");
  expect(stdout).toContain("cd 'My Café'");

  const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  expect(manifest.name).toBe("my-cafe");
  expect(Object.keys(manifest.scripts)).toEqual(
    expect.arrayContaining(["dev", "start", "test", "typecheck", "lint"]),
  );
  expect(manifest.dependencies.mindoff).toMatch(/^file:vendor\/mindoff-[\d.]+-[\da-f]{10}\.tgz$/);
  expect(statSync(join(root, ".env")).mode & 0o077).toBe(0);

  const tracked = (await run(["git", "ls-tree", "-r", "--name-only", "HEAD"], { cwd: root })).stdout.split(
    "\n",
  );
  expect(tracked).toEqual(
    expect.arrayContaining([
      ".gitignore",
      "bunfig.toml",
      ".env.example",
      manifest.dependencies.mindoff.slice(5),
    ]),
  );
  expect(tracked).not.toContain(".env");
  expect((await run(["git", "status", "--short"], { cwd: root })).stdout).toBe("?? private.txt\n");
});

test("with neither git nor a system Bun, the project gets its own Bun and no repository", async () => {
  using folder = tempFolder();
  const { code, stdout } = await init(folder.path, ["deep/shop"], { PATH: folder.path });
  expect(code).toBe(0);
  expect(stdout).toContain("git is not installed");
  expect(stdout).toContain("npm run dev");
  expect(readFileSync(join(folder.path, "deep/shop/README.md"), "utf8")).not.toMatch(/\bbunx? /);
  const manifest = JSON.parse(readFileSync(join(folder.path, "deep/shop/package.json"), "utf8"));
  expect(manifest).toMatchObject({
    dependencies: { bun: expect.any(String) },
    allowScripts: { bun: true },
  });
});

const stepsOf = (root) =>
  Bun.YAML.parse(readFileSync(join(root, ".github/workflows/ci.yml"), "utf8")).jobs.check.steps.map(
    ({ uses, run }) => run ?? uses.replace(/@.*/, ""),
  );

test("with only Node, npm installs, its lockfile is committed, and the workflow uses it", async () => {
  using folder = tempFolder();
  symlinkSync(Bun.which("git"), join(folder.path, "git"));
  writeFileSync(join(folder.path, "npm"), '#!/bin/sh\necho "$1" > package-lock.json\n', { mode: 0o755 });
  await run([process.execPath, BIN, "init", "shop"], { cwd: folder.path, env: { PATH: folder.path } });
  const cwd = join(folder.path, "shop");
  expect((await run(["git", "show", "HEAD:package-lock.json"], { cwd })).stdout).toBe("install\n");
  expect(existsSync(join(cwd, "bun.lock"))).toBe(false);
  expect((await Bun.file(join(cwd, "package.json")).json()).scripts.start).toBe("exec mindoff start");
  expect(stepsOf(cwd)).toEqual([
    "actions/checkout",
    "actions/setup-node",
    "npm ci",
    "npx bun test",
    "npm run typecheck",
    "npm run lint",
    "npx mindoff check",
    "npx mindoff makemigrations --check",
  ]);
});

test("the workflow follows a folder's own lockfile and formatter", async () => {
  using folder = tempFolder();
  for (const file of ["package-lock.json", ".prettierrc"]) writeFileSync(join(folder.path, file), "{}");
  await init(folder.path, ["--no-git"]);
  expect(stepsOf(folder.path).slice(1)).toEqual([
    "oven-sh/setup-bun",
    "actions/setup-node",
    "npm ci",
    "bun test",
    "npm run typecheck",
    "bunx mindoff check",
    "bunx mindoff makemigrations --check",
  ]);
});

test.each([
  [["apps/*"], true],
  [{ packages: ["./apps/api/"] }, true],
  [["apps/*", "!apps/api"], false],
  [["*"], false],
])("the workspaces %j hold apps/api: %p", (workspaces, isMember) => {
  using folder = tempFolder();
  writeFileSync(join(folder.path, "package.json"), `\uFEFF${JSON.stringify({ workspaces })}`);
  expect(findWorkspaceRoot(join(folder.path, "apps/api"))).toBe(isMember ? folder.path : undefined);
});

test("inside a repository, init makes no other and commits nothing", async () => {
  using folder = tempFolder();
  await run(["git", "init"], { cwd: folder.path });
  expect((await init(folder.path, ["shop"])).stdout).toContain("in a git repository already");
  expect(existsSync(join(folder.path, "shop/.git"))).toBe(false);
});

test("in a repository with no commit yet, init makes the first", async () => {
  using folder = tempFolder();
  await run(["git", "init"], { cwd: folder.path });
  await init(folder.path, [], NO_IDENTITY);
  expect((await run(["git", "log", "--format=%s"], { cwd: folder.path })).stdout).toBe(
    "Start the project with mindoff\n",
  );
});

test("an init that cannot be written leaves no folder", async () => {
  using folder = tempFolder();
  const generator = await loadGenerator("init");
  const restore = faultAt(12, () => {
    throw new Error("no space left");
  });
  await expect(runGenerator(generator, { dir: "shop" }, folder.path).finally(restore)).rejects.toThrow(
    "no space left",
  );
  expect(snapshot(folder.path)).toEqual({});
});

test("a refusal or a dry run leaves no trace", async () => {
  using folder = tempFolder();
  writeFileSync(join(folder.path, "README.md"), "mine");
  expect((await init(folder.path, ["README.md"])).stderr).toContain("is a file");
  expect((await init(folder.path, ["shop", "--dry-run"])).stdout).toContain(
    "+export const server = createServer(settings);",
  );
  expect(snapshot(folder.path)).toEqual({ "README.md": "mine" });
  expect(existsSync(join(folder.path, ".mindoff"))).toBe(false);
});

test("init refuses a project, and a folder inside one", async () => {
  await using project = await createProject();
  expect((await init(project.root, [])).stderr).toContain("is a mindoff project already");
  expect((await init(project.root, ["inner"])).stderr).toContain("is inside the mindoff project");
});

test("responses.csv starts with the built-in wording", async () => {
  await using project = await createProject();
  for (const row of project.read("config/responses.csv").trim().split("\n").slice(1)) {
    const [code, title, description, status] = row.split(",");
    expect([Number(status), title, description]).toEqual(BUILT_IN_CODES[code]);
  }
});

test("init writes strict, and upgrade never does", async () => {
  await using project = await createProject();
  project.replace("config/settings.ts", "  strict: true,\n", "");
  await project.generate("upgrade --no-install");
  expect(project.read("config/settings.ts")).not.toContain("strict");
});

test("upgrade swaps the tarball and raises old versions, and keeps every other byte", async () => {
  await using project = await createProject();
  const [tarball] = Object.keys(project.snapshot()).filter((path) => path.endsWith(".tgz"));
  const tested = JSON.parse(project.read("package.json")).dependencies;
  const manifest = (mindoff, elysia, added = "") =>
    `\uFEFF{\r\n\t"dependencies": {\r\n\t\t"mindoff": "${mindoff}",\r\n\t\t"elysia": "${elysia}",\r\n\t\t"arktype": "99.0.0"${added}`;
  await Bun.file(project.path(tarball)).delete();
  project.write("vendor/mindoff-0.0.1-0123456789.tgz", new Uint8Array([0x1f, 0x8b, 0xff]));
  project.write(
    "package.json",
    `${manifest("file:vendor/mindoff-0.0.1-0123456789.tgz", "^1.0.0")}\r\n\t}\r\n}`,
  );
  const before = project.snapshot();

  const { changes } = await project.generate("upgrade --no-install");
  const fresh = changes.find(({ kind }) => kind === "create").path;
  expect(Object.keys(project.snapshot()).filter((path) => path.endsWith(".tgz"))).toEqual([fresh]);
  expect(project.read("package.json")).toStartWith(
    manifest(`file:${fresh}`, `^${tested.elysia}`, ',\r\n\t\t"@mikro-orm/core"'),
  );
  expect(JSON.parse(project.read("package.json").trim()).devDependencies).toHaveProperty("plop");

  await project.generate("undo");
  expect(project.snapshot()).toEqual(before);
});
