import { afterAll, expect, test } from "bun:test";
import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CHECKOUT, run, TestProject, tempFolder } from "../support/project.ts";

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
const git = (cwd, ...words) =>
  succeed(
    [
      "git",
      "-c",
      "user.name=Test",
      "-c",
      "user.email=test@localhost",
      "-c",
      "commit.gpgsign=false",
      ...words,
    ],
    cwd,
  );
const NPM_INSTALL = ["npm", "install", "--no-audit", "--no-fund", "--prefer-offline"];

function host(name, manifest = {}) {
  mkdirSync(at(name));
  writeFileSync(at(name, "package.json"), JSON.stringify(manifest));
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

test("the package holds every template, and no tests", () => {
  const templates = (root) =>
    readdirSync(join(root, "generators"), { recursive: true })
      .filter((path) => path.endsWith(".ejs"))
      .sort();
  expect(templates(at("package"))).toEqual(templates(CHECKOUT));
  expect(readdirSync(at("package"))).not.toContain("tests");
});

test("from a tarball with bun: a project works, and so do its clone and a production install", async () => {
  await bun(host("bun-tarball"), "add", TARBALL);
  await mindoff(at("bun-tarball"), "init", "../my shop");
  await addOrders(at("my shop"));
  await mindoff(at("my shop"), "resource", "orders/Invoice", "total:decimal");
  await mindoff(at("my shop"), "makemigrations");
  await git(at("my shop"), "add", ".");
  await git(at("my shop"), "commit", "--message", "Add orders");
  await git(folder.path, "clone", "my shop", "clone");
  for (const name of ["my shop", "bun-tarball"]) rmSync(at(name), { recursive: true });

  await bun(at("clone"), "install", "--frozen-lockfile");
  await using clone = new TestProject(at("clone"), { [Symbol.dispose]() {} });
  expect((await clone.verify()).passed).toBeGreaterThan(10);
  await bun(clone.root, "run", "lint");
  await bun(clone.root, "x", "--no-install", "plop", "api", "orders/ping");

  // The Dockerfile's steps.
  rmSync(clone.path("node_modules"), { recursive: true });
  await bun(clone.root, "install", "--production", "--frozen-lockfile");
  await bun(clone.root, "node_modules/.bin/mindoff", "migrate");
  await using server = await clone.serve("start");
  const response = await fetch(`${server.url}/v1/orders/create_order/`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: '{"customer_id":"c1","qty":2}',
  });
  expect(await response.json()).toMatchObject({ status: "ok", data: { qty: 2 } });
  expect(await server.stop()).toBe(0);
}, 300_000);

test("from a git URL with bun: a project works, and upgrades to another mindoff", async () => {
  await bun(host("bun-git"), "add", GIT_URL);
  await mindoff(at("bun-git"), "init", "../from-git", "--no-git");
  await addOrders(at("from-git"));

  const other = at("bun-git", "node_modules", "mindoff");
  const manifest = JSON.parse(readFileSync(join(other, "package.json"), "utf8"));
  // An installed file may be a hard link into Bun's cache.
  rmSync(join(other, "package.json"));
  writeFileSync(join(other, "package.json"), JSON.stringify({ ...manifest, version: "99.0.0" }));
  await bun(at("from-git"), join(other, "tui", "bin.ts"), "upgrade");
  expect(await mindoff(at("from-git"), "--version")).toBe("99.0.0\n");
  expect(await mindoff(at("from-git"), "upgrade")).toContain("already has this mindoff");
  expect(await bun(at("from-git"), "test")).toContain(" 0 fail");
}, 300_000);

test.skipIf(!Bun.which("npm"))(
  "from a git URL with npm: a project works",
  async () => {
    await succeed([...NPM_INSTALL, GIT_URL], host("npm-git"));
    await mindoff(at("npm-git"), "init", "../from-npm");
    await addOrders(at("from-npm"));
    expect(await bun(at("from-npm"), "test")).toContain(" 0 fail");
  },
  300_000,
);

test.skipIf(!Bun.which("npm"))(
  "from a tarball with npm, on a machine with only Node: a project works",
  async () => {
    mkdirSync(at("bin"));
    const node = (
      await succeed([
        "sh",
        "-c",
        "PATH=$(echo $PATH | tr : '\\n' | grep -v bun-node | tr '\\n' :) command -v node",
      ])
    ).trim();
    symlinkSync(node, at("bin", "node"));
    for (const program of ["npm", "npx", "sh", "env"]) symlinkSync(Bun.which(program), at("bin", program));
    const onNode = (cwd, ...cmd) => succeed([at("bin", cmd[0]), ...cmd.slice(1)], cwd, { PATH: at("bin") });

    await onNode(
      host("npm-tarball", { allowScripts: { bun: true } }),
      ...NPM_INSTALL,
      TARBALL,
      `bun@${Bun.version}`,
    );
    await onNode(at("npm-tarball"), "npx", "--no-install", "mindoff", "init", "../only-node", "--no-install");
    await onNode(at("only-node"), ...NPM_INSTALL);
    await onNode(at("only-node"), "npx", "--no-install", "mindoff", "app", "orders");
    await onNode(at("only-node"), "npx", "--no-install", "plop", "api", "orders/ping");
    expect(await onNode(at("only-node"), "npm", "test")).toContain("orders__ping > answers a valid request");
  },
  300_000,
);
