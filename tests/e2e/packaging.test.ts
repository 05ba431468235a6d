import { afterAll, expect, test } from "bun:test";
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { CHECKOUT, run, snapshot, TestProject, tempFolder } from "../support/project.ts";
import { ELYSIA_APP, FRONT_END, TSCONFIGS } from "./packaging-consumers.ts";

const folder = tempFolder();
afterAll(() => folder[Symbol.dispose]());
const at = (...parts) => join(folder.path, ...parts);

async function succeed(cmd, cwd, env = {}) {
  const result = await run(cmd, { cwd, env });
  if (result.code !== 0) throw new Error(`${cmd.join(" ")} exited with ${result.code}:\n${result.output}`);
  return result.output;
}

const bun = (cwd, ...words) => succeed([process.execPath, ...words], cwd);
const mindoff = (cwd, ...words) => bun(cwd, "x", "--no-install", "mindoff", ...words);
const GIT_SETTINGS = ["user.name=Test", "user.email=test@localhost", "commit.gpgsign=false"];
const git = (cwd, ...words) =>
  succeed(["git", ...GIT_SETTINGS.flatMap((setting) => ["-c", setting]), ...words], cwd);

function host(name) {
  mkdirSync(at(name));
  writeFileSync(at(name, "package.json"), "{}");
  return at(name);
}

const TARBALL = at("mindoff.tgz");
await bun(CHECKOUT, "pm", "pack", "--ignore-scripts", "--filename", TARBALL);
await succeed(["tar", "-xzf", TARBALL], folder.path);
await git(at("package"), "init");
await git(at("package"), "add", ".");
await git(at("package"), "commit", "--message", "Release");
const GIT_URL = `git+file://${at("package")}`;

async function addOrders(root) {
  await mindoff(root, "app", "orders");
  await mindoff(root, "api", "orders/create_order", "--payload", "customer_id:string", "qty:int");
}

test("the package holds every template and dist/, and no tests", () => {
  const templates = (root) =>
    readdirSync(join(root, "generators"), { recursive: true })
      .filter((path) => path.endsWith(".ejs"))
      .sort();
  expect(templates(at("package"))).toEqual(templates(CHECKOUT));
  expect(snapshot(at("package", "dist"))).toEqual(snapshot(join(CHECKOUT, "dist")));
  expect(readdirSync(at("package"))).not.toContain("tests");
});

// Each of these waits on a package manager for much of its time, so they run side by side.
const installing = test.concurrent;
// Long enough to download everything into an empty cache.
const INSTALL_TIMEOUT_MS = 400_000;

/** Runs commands as on a machine that has Node and npm, and no Bun. */
function withOnlyNode() {
  // Under `bun run`, the first node on the PATH is Bun itself.
  const PATH = process.env.PATH.split(":")
    .filter((path) => !path.includes("bun-node"))
    .join(":");
  mkdirSync(at("bin"));
  for (const program of ["node", "npm", "npx", "sh", "env"]) {
    symlinkSync(Bun.which(program, { PATH }), at("bin", program));
  }
  const env = { PATH: at("bin"), npm_config_prefer_offline: "true" };
  return (cwd, program, ...words) => succeed([at("bin", program), ...words], cwd, env);
}

const onNode = Bun.which("npm") ? withOnlyNode() : undefined;
const projectAt = (...parts) => new TestProject(at(...parts), { [Symbol.dispose]() {} });

/** Checks a folder's main.ts with the TypeScript that `owner` has installed. */
async function typecheck(project, config, owner) {
  project.write("tsconfig.json", JSON.stringify({ compilerOptions: TSCONFIGS[config], files: ["main.ts"] }));
  const { output, code } = await project.bun([join(owner, "node_modules/typescript/bin/tsc"), "--noEmit"]);
  expect([config, output, code]).toEqual([config, "", 0]);
}

installing(
  "from a tarball with bun: a project's clone works",
  async () => {
    await bun(host("bun-tarball"), "add", TARBALL);
    await mindoff(at("bun-tarball"), "init", "../my shop", "--no-install");
    await bun(at("my shop"), "install", "--lockfile-only");
    await git(at("my shop"), "add", ".");
    await git(at("my shop"), "commit", "--message", "Lock");
    await git(folder.path, "clone", "my shop", "clone");
    for (const name of ["my shop", "bun-tarball"]) renameSync(at(name), at(`${name} is gone`));

    const clone = projectAt("clone");
    await bun(clone.root, "install", "--frozen-lockfile");
    await addOrders(clone.root);
    await mindoff(clone.root, "resource", "orders/Invoice", "total:decimal");
    await mindoff(clone.root, "makemigrations");
    await bun(clone.root, "x", "--no-install", "plop", "api", "orders/ping");
    expect((await clone.verify()).passed).toBeGreaterThan(10);
  },
  INSTALL_TIMEOUT_MS,
);

