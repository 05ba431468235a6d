import { SQL } from "bun";
import { createProject } from "../../tests/support/project.ts";
import { startPostgres, startRedis, until } from "../../tests/support/servers.ts";
import { median } from "../support/compare.ts";
import { MixedLoad } from "./mixed-load.ts";

const SECONDS = Number(process.env["SOAK_SECONDS"] ?? 180);
const CALLERS = 8;
const ALLOWED_GROWTH = 1.15;

const STAMP_API = `import { type } from "arktype";
import { defineApi } from "mindoff";
import { NoteModel } from "../models/note.ts";

export default defineApi({
  method: "post",
  mode: "queue",
  rateLimit: "1000000/m",
  queueLimits: { streams: null },
  payload: type({ id: "string" }),
  run: ({ em, payload }) => em.nativeUpdate(NoteModel, payload.id, { stamped: true }),
});
`;

await using project = await createProject(
  "app desk",
  "resource desk/Note text:string stamped:boolean:default=false owner:fk=auth/User --owner owner",
  "api desk/stamp --queue",
);
project.write("apps/desk/apis/stamp.ts", STAMP_API);
project.replace("apps/desk/resources/notes.ts", "permissions:", 'rateLimit: "1000000/m",\n  permissions:');
project.replace("config/settings.ts", "apps:", "logging: { requests: false },\n  apps:");
await project.mindoff("makemigrations");

async function megabytesOf(pid: number): Promise<number> {
  return Number(await Bun.$`ps -o rss= -p ${pid}`.text()) / 1024;
}

async function soak(title: string, env: { DATABASE_URL: string; REDIS_URL?: string }): Promise<void> {
  await project.mindoff("migrate", { env });
  const created = await project.mindoff("createuser soak --token", { env });
  await using server = await project.serve("start", { env });
  const load = new MixedLoad(server.url, created.stdout.trim().split("\n").at(-1) ?? "");

  const signal = AbortSignal.timeout(SECONDS * 1000);
  const memory: number[] = [];
  const sample = async () => {
    memory.push(await megabytesOf(server.child.pid));
    await Bun.sleep(1000);
  };
  const loops = [sample, ...Array.from({ length: CALLERS }, () => () => load.round())];
  await Promise.all(
    loops.map(async (step) => {
      while (!signal.aborted) await step();
    }),
  );

  await using sql = new SQL(env.DATABASE_URL);
  const isAllStored = async () => load.matches(await sql`select id, text, stamped from tbl_desk_note`);
  await until(isAllStored, "every acknowledged write to be in the database");

  // The first third is warm-up: the heap and the caches are still filling.
  const third = Math.floor(memory.length / 3);
  const [middle, last] = [median(memory.slice(third, 2 * third)), median(memory.slice(2 * third))];
  const verdict = last / middle <= ALLOWED_GROWTH ? "flat" : "GROWING";
  console.log(`\n${SECONDS} s of mixed load on ${title}`);
  console.log(`  ${load.requests} requests, ${load.writes} acknowledged writes, none lost`);
  console.log(
    `  memory ${middle.toFixed(0)} MB in the middle third, ${last.toFixed(0)} MB in the last: ${verdict}`,
  );
}

await soak("SQLite", { DATABASE_URL: `sqlite:${project.path("soak.sqlite")}` });
const [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
try {
  await soak("PostgreSQL and Redis", { DATABASE_URL: postgres.url, REDIS_URL: redis.url });
} finally {
  await Promise.all([postgres.close(), redis.close()]);
}
