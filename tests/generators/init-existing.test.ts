import { expect, test } from "bun:test";
import { biomeBinaries } from "../../generators/edit/format.ts";
import { MERGES } from "../../generators/init/merge.ts";
import { mindoffHere } from "../support/in-process.ts";
import { linkPackages, TestProject, tempFolder } from "../support/project.ts";

const HOST = 'import { Elysia } from "elysia";\n\nexport const app = new Elysia().get("/", () => "Mine");\n';
const ELYSIA_APP = {
  "README.md": "# Mine\n",
  ".env": "SECRET=1\n",
  ".gitignore": "/node_modules\r\n*.tgz",
  "src/index.ts": HOST,
  "package.json":
    '{\n\t"name": "mine",\n\t"scripts": {\n\t\t"dev": "bun src/index.ts"\n\t},\n\t"dependencies": {\n\t\t"elysia": "^0.8.0"\n\t}\n}\n',
  "tsconfig.json":
    '\uFEFF{\n  "compilerOptions": {\n    // Mine\n    "target": "ES2021", /* old */\n    "module": "ES2022",\n    "moduleResolution": "node",\n    "strict": true /* all */\n  },\n  "include": ["src"]\n}\n',
};

function folderWith(files) {
  const folder = tempFolder();
  const project = new TestProject(folder.path, folder);
  for (const [path, text] of Object.entries(files)) project.write(path, text);
  return project;
}

test("init previews its merges and asks; undo and nuke give the user's files back", async () => {
  await using project = folderWith(ELYSIA_APP);
  const before = project.snapshot();
  const refused = await project.mindoff("init --no-install --no-git");
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining("--yes") });
  expect(refused.stdout).toContain('+\t\t"start": "mindoff start"');
  expect(project.snapshot()).toEqual(before);

  const { stdout } = await project.mindoff("init --no-install --no-git --yes");
  expect(stdout).toContain("Kept your own README.md, .env.");
  expect(stdout).toContain("keeps elysia ^0.8.0, but mindoff needs");
  expect(JSON.parse(project.read("package.json"))).toMatchObject({
    name: "mine",
    scripts: { dev: "bun src/index.ts" },
    dependencies: { mindoff: expect.stringContaining("file:vendor/") },
  });
  expect(project.read("tsconfig.json")).toContain('// Mine\n    "target": "ESNext", /* old */');
  expect(project.read(".gitignore")).toMatch(
    /^\/node_modules\r\n\*\.tgz\r\n\r\n# mindoff\r\n\/\.mindoff.*!\/vendor/s,
  );

  const doomed = (await project.plan("nuke")).changes.map(({ path }) => path);
  expect(doomed).toContain("server.ts");
  expect(doomed.filter((path) => path in ELYSIA_APP)).toEqual([]);
  await project.generate("undo");
  expect(project.snapshot()).toEqual(before);
});

test("the mounting lines and the examples of AGENTS.md work in an Elysia app", async () => {
  await using project = folderWith(ELYSIA_APP);
  const { summary } = await project.generate("init");
  linkPackages(project.root);
  expect(summary).toContain("add this to src/index.ts");
  project.write(
    "src/index.ts",
    HOST +
      summary
        .split("\n")
        .filter((line) => line.startsWith("  "))
        .join("\n"),
  );
  project.write(
    "tests/host.test.ts",
    `import { expect, test } from "bun:test";
    import { app } from "../src/index.ts";
    test("both answer", async () => {
      const get = (path: string) => app.handle(new Request("http://localhost" + path));
      expect(await (await get("/")).text()).toBe("Mine");
      expect((await get("/mindoff/health/")).status).toBe(200);
    });`,
  );

  const guide = project.read("AGENTS.md");
  const commands = [...guide.matchAll(/^\w+x mindoff (.*)/gm)].map(([, line]) => line);
  const firstToLoad = commands.indexOf("makemigrations");
  await project.generate(...commands.slice(0, firstToLoad));
  for (const [, path, code] of guide.matchAll(/```ts\n\/\/ (\S+)\n(.*?)```/gs)) {
    expect(project.exists(path)).toBe(true);
    project.write(path, code);
  }
  const types = project.typecheck();
  for (const line of commands.slice(firstToLoad))
    expect(await mindoffHere(project, line)).toMatchObject({ code: 0 });
  expect((await project.test(["popular_recipes", "host"])).passed).toBe(2);
  await types;
});

test("a README alone needs no consent, and Prettier's folder gets no biome.json", async () => {
  await using project = folderWith({ "README.md": "mine", ".prettierrc": "{}" });
  expect((await project.mindoff("init --no-install --no-git")).code).toBe(0);
  expect(project.read("README.md")).toBe("mine");
  expect(project.exists("biome.json")).toBe(false);
  expect(project.read("package.json")).not.toContain("biome check");
});

test("JSON files of one line are merged into ones that pass lint", async () => {
  await using project = folderWith({
    "package.json": '{"name":"mine"}',
    "tsconfig.json": '{"include":["src"]}\n',
  });
  await project.generate("init");
  const [biome] = biomeBinaries();
  const cmd = [biome, "format", "package.json", "tsconfig.json"];
  expect(Bun.spawnSync(cmd, { cwd: project.root }).exitCode).toBe(0);
});

test("another framework's settings, and JSON that is broken, are refused by name", async () => {
  await using other = folderWith({ "config/settings.ts": "export default {};" });
  await expect(other.generate("init")).rejects.toThrow("has a config/settings.ts of its own");
  expect(() => MERGES["package.json"]("{ name", "{}")).toThrow("package.json is not valid JSON");
  expect(() => MERGES["tsconfig.json"]('{ "compilerOptions": 1 }', "")).toThrow("is not an object");
});

test.each(["", "{}", '// Mine\n{ "compilerOptions": { "outDir": "dist", } }'])(
  "the tsconfig %j merges once",
  (text) => {
    const merged = MERGES["tsconfig.json"](text, "");
    const { compilerOptions } = Bun.JSONC.parse(merged);
    expect(compilerOptions.allowImportingTsExtensions).toBe(true);
    expect(compilerOptions.noEmit).toBe(text.includes("outDir") ? undefined : true);
    expect(MERGES["tsconfig.json"](merged, "")).toBe(merged);
  },
);
