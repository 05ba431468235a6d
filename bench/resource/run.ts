import { join } from "node:path";
import { SQL } from "bun";
import { startPostgres } from "../../tests/support/servers.ts";
import { type Contender, compare } from "../support/compare.ts";
import { type RunningServer, requestsPerSecond, send, startServer, type Traffic } from "../support/load.ts";
import { installPeers, PEERS } from "../support/peers.ts";
import { createBlog, START, seed } from "./blog.ts";
import { CREATED_TITLE, worksOf } from "./works.ts";

const only = new RegExp(process.env["BENCH_ONLY"] ?? "", "i");
const peer = (name: string) => [process.execPath, join(PEERS, "resource", `${name}.ts`)];

function commandsFor(dialect: string): Record<string, string[]> {
  const django = ["gunicorn", "--workers=2", "--log-level=error", `--chdir=${join(PEERS, "resource")}`];
  return {
    mindoff: START,
    "Elysia + Drizzle": peer(`drizzle-${dialect}`),
    "Elysia + prepared SQL": peer(`prepared-${dialect}`),
    ...(Bun.which("gunicorn") && { "Django REST framework": [...django, "rest_framework_blog"] }),
  };
}

// Each server makes its own ids and times, and spells its cursors in its own way.
function comparable(work: string, text: string): unknown {
  const own = ["next_cursor", "updated_at", ...(work === "create" ? ["id", "created_at"] : [])];
  return JSON.parse(text, (key, value) => (own.includes(key) ? typeof value : value));
}

function contender(
  name: string,
  server: RunningServer,
  work: string,
  requests: Traffic[],
  tidy: () => unknown,
) {
  const [first] = requests as [Traffic];
  const stranger = {
    ...first,
    headers: { ...first.headers, authorization: `Bearer moff_${"x".repeat(43)}` },
  };
  let isWarm = false;
  return {
    name,
    async run() {
      const response = await send(server.url, first);
      const answer = {
        status: response.status,
        body: comparable(work, await response.text()),
        stranger: (await send(server.url, stranger)).status,
      };
      if (!isWarm) await requestsPerSecond(server.url, requests, 2);
      isWarm = true;
      const figure = await requestsPerSecond(server.url, requests, 2);
      await tidy();
      return { figure, answer };
    },
  } satisfies Contender;
}

async function measure(title: string, url: string): Promise<void> {
  const works = Object.entries(worksOf(await seed(project, url)));
  await using database = new SQL(url);
  if (title === "SQLite") await database`pragma busy_timeout = 10000`;
  await using running = new AsyncDisposableStack();
  const servers = new Map<string, RunningServer>();
  for (const [name, command] of Object.entries(commandsFor(title.toLowerCase()))) {
    const env = { DATABASE_URL: url, PYTHONDONTWRITEBYTECODE: "1" };
    servers.set(name, running.use(await startServer(command, env, project.root)));
  }
  async function tidy() {
    // Requests that wrk left behind are still being answered.
    await Bun.sleep(200);
    await database`delete from tbl_blog_post where title = ${CREATED_TITLE}`;
    await database`update tbl_blog_post set title = 'A post' where title like 'Edited%'`;
    if (title === "PostgreSQL") await database`vacuum analyze`;
  }
  await tidy();

  for (const [work, requests] of works.filter(([work]) => only.test(`${title} ${work}`))) {
    await compare({
      title: `${title}: ${work}`,
      unit: "requests/s",
      higherIsBetter: true,
      contenders: [...servers].map(([name, server]) => contender(name, server, work, requests, tidy)),
    });
  }
}

await installPeers();
await using project = await createBlog();
await measure("SQLite", `sqlite://${project.path("data/db.sqlite")}`);
const postgres = await startPostgres({ isDurable: true });
await measure("PostgreSQL", postgres.url).finally(postgres.close);
