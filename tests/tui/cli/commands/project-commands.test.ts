import { afterAll, beforeAll, expect, test } from "bun:test";
import { readResponse } from "../../../support/api.ts";
import { BIN, createProject } from "../../../support/project.ts";
import { freePort, until } from "../../../support/servers.ts";
import { openTerminal } from "../../../support/terminal.ts";

const COUNT_COMMAND = `import { defineCommand, UserModel } from "mindoff";

export default defineCommand({
  description: "Count the users.",
  options: { plus: { type: "number", default: 0 }, fail: { type: "boolean" } },
  async run({ em, args, options }) {
    console.log(args.join("+"), (await em.count(UserModel, { username: "nobody" })) + options.plus);
    return options.fail ? 3 : 0;
  },
});
`;

let project;
beforeAll(async () => {
  project = await createProject("app shop", "api shop/ping", "api-version shop/ping");
  await project.mindoff("migrate");
});
afterAll(() => project.close());

test("routes lists every version, from any folder", async () => {
  const { stdout } = await project.mindoff("routes --json", { cwd: project.path("apps/shop") });
  expect(JSON.parse(stdout).filter(({ built_in }) => !built_in)).toMatchObject([
    { name: "shop__ping", version: 1, method: "GET", url: "/v1/shop/ping/" },
    { name: "shop__ping", version: 2, method: "GET", url: "/v2/shop/ping/" },
  ]);
  expect((await project.mindoff("routes")).stdout).toMatch(/^POST +\/v1\/auth\/login\/ +auth__login$/m);
});

test("check passes a sound project, and reports a broken one's mistakes together", async () => {
  expect(await project.mindoff("check")).toMatchObject({
    code: 0,
    stdout: "No problems found in 1 app, 2 routes, 0 models.\n",
  });

  await using broken = project.copy();
  broken.replace("apps/shop/apis/ping.ts", "defineApi({", 'defineApi({ rateLimit: "fast",');
  broken.write("config/responses.csv", "code,title,description,http_status\nA,a,a,999\n");
  const { code, stderr } = await broken.mindoff("check");
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/2 problems[\s\S]*line 2: A[\s\S]*shop__ping v1: rateLimit/),
  ]);

  broken.write("apps/shop/apis/ping.ts", "\nexport default {;");
  expect((await broken.mindoff("check")).stderr).toStartWith(
    "The project does not load:\n  apps/shop/apis/ping.ts:2: ",
  );

  broken.write(
    "apps/shop/apis/ping.ts",
    'import a from "./a.json"; import b from "./b.json"; export default [a, b];',
  );
  broken.write("apps/shop/apis/a.json", "[1]");
  broken.write("apps/shop/apis/b.json", "[1,");
  expect((await broken.mindoff("check")).stderr).toBe(
    "The project does not load:\n  apps/shop/apis/b.json: JSON Parse error: Unexpected EOF\n",
  );
});

test("check names a misspelt response code with its place and the nearest one, but not in a test", async () => {
  await using typo = project.copy();
  const code = (name) =>
    `import { respond } from "mindoff";\n\nexport const reply = () => respond.json("${name}");`;
  typo.write("config/responses.csv", "code,title,description,http_status\nSOLD_OUT,a,a,409\n");
  typo.write("apps/shop/own.ts", code("SOLD_OUT"));
  typo.write("apps/shop/typo.ts", code("SUCESS"));
  typo.write("apps/shop/tests/wrong.test.ts", code("NOPE"));
  expect(await typo.mindoff("check")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^1 problem.*\n.*apps\/shop\/typo.ts:3 .*SUCESS\. Did you mean "?SUCCESS/),
  });
});

test("a file in commands/ is a command, with options, help and an exit code", async () => {
  project.write("commands/count.ts", COUNT_COMMAND);
  expect(await project.mindoff("count a b --plus 2")).toMatchObject({ code: 0, stdout: "a+b 2\n" });
  expect((await project.mindoff("count --fail")).code).toBe(3);
  expect((await project.mindoff("count --plus many")).stderr).toContain('--plus takes a number, not "many"');
  expect((await project.mindoff("count --help")).stdout).toMatch(/Count the users[\s\S]*--plus/);
});

test("createuser and changepassword, piped and typed", async () => {
  const created = await project.mindoff("createuser ada --staff --password-stdin --token", {
    stdin: "\uFEFFfirst secret\r\n",
  });
  const token = created.stdout.trim().split("\n").at(-1);
  expect(
    (await project.mindoff("createuser ada --password-stdin", { stdin: "other secret" })).stderr,
  ).toContain("exists");
  expect((await project.mindoff("createuser bob")).stderr).toContain("--password-stdin");
  expect((await project.mindoff("createuser bob --password-stdin", { stdin: "short" })).stderr).toContain(
    "at least 8",
  );

  await using server = await project.serve("start");
  const me = async () =>
    readResponse(await fetch(`${server.url}/v1/auth/me/`, { headers: { authorization: `Bearer ${token}` } }));
  const login = async (password) =>
    (
      await fetch(`${server.url}/v1/auth/login/`, {
        method: "POST",
        body: new URLSearchParams({ username: "ada", password }),
      })
    ).status;
  expect([(await me()).data.is_staff, await login("first secret")]).toEqual([true, 200]);

  await using terminal = openTerminal([process.execPath, BIN, "changepassword", "ada"], {
    cwd: project.root,
  });
  await terminal.waitFor("Password:");
  terminal.type("second secret").press("enter");
  await terminal.waitFor("Password again:");
  terminal.type("second secret").press("enter");
  expect(await terminal.exited).toBe(0);
  expect(terminal.screen()).not.toContain("second secret");
  expect([(await me()).status, await login("first secret"), await login("second secret")]).toEqual([
    401, 401, 200,
  ]);
});

test("dev reloads on a new API, responses.csv and .env, outlives a syntax error, and leaves no server", async () => {
  await using edited = project.copy();
  await using server = await edited.serve("dev", { env: { PORT: `${freePort()}` } });
  const get = async (path) => readResponse(await fetch(server.url + path));
  const sees = (path, check) =>
    until(async () => check(await get(path)), `a reload of ${path}:\n${server.output()}`);

  await edited.generate("api shop/pong");
  await sees("/v1/shop/pong/", ({ status }) => status === 200);

  edited.write("config/responses.csv", "code,title,description,http_status\nSUCCESS,Splendid,Done.,200\n");
  await sees("/v1/shop/pong/", ({ body }) => body.message.title === "Splendid");

  edited.write("apps/shop/apis/pong.ts", "export default {;");
  await until(() => server.output().includes("It starts again when you save"));
  edited.write(".env", "GREETING=one\n");
  edited.write(
    "apps/shop/apis/pong.ts",
    'import { allowAny, defineApi } from "mindoff";\nexport default defineApi({ permissions: [allowAny], run: () => process.env.GREETING });',
  );
  await sees("/v1/shop/pong/", ({ data }) => data === "one");
  edited.write(".env", "GREETING=two\n");
  await sees("/v1/shop/pong/", ({ data }) => data === "two");

  await server.stop("SIGKILL");
  await until(
    () =>
      fetch(server.url).then(
        () => false,
        () => true,
      ),
    "the server to follow its supervisor",
  );
});
