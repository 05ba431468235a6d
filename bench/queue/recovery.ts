import { createQueueProject, deploy, jobOf } from "../../tests/e2e/queue-project.ts";
import { silence } from "../../tests/runtime/queue/support.ts";
import { closeAllServers } from "../../tests/support/servers.ts";
import { timed } from "../support/compare.ts";

// Real processes in a generated project, at the default settings.
const project = await createQueueProject();

function report(what: string, ms: number, limitMs: number): void {
  const verdict = `under ${limitMs / 1000} s: ${ms < limitMs ? "met" : "MISSED"}`;
  console.log(`  ${what.padEnd(44)}${(ms / 1000).toFixed(3).padStart(8)} s  ${verdict}`);
}

/** The kill comes as the job begins, which is the worst case: its whole lease is still to run out. */
async function crashRecovery(backend: string): Promise<number> {
  await using site = await deploy(project, backend);
  const job = jobOf(project, { waits: true });
  const server = await site.server("start");
  await server.client.queue("job", job.payload);
  await job.marked("began");
  await server.stop("SIGKILL");
  site.worker();
  return (await timed(() => job.marked("began", 2))).figure;
}

async function refusals(): Promise<void> {
  await using site = await deploy(project, "redis");
  const { client } = await site.server("start");
  async function refuse(what: string): Promise<void> {
    // This API has a rate limit, which is counted on the same Redis first.
    const { figure, answer } = await timed(() => client.post("limited", {}));
    if (answer.code !== "QUEUE_SERVICE_UNAVAILABLE")
      throw new Error(`Expected a 503, but got ${answer.text}`);
    report(what, figure, 2000);
  }
  await client.queue("limited", {});
  await silence(site.redis);
  await refuse("Redis is connected, but silent");
  await site.redis.stop();
  await refuse("Redis is killed");
}

try {
  await project.generate("api shop/limited --queue");
  console.log("\nFrom kill -9 until the job runs again");
  const backends = ["table", "postgresql", "redis"];
  const times = await Promise.all(backends.map(crashRecovery));
  for (const [index, backend] of backends.entries()) report(backend, times[index] ?? Number.NaN, 45_000);
  console.log("\nUntil a caller gets the 503");
  await refusals();
} finally {
  await Promise.all([project.close(), closeAllServers()]);
}
