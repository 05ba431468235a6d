import { afterAll, expect, test } from "bun:test";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { replayDockerfile } from "../support/dockerfile.ts";
import { BIN, run, TestProject, tempFolder } from "../support/project.ts";

// Long enough to download everything into an empty cache.
const INSTALL_TIMEOUT_MS = 400_000;

const folder = tempFolder();
afterAll(() => folder[Symbol.dispose]());
const top = new TestProject(join(folder.path, "company"), folder);
const project = new TestProject(top.path("services/the api"), folder);

async function shell(line, cwd) {
  const { code, output } = await run(["sh", "-c", line], { cwd });
  if (code !== 0) throw new Error(`${line} exited with ${code}:\n${output}`);
  return output;
}

top.write("package.json", JSON.stringify({ private: true, workspaces: ["services/*", "packages/*"] }));
top.write("packages/words/package.json", '{ "name": "words", "type": "module", "exports": "./index.ts" }');
top.write("packages/words/index.ts", 'export const GREETING = "From the workspace";\n');
await shell("git init --quiet", top.root);
const made = await top.bun([BIN, "init", "services/the api", "--no-install"]);

test(
  "in a workspace inside a repository, the workflow's steps pass, and the Dockerfile's give a server",
  async () => {
    expect(made.output).toContain(
      "move services/the api/.github/workflows/ci.yml to .github/workflows/the-api.yml",
    );
    project.replace("package.json", '"mindoff":', '"words": "workspace:*",\n    "mindoff":');
    await project.generate("app orders", "model orders/Invoice total:decimal");
    project.replace("server.ts", "import settings", 'import { GREETING } from "words";\nimport settings');
    project.replace("server.ts", "createServer(settings)", 'createServer(settings).get("/hello", GREETING)');
    await shell("bun install", top.root);
    await shell("bun run format", project.root);

    const { defaults, steps } = Bun.YAML.parse(project.read(".github/workflows/ci.yml")).jobs.check;
    const [cwd, lines] = [top.path(defaults.run["working-directory"]), steps.flatMap(({ run }) => run ?? [])];
    await expect(shell(lines.at(-1), cwd)).rejects.toThrow("Create orders/Invoice");
    await shell("bun x --no-install mindoff makemigrations", cwd);
    expect(lines.join()).toMatch(/install.*test.*typecheck.*lint.*makemigrations --check/);
    for (const line of lines) await shell(line, cwd);

    using image = await replayDockerfile(top.root, "services/the api/Dockerfile");
    expect(readdirSync(image.cwd).sort()).toEqual(["data", "server"]);
    expect(image.user.uid).toBe(1000);
    expect(await image.run("migrate")).toBe(0);
    expect(statSync(join(image.cwd, "data/db.sqlite")).uid).not.toBe(0);
    await using server = await image.start();
    expect(await (await fetch(`${server.found}/hello`)).text()).toBe("From the workspace");
    expect(await image.checkHealth(server.found)).toBe(0);
    expect(await server.stop()).toBe(0);
    expect(await image.checkHealth(server.found)).toBe(1);
  },
  INSTALL_TIMEOUT_MS,
);