installing(
  "from a git URL with bun: TypeScript 5.9 and 7 read it, and a workspace with a front end upgrades",
  async () => {
    const tool = projectAt("bun-git");
    await bun(host("bun-git"), "add", GIT_URL, "typescript@5.9.3");
    // 5.9 is six times slower, so it gets the one that 7 cannot read, which has the oldest settings.
    tool.write("main.ts", ELYSIA_APP);
    await typecheck(tool, "elysia", tool.root);

    const [top, api, web] = [projectAt("mono"), projectAt("mono/apps/api"), projectAt("mono/apps/web")];
    top.write("package.json", JSON.stringify({ private: true, workspaces: ["apps/*"] }));
    await mindoff(tool.root, "init", api.root, "--no-git");
    await addOrders(api.root);
    await mindoff(api.root, "resource", "orders/Note", "text:string", "by:fk=auth/User:related=notes");
    const [tarball] = readdirSync(api.path("vendor"));
    const dependencies = { api: "workspace:*", mindoff: `file:../api/vendor/${tarball}` };
    web.write("package.json", JSON.stringify({ name: "web", type: "module", dependencies }));
    web.write("main.ts", FRONT_END);
    await bun(top.root, "install");

    const other = tool.path("node_modules/mindoff");
    const manifest = JSON.parse(readFileSync(join(other, "package.json"), "utf8"));
    // An installed file may be a hard link into Bun's cache.
    rmSync(join(other, "package.json"));
    writeFileSync(join(other, "package.json"), JSON.stringify({ ...manifest, version: "99.0.0" }));
    await bun(api.root, join(other, "tui", "bin.ts"), "upgrade");
    for (const { root } of [api, web]) expect(await mindoff(root, "--version")).toBe("99.0.0\n");
    expect(await mindoff(api.root, "upgrade")).toContain("already has this mindoff");
    await bun(top.root, "install", "--frozen-lockfile");
    const copies = readdirSync(top.path("node_modules/.bun")).filter((name) =>
      /^(elysia|@mikro-orm\+core)@/.test(name),
    );
    expect(copies).toHaveLength(2);
    for (const config of ["docs", "next"]) await typecheck(web, config, CHECKOUT);

    await using server = await api.serve();
    web.write(
      "call.js",
      `import { createClient } from "mindoff/client";
      const api = createClient({ baseUrl: "${server.url}" });
      const { data } = await api.call("orders__create_order", { payload: { customer_id: "c1", qty: 2 } });
      console.log(data.qty, process.versions.bun);`,
    );
    if (onNode) expect(await onNode(web.root, "node", "call.js")).toBe("2 undefined\n");
  },
  INSTALL_TIMEOUT_MS,
);

installing.skipIf(!onNode)(
  "with npm, on a machine with only Node: a project works",
  async () => {
    const npx = (cwd, ...words) => onNode(cwd, "npx", "--no-install", ...words);
    // npm unpacks slowly, so it installs only the project, with its vendored tarball.
    const tool = host("npm");
    await succeed(["tar", "-xzf", TARBALL], tool);
    symlinkSync(join(CHECKOUT, "node_modules"), join(tool, "node_modules"));
    await onNode(tool, "env", "package/tui/bin.ts", "init", "../npm-shop");

    const project = at("npm-shop");
    expect(readdirSync(project)).toContain("package-lock.json");
    await npx(project, "mindoff", "app", "orders");
    await npx(project, "plop", "api", "orders/ping");
    expect(await onNode(project, "npm", "test")).toContain("orders__ping > answers a valid request");
  },
  INSTALL_TIMEOUT_MS,
);

installing.skipIf(!onNode)(
  "from a git URL, npm fetches the same files as the tarball holds",
  async () => {
    const packed = await succeed(["npm", "pack", "--silent", GIT_URL], host("npm-git"));
    await succeed(["tar", "-xzf", packed.trim()], at("npm-git"));
    expect(snapshot(at("npm-git", "package"))).toEqual(snapshot(at("package")));
  },
  INSTALL_TIMEOUT_MS,
);
