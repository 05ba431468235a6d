import { createProject } from "../../tests/support/project.ts";
import { closeAllServers, startPostgres, startRedis, until } from "../../tests/support/servers.ts";
import { timed } from "../support/compare.ts";

type Env = Record<string, string>;

const BEGAN = "The job began.";

// Real processes in a generated project, at the default settings.
const project = await createProject("app shop", "api shop/job --queue");
project.replace(
  "apps/shop/apis/job.ts",
  /await progress\(.*/,
  `console.log("${BEGAN}"); await Bun.sleep(1e6);`,
);

async function migrateAndServe(env: Env) {
  const { code, output } = await project.mindoff("migrate", { env });
  if (code !== 0) throw new Error(output);
  return project.serve("start", { env });
}

async function call({ url }: { url: string }, expectedStatus: number): Promise<void> {
  const response = await fetch(`${url}/v1/shop/job/`, { method: "POST" });
  if (response.status !== expectedStatus)
    throw new Error(`Expected ${expectedStatus}: ${await response.text()}`);
}

function report(what: string, ms: number): void {
  console.log(`  ${what.padEnd(34)}${(ms / 1000).toFixed(3).padStart(10)} s`);
}

/** The kill comes as the job begins, so its whole lease is still to run out. */
async function recoverFromKill(backend: string, env: Env): Promise<void> {
  const first = await migrateAndServe(env);
  await call(first, 202);
  await until(() => first.output().includes(BEGAN));
  await first.stop("SIGKILL");
  const { figure, answer: second } = await timed(async () => {
    const server = await project.serve("start", { env });
    await until(() => server.output().includes(BEGAN));
    return server;
  });
  await second.stop("SIGKILL");
  report(backend, figure);
}

/** The API's rate limit is counted on the same Redis first, so its timeout is part of the figure. */
async function refuseWithoutRedis(databaseUrl: string): Promise<void> {
  const redis = await startRedis();
  const server = await migrateAndServe({ DATABASE_URL: databaseUrl, REDIS_URL: redis.url });
  await call(server, 202);
  const admin = new Bun.RedisClient(redis.url);
  await admin.send("client", ["pause", "60000", "all"]);
  admin.close();
  report("Redis is connected, but silent", (await timed(() => call(server, 503))).figure);
  await redis.stop();
  report("Redis is killed", (await timed(() => call(server, 503))).figure);
  await server.stop("SIGKILL");
}

try {
  const [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
  const backends: Record<string, Env> = {
    SQLite: {},
    PostgreSQL: { DATABASE_URL: await postgres.createDatabase() },
    "PostgreSQL + Redis": { DATABASE_URL: await postgres.createDatabase(), REDIS_URL: redis.url },
  };
  console.log("\nFrom kill -9 of a server until its job runs again in the next");
  await Promise.all(Object.entries(backends).map(([backend, env]) => recoverFromKill(backend, env)));
  console.log("\nUntil the caller of a queued API gets its 503");
  await refuseWithoutRedis(await postgres.createDatabase());
} finally {
  await Promise.all([project.close(), closeAllServers()]);
}
