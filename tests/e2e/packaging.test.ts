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
import { dirname, join } from "node:path";
import { CHECKOUT, run, snapshot, TestProject, tempFolder } from "../support/project.ts";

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

// Each of these waits on a package manager for much of its time, so they run side by side.
const installing = test.concurrent;
// Long enough to download everything into an empty cache.
const INSTALL_TIMEOUT_MS = 400_000;

installing(
  "from a tarball with bun: a project's clone works, and so do its Dockerfile's steps",
  async () => {
    await bun(host("bun-tarball"), "add", TARBALL);
    await mindoff(at("bun-tarball"), "init", "../my shop");
    await addOrders(at("my shop"));
    await mindoff(at("my shop"), "resource", "orders/Invoice", "total:decimal");
    await mindoff(at("my shop"), "makemigrations");
    await git(at("my shop"), "add", ".");
    await git(at("my shop"), "commit", "--message", "Add orders");
    for (const name of ["clone", "image"]) await git(folder.path, "clone", "my shop", name);
    for (const name of ["my shop", "bun-tarball"]) renameSync(at(name), at(`${name} is gone`));

    await bun(at("clone"), "install", "--frozen-lockfile");
    const clone = new TestProject(at("clone"), { [Symbol.dispose]() {} });
    await bun(clone.root, "x", "--no-install", "plop", "api", "orders/ping");
    expect((await clone.test()).passed).toBeGreaterThan(10);
    await bun(clone.root, "run", "typecheck");
    await bun(clone.root, "run", "lint");

    await using image = new TestProject(at("image"), { [Symbol.dispose]() {} });
    const step = (pattern) => pattern.exec(image.read("Dockerfile"))[1];
    const PATH = `${dirname(process.execPath)}:${process.env.PATH}`;
    await succeed(["sh", "-c", step(/^RUN (bun install.*)/m)], image.root, { PATH });
    const [, bin] = JSON.parse(step(/^ENTRYPOINT (.*)/m));
    await bun(image.root, bin, "migrate");
    await using server = await image.serve(JSON.parse(step(/^CMD (.*)/m)));
    await succeed(JSON.parse(step(/^ +CMD (.*)/m)), image.root, { PATH, PORT: new URL(server.url).port });
    const response = await fetch(`${server.url}/v1/orders/create_order/`, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: '{"customer_id":"c1","qty":2}',
    });
    expect(await response.json()).toMatchObject({ status: "ok", data: { qty: 2 } });
    expect(await server.stop()).toBe(0);
  },
  INSTALL_TIMEOUT_MS,
);

installing(
  "from a git URL with bun: a project works, and upgrades to another mindoff",
  async () => {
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
  },
  INSTALL_TIMEOUT_MS,
);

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
  return (cwd, program, ...words) => succeed([at("bin", program), ...words], cwd, { PATH: at("bin") });
}

installing.skipIf(!Bun.which("npm"))(
  "from a tarball and from a git URL with npm, on a machine with only Node: a project works",
  async () => {
    const onNode = withOnlyNode();
    const npx = (cwd, ...words) => onNode(cwd, "npx", "--no-install", ...words);
    const tool = host("npm", { allowScripts: { bun: true } });
    await onNode(tool, ...NPM_INSTALL, TARBALL, `bun@${Bun.version}`);
    await npx(tool, "mindoff", "init", "../npm-tarball", "--no-install");
    await succeed([...NPM_INSTALL, `mindoff@${GIT_URL}`], tool);
    expect(readFileSync(join(tool, "package-lock.json"), "utf8")).toContain(`"resolved": "${GIT_URL}#`);
    await npx(tool, "mindoff", "init", "../npm-git", "--no-install");

    // The two are the same to the byte, mindoff's own tarball included, so one trial stands for both.
    const withoutName = (name) => JSON.stringify(snapshot(at(name))).replace(/npm[-_](?:git|tarball)/g, "");
    expect(withoutName("npm-git")).toBe(withoutName("npm-tarball"));

    // npm unpacks slowly, so it starts from the packages that it has already.
    const project = at("npm-git");
    rmSync(join(tool, "node_modules", "mindoff"), { recursive: true });
    renameSync(join(tool, "node_modules"), join(project, "node_modules"));
    await onNode(project, ...NPM_INSTALL);
    await npx(project, "mindoff", "app", "orders");
    await npx(project, "plop", "api", "orders/ping");
    expect(await onNode(project, "npm", "test")).toContain("orders__ping > answers a valid request");
  },
  INSTALL_TIMEOUT_MS,
);
