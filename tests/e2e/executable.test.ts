import { afterAll, describe, expect, test } from "bun:test";
import { linkSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { clientOf, HAS_BACKEND } from "../runtime/queue/support.ts";
import { newPostgresUrl } from "../support/databases.ts";
import { LISTENING, launch } from "../support/launch.ts";
import { CHECKOUT, run, tempFolder } from "../support/project.ts";
import { startRedis, until } from "../support/servers.ts";
import { startSmtp } from "../support/smtp.ts";
import { BUILD_SECRET, createShippedProject } from "./executable-project.ts";

const [project, smtp, folder] = [await createShippedProject(), await startSmtp(), tempFolder()];
const built = await project.mindoff("mindoff:build", { env: { FROM_SHELL: BUILD_SECRET, NODE_ENV: "test" } });
if (built.code !== 0) throw new Error(built.output);
const PROGRAM = join(folder.path, "server");
renameSync(project.path("dist/server"), PROGRAM);
const leftInDist = readdirSync(project.path("dist"));

// Nothing of the project is where it was built, except while a test asks for it.
const AWAY = `${project.root} is gone`;
renameSync(project.root, AWAY);
async function withSource(work) {
  renameSync(AWAY, project.root);
  return work().finally(() => renameSync(project.root, AWAY));
}

afterAll(async () => {
  await Promise.all([project.close(), smtp.close()]);
  folder[Symbol.dispose]();
});

/** A folder that holds only the executable, on a machine with no other programs. */
function deploy(variables = {}) {
  const cwd = join(folder.path, crypto.randomUUID());
  const program = join(cwd, "server");
  mkdirSync(cwd);
  linkSync(PROGRAM, program);
  const env = { PATH: "", PORT: "0", MAIL_URL: smtp.url, PUBLIC_URL: "https://shop.test", ...variables };
  const attempt = (line, own = {}) => run([program, ...line.split(" ")], { cwd, env: { ...env, ...own } });
  async function succeed(line, own) {
    const { code, stdout, output } = await attempt(line, own);
    if (code !== 0) throw new Error(`${line} exited with ${code}:\n${output}`);
    return stdout;
  }
  const start = (words, ready = LISTENING) => launch([program, ...words], ready, { cwd, env });
  return { cwd, program, env, attempt, succeed, start };
}

test("it holds no secret, no path of the machine that built it, and no tool", () => {
  // The source map names linked packages by relative paths, and "../../srv/mindoff" ends like an absolute one.
  const bytes = readFileSync(PROGRAM, "latin1").replaceAll(`..${CHECKOUT}/`, "../");
  const unwanted = [BUILD_SECRET, project.root, CHECKOUT].concat(
    ["@biomejs", "plop", "node-plop", "ink", "oxc-parser"].map((name) => `node_modules/${name}/`),
  );
  expect(unwanted.filter((text) => bytes.includes(text))).toEqual([]);
  expect(bytes.includes("node_modules/elysia/")).toBe(true);
  expect(leftInDist).toEqual([]);
  expect(built.stderr).toMatch(/^Warning: apps\/shop\/apis\/probe\.ts:\d+ uses import\.meta\.dir\.[^\n]*\n$/);
});

describe("a server", async () => {
  const site = deploy({ MINDOFF_DEV: "1" });
  writeFileSync(join(site.cwd, ".env"), "PLACE=any\n");
  writeFileSync(join(site.cwd, ".env.production"), "PLACE=production\n");
  writeFileSync(join(site.cwd, ".env.development"), "API_KEY=development\n");
  const refused = await site.attempt("start");
  const repairing = await site.attempt("shell -e await(em.execute('select(7)'))");
  const migrated = await site.succeed("migrate");
  await site.succeed("seed Emma");
  const server = await site.start([]);
  afterAll(() => server.stop());
  const get = (path) => fetch(server.found + path);
  const probe = (name) => get(`/v1/shop/probe/?for=${name}`);
  const dataOf = async (name) => (await (await probe(name)).json()).data;

  test("is in production, with the variables of the place where it runs", async () => {
    expect(refused.code).toBe(1);
    expect(refused.stderr).toContain("_initial");
    expect(repairing).toMatchObject({ code: 0, stderr: expect.stringMatching(/^Warning: .*_initial/s) });
    expect(migrated).toContain("The script ran.");
    expect(
      JSON.parse(
        server
          .output()
          .split("\n")
          .find((line) => line.includes("Listening")),
      ),
    ).toMatchObject({
      mode: "production",
    });
    expect(await dataOf("process")).toEqual({
      name: "Logger",
      order: ["preload", "first", "settings"],
      mode: ["production", "production"],
      key: null,
      shell: null,
      place: "production",
    });
  });

  test("serves server.ts, with the project's codes, pages and version", async () => {
    expect(await (await get("/own?word=mine")).text()).toBe("mine");
    expect((await probe("code")).status).toBe(409);
    expect(await (await probe("page")).text()).toBe("Ann, thanks. Yours, the shop");
    expect((await (await get("/mindoff/openapi.json")).json()).info).toMatchObject({
      title: "shop",
      version: "3.1.4",
    });
  });

  test("serves the files of the admin site and the docs page", async () => {
    expect(await (await get("/mindoff/admin/")).text()).toContain('type="password"');
    for (const [path, source] of [
      ["admin/admin.css", "runtime/kits/admin/assets/admin.css"],
      ["docs/docs.js", "runtime/kits/openapi/page/docs.js"],
      ["docs/swagger-ui.js", "node_modules/swagger-ui-dist/swagger-ui-bundle.js"],
    ]) {
      const response = await get(`/mindoff/${path}`);
      expect(response.headers.get("content-type")).toMatch(/^text\/(?:css|javascript)/);
      expect((await response.text()) === readFileSync(join(CHECKOUT, source), "utf8")).toBe(true);
    }
  });

  test("sends the project's mail, and mindoff's own", async () => {
    await probe("mail");
    await run([site.program, "createuser", "bob", "--email", "bob@example.com", "--password-stdin"], {
      ...site,
      stdin: "a long enough password",
    });
    await clientOf(server.found).send("POST", "/v1/auth/password/forgot/", {
      body: '{"email":"bob@example.com"}',
      headers: { "content-type": "application/json" },
    });
    await until(() => smtp.received.length === 2, "both mails");
    const textFor = (address) => smtp.received.find(({ recipients }) => recipients[0] === address).text;
    expect(textFor("ann@example.com")).toContain("A receipt for Ann");
    expect(textFor("bob@example.com")).toContain("https://shop.test/");
  });

  test("names source files in a stack, and refuses to read a row that is not loaded", async () => {
    for (const name of ["fault", "unloaded", "unloaded_at_top"]) expect((await probe(name)).status).toBe(500);
    await until(() => server.output().split("which is not loaded").length > 2, "the log");
    expect(server.output()).toMatch(/On purpose.*[( ]apps\/shop\/apis\/probe\.ts:19:/);
    expect(await dataOf("rename")).toBe("saved");
  });

  test("reads other files from the working folder", async () => {
    mkdirSync(join(site.cwd, "apps/shop"), { recursive: true });
    writeFileSync(join(site.cwd, "apps/shop/prices.txt"), "9.99");
    expect(await dataOf("beside")).toBe("9.99");
  });

  test("is asked for its health, past any proxy", async () => {
    const env = {
      PORT: new URL(server.found).port,
      HOST: "0.0.0.0",
      HTTP_PROXY: smtp.url.replace("smtp", "http"),
    };
    expect(JSON.parse(await site.succeed("health", env)).data.database).toEqual({ status: "ok" });
    expect(await server.stop()).toBe(0);
    const { code, stderr } = await site.attempt("health", env);
    expect([code, stderr]).toEqual([1, expect.stringContaining("does not answer")]);
  });

  test("shares its database with the project's source", async () => {
    const env = { ...site.env, PATH: process.env.PATH, DATABASE_URL: `sqlite:${site.cwd}/data/db.sqlite` };
    const { stdout } = await withSource(() => project.mindoff("migrate --status --json", { env }));
    expect(JSON.parse(stdout)).toMatchObject({ pending: [], edited: [], unknown: [], changes: [] });
    expect(JSON.parse(stdout).applied).toHaveLength(2);
  });
});

const source = deploy();
await source.succeed("migrate");
await source.succeed("seed Persuasion");
const DUMP = join(source.cwd, "all.dump");
await source.succeed(`dumpdata ${DUMP}`);

for (const backend of ["table", "postgresql", "redis"]) {
  test.skipIf(!HAS_BACKEND[backend])(`it loads a dump, and a worker runs jobs, on ${backend}`, async () => {
    const redis = backend === "redis" ? await startRedis() : undefined;
    const site = deploy({
      DATABASE_URL: backend === "table" ? undefined : await newPostgresUrl(),
      REDIS_URL: redis?.url,
    });
    await site.succeed("migrate");
    await site.succeed(`loaddata ${DUMP}`);
    const token = (await site.succeed("createuser ada --staff --token")).trim().split("\n").at(-1);
    await using server = await site.start(["--no-worker"]);
    await using worker = await site.start(["worker"], /Waiting for jobs.*\n/);
    expect(worker.found).toContain(`"backend":"${backend}"`);

    const client = clientOf(server.found, token);
    expect((await client.run("later")).data).toEqual({ pid: worker.child.pid });
    expect((await client.send("GET", "/v1/shop/books/")).text).toContain("Persuasion");
    if (backend === "postgresql") expect(await site.succeed("dumpdata again.dump")).toContain("again.dump");
    expect(await Promise.all([server.stop(), worker.stop()])).toEqual([0, 0]);
    await redis?.close();
  });
}

test("it lists its commands, runs the project's own, and refuses those that need the source", async () => {
  expect(await source.succeed("--help")).toMatch(/\n {2}migrate .*\n {2}seed\n/s);
  expect(await source.succeed("build")).toBe("Built by hand.\n");
  await source.succeed("export shop/Author --fields name --output authors.xlsx");
  await source.succeed("import shop/Author authors.xlsx");
  expect(await source.succeed("shell -e await(em.count(AuthorModel))")).toBe("2\n");
  expect(await source.succeed("check")).toContain("No problems found");
  const [generator, typo] = [await source.attempt("makemigrations"), await source.attempt("sead")];
  expect([generator.code, typo.code]).toEqual([2, 2]);
  expect(generator.stderr).toContain("needs the project's source");
  expect(typo.stderr).toContain("seed");
});

const AS_FIRST_PROCESS = [Bun.which("unshare") ?? "false", "--map-root-user", "--pid", "--kill-child"];

if ((await run([...AS_FIRST_PROCESS, "true"])).code === 0) {
  test.each([
    ["build 600000", /Built by hand/, 143],
    ["start", LISTENING, 0],
  ])("as a container's first process, %s ends on SIGTERM", async (line, ready, code) => {
    const { child } = await launch([...AS_FIRST_PROCESS, source.program, ...line.split(" ")], ready, source);
    process.kill(Number(readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, "utf8")), "SIGTERM");
    expect(await child.exited).toBe(code);
  });
}

test("a build yields to the project's own, refuses what it cannot hold, and replaces only a program", () =>
  withSource(async () => {
    expect((await project.mindoff("build --help")).stdout).toContain("The project's own");
    expect((await project.mindoff("mindoff:build --out server.ts")).stderr).toContain("is not an executable");

    expect((await project.mindoff("mindoff:build --out new/")).stderr).toContain("is not a file");

    project.write("dist/server", "\x7fELF, the last build");
    project.write("node_modules/sketch/package.json", '{ "gypfile": true }');
    project.write("node_modules/sketch/index.js", "");
    project.write(
      "commands/frames.ts",
      'import "sketch";\nawait import("mindoff/polars");\nawait import(Bun.argv[3]);',
    );
    const { code, stderr } = await project.mindoff("mindoff:build");
    expect(code).toBe(1);
    expect(stderr).toContain("commands/frames.ts:3 imports by a name that the build cannot see");
    expect(stderr).toContain("nodejs-polars needs native code");
    expect(stderr).toContain("sketch needs native code");
    expect(readdirSync(project.path("dist"))).toEqual(["server"]);
    expect(project.read("dist/server")).toEndWith("the last build");
  }));
