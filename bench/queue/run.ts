import { Client } from "pg";
import { QUEUE_DEFAULTS } from "../../runtime/kits/queue/settings.ts";
import { startPostgres, startRedis } from "../../tests/support/servers.ts";
import { type Contender, compare } from "../support/compare.ts";
import { type JobSystem, openBullMq, openMindoff, type Setup } from "./contenders.ts";

const JOBS = Number(process.env["BENCH_JOBS"] ?? 3000);
const CALLERS = 32;
const BARE = "BullMQ, one insert a job";

interface Load {
  concurrency: number;
  /** The jobs are queued first, and only the worker is timed. */
  isBacklog: boolean;
}

const [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);

async function addAll(system: JobSystem): Promise<void> {
  let added = 0;
  async function caller(): Promise<void> {
    while (added < JOBS) await system.add(++added);
  }
  await Promise.all(Array.from({ length: CALLERS }, caller));
}

/** Times the jobs up to the moment when the last result is in PostgreSQL. */
async function measure(open: (setup: Setup) => Promise<JobSystem>, { concurrency, isBacklog }: Load) {
  const databaseUrl = await postgres.createDatabase();
  const allRan = Promise.withResolvers<void>();
  let runs = 0;
  function work(n: number) {
    if (++runs === JOBS) allRan.resolve();
    return { n };
  }
  await using system = await open({ databaseUrl, redisUrl: redis.url, concurrency, work });
  const reader = new Client(databaseUrl);
  await reader.connect();
  const totals = `select count(*)::int as count, sum(n) as sum from (${system.resultsQuery}) as results`;

  await (isBacklog ? addAll(system) : system.startWorker());
  const startedAt = performance.now();
  await (isBacklog ? system.startWorker() : addAll(system));
  await allRan.promise;
  let stored: { count: number };
  do [stored] = (await reader.query(totals)).rows;
  while (stored.count < JOBS);
  const seconds = (performance.now() - startedAt) / 1000;
  await reader.end();
  return { figure: JOBS / seconds, answer: { runs, ...stored } };
}

const LOADS: [title: string, Load][] = [
  [`queued by ${CALLERS} callers and run`, { concurrency: QUEUE_DEFAULTS.concurrency, isBacklog: false }],
  [`queued by ${CALLERS} callers and run`, { concurrency: 32, isBacklog: false }],
  ["run from a backlog", { concurrency: QUEUE_DEFAULTS.concurrency, isBacklog: true }],
];

try {
  for (const [index, [title, load]] of LOADS.entries()) {
    const contenders: Contender[] = [
      { name: "mindoff", run: () => measure(openMindoff, load) },
      { name: BARE, run: () => measure(openBullMq, load) },
    ];
    // Warms up the JIT compiler.
    if (index === 0) for (const { run } of contenders) await run();
    await compare({
      title: `${JOBS} no-op jobs ${title}, concurrency ${load.concurrency}, PostgreSQL + Redis`,
      unit: "jobs/s",
      higherIsBetter: true,
      contenders,
    });
  }
} finally {
  await Promise.all([postgres.close(), redis.close()]);
}
