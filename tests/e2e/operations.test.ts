import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { readResponse } from "../support/api.ts";
import { createProject } from "../support/project.ts";
import { freePort, hasPostgres, hasRedis, startPostgres, startRedis, until } from "../support/servers.ts";

const SLOW_API = `import { allowAny, defineApi } from "mindoff";

export default defineApi({
  permissions: [allowAny],
  async run() {
    console.log("slow call began");
    await Bun.sleep(700);
    return { finished: true };
  },
});
`;

let project;
beforeAll(async () => {
  project = await createProject("app shop", "api shop/ping", "api shop/slow");
  project.write("apps/shop/apis/slow.ts", SLOW_API);
});
afterAll(() => project.close());

const get = async (server, path, token) =>
  readResponse(
    await fetch(server.url + path, { headers: token ? { authorization: `Bearer ${token}` } : {} }),
  );

async function migrated(env) {
  expect((await project.mindoff("migrate", { env })).code).toBe(0);
  return env;
}

const newToken = async (env, name) =>
  (await project.mindoff(`createuser ${name} --token`, { env })).stdout.trim().split("\n").at(-1);

describe("one server on SQLite", () => {
  beforeAll(() => migrated());

  test("logs JSON, hides the docs, and on SIGTERM finishes its requests", async () => {
    await using server = await project.serve("start", { env: { NODE_ENV: "development" } });
    expect((await get(server, "/mindoff/health/")).data.database).toEqual({ status: "ok" });
    expect((await get(server, "/mindoff/openapi.json")).status).toBe(404);

    const slow = get(server, "/v1/shop/slow/");
    await until(() => server.output().includes("slow call began"));
    expect(await server.stop()).toBe(0);
    const { data, headers } = await slow;
    expect(data).toEqual({ finished: true });

    const logged = await until(() =>
      server
        .output()
        .split("\n")
        .find((line) => line.includes("shop__slow")),
    );
    expect(JSON.parse(logged)).toMatchObject({ status: 200, request_id: headers.get("x-request-id") });
  });

  test("a busy port is refused, and named", async () => {
    await using first = await project.serve("start");
    const { port } = new URL(first.url);
    const { code, stderr } = await project.mindoff("start", { env: { PORT: port } });
    expect([code, stderr]).toEqual([
      1,
      `Port ${port} on 127.0.0.1 is in use. Stop what listens there, or set another PORT.\n`,
    ]);
  });

  test("an unreachable database is named, without its password", async () => {
    const host = `127.0.0.1:${freePort()}`;
    const { code, output } = await project.mindoff("start", {
      env: { DATABASE_URL: `postgres://u:hunter2@${host}/shop` },
    });
    expect([code, output]).toEqual([1, expect.stringContaining(`Cannot reach the database ${host}/shop`)]);
    expect(output).not.toContain("hunter2");
  });
});

async function passedOf200(servers, token) {
  const calls = Array.from({ length: 200 }, (_, index) => get(servers[index % 2], "/v1/shop/ping/", token));
  const statuses = (await Promise.all(calls)).map(({ status }) => status);
  expect(new Set(statuses)).toEqual(new Set([200, 429]));
  return statuses.filter((status) => status === 200).length;
}

describe.skipIf(!hasPostgres || !hasRedis)("two servers", () => {
  let postgres;
  beforeAll(async () => {
    postgres = await startPostgres();
  });
  afterAll(() => postgres.close());

  const startTwo = (env) => Promise.all([1, 2].map(() => project.serve("start --no-worker", { env })));

  test("on PostgreSQL they share limits and tokens, and outlive its restart", async () => {
    const env = await migrated({ DATABASE_URL: await postgres.createDatabase() });
    const token = await newToken(env, "ada");
    const [first, second] = await startTwo(env);
    expect(await passedOf200([first, second])).toBe(30);

    await postgres.stop();
    expect(await get(first, "/v1/auth/me/", token)).toMatchObject({
      status: 503,
      code: "SERVICE_UNAVAILABLE",
    });
    expect(await get(second, "/mindoff/health/")).toMatchObject({
      status: 503,
      data: { database: { status: "down" } },
    });
    await postgres.start();
    for (const server of [first, second])
      await until(async () => (await get(server, "/v1/auth/me/", token)).status === 200);

    await fetch(`${first.url}/v1/auth/logout/`, {
      method: "POST",
      headers: { authorization: `Bearer ${token}` },
    });
    expect((await get(second, "/v1/auth/me/", token)).status).toBe(401);
    expect(await Promise.all([first.stop(), second.stop()])).toEqual([0, 0]);
  });

  test("on Redis they share limits, count locally while it is down, and share again", async () => {
    const redis = await startRedis();
    try {
      const env = await migrated({ DATABASE_URL: await postgres.createDatabase(), REDIS_URL: redis.url });
      const [ada, bob] = await Promise.all([newToken(env, "ada"), newToken(env, "bob")]);
      const servers = await startTwo(env);
      expect(await passedOf200(servers)).toBe(30);

      await redis.stop();
      expect(await passedOf200(servers, ada)).toBe(60);
      await redis.start();
      for (const server of servers) {
        await until(
          async () => (await get(server, "/v1/shop/ping/")) && server.output().includes("store is back"),
        );
        expect(server.output().match(/rate limit store is down/g)).toHaveLength(1);
      }
      expect(await passedOf200(servers, bob)).toBe(30);
      expect(await Promise.all(servers.map((server) => server.stop()))).toEqual([0, 0]);
    } finally {
      await redis.close();
    }
  });
});
