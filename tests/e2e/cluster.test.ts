import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { clientOf, HAS_BACKEND } from "../runtime/queue/support.ts";
import { startPostgres, until } from "../support/servers.ts";
import { createQueueProject, deploy, jobOf } from "./queue-project.ts";

describe.skipIf(!HAS_BACKEND.redis)("two servers and two workers on one PostgreSQL and Redis", () => {
  let project;
  let postgres;
  let site;
  let servers;
  let workers;
  /** One user, at each of the servers. */
  let clients;

  beforeAll(async () => {
    [project, postgres] = await Promise.all([createQueueProject(), startPostgres()]);
    const queue = { concurrency: 1, leaseSeconds: 10 };
    site = await deploy(project, "redis", { queue }, { DATABASE_URL: postgres.url });
    workers = [site.worker(), site.worker()];
    servers = await Promise.all([1, 2].map(() => site.server("start --no-worker")));
    const { token } = await site.login();
    clients = servers.map(({ url }) => clientOf(url, token));
    await Promise.all(workers.map((worker) => worker.logged("Waiting for jobs.")));
  });
  afterAll(async () => {
    await site?.close();
    await Promise.all([project?.close(), postgres?.close()]);
  });

  const alternating = (count, call) =>
    Promise.all(Array.from({ length: count }, (_, index) => call(clients[index % 2], index)));
  const countOf = (responses, wanted) => responses.filter(({ status }) => status === wanted).length;

  /** Gives each worker a job that waits, and queues one more behind them. */
  async function occupyWorkers() {
    const jobs = [jobOf(project, { waits: true }), jobOf(project, { waits: true }), jobOf(project)];
    const ids = await alternating(2, (client, index) => client.queue("job", jobs[index].payload));
    await Promise.all([jobs[0].marked("began"), jobs[1].marked("began")]);
    ids.push(await clients[0].queue("job", jobs[2].payload));
    return { jobs, ids };
  }

  async function expectEachRanOnce({ jobs, ids }) {
    for (const job of jobs) job.release();
    const results = await alternating(ids.length, (client, index) => client.ended(ids[index]));
    expect(countOf(results, 200)).toBe(ids.length);
    expect(jobs.map((job) => job.marks())).toEqual(jobs.map(() => ["began", "ended"]));
    return results.map(({ data }) => data.pid);
  }

  async function expectRefusals(code) {
    const refused = jobOf(project);
    for (const client of clients) {
      expect(await client.post("job", refused.payload)).toMatchObject({ status: 503, code });
      expect(await client.health()).toMatchObject({ status: 503, data: { queue: { status: "down" } } });
    }
    return refused;
  }

  /** Both servers take jobs again, and both workers run them. */
  async function expectRecovery(refused) {
    for (const client of clients) await until(async () => (await client.health()).status === 200);
    await expectEachRanOnce(await occupyWorkers());
    expect(refused.marks()).toEqual([]);
    expect((await clients[0].list("status=pending")).data.total).toBe(0);
  }

  test("share the work, and run each job once", async () => {
    expect((await clients[1].health()).data.queue).toEqual({ status: "ok", backend: "redis", workers: 2 });
    const pids = await expectEachRanOnce(await occupyWorkers());
    expect(new Set(pids)).toEqual(new Set(workers.map(({ child }) => child.pid)));

    const jobs = Array.from({ length: 40 }, () => jobOf(project));
    const ids = await alternating(40, (client, index) => client.queue("job", jobs[index].payload));
    await expectEachRanOnce({ jobs, ids });
  });

  test("give racing duplicates one job, whose streams they count together and follow to the end", async () => {
    const job = jobOf(project, { waits: true });
    const ids = await alternating(20, (client) => client.queue("job", job.payload));
    expect(new Set(ids).size).toBe(1);
    expect((await servers[1].client.result(ids[0])).status).toBe(404);
    await job.marked("began");

    const streams = await alternating(8, (client) => client.stream(ids[0]));
    expect([countOf(streams, 200), countOf(streams, 429)]).toEqual([3, 5]);
    job.release();
    for (const stream of streams.filter(({ status }) => status === 200)) {
      const events = (await stream.rest()).map(({ state, step }) => `${state} ${step}`);
      expect(events).toEqual(["running begin", "running end", "completed end"]);
    }
  });

  test("cancel and retry each other's jobs, under one limit", async () => {
    const job = jobOf(project, { waits: true });
    const id = await clients[0].queue("job", job.payload);
    await job.marked("began");
    const cancels = await alternating(20, (client) => client.cancel(id));
    expect([200, 409, 429].map((status) => countOf(cancels, status))).toEqual([1, 4, 15]);
    await job.marked("aborted");
    job.release();
    expect((await clients[1].retry(id)).code).toBe("QUEUED");
    expect((await clients[0].ended(id)).status).toBe(200);
    expect(job.marks()).toEqual(["began", "aborted", "began", "ended"]);
  });

  test("refuse jobs while Redis is down, and lose none when it comes back empty", async () => {
    const accepted = await occupyWorkers();
    await site.redis.stop();
    const refused = await expectRefusals("QUEUE_SERVICE_UNAVAILABLE");
    accepted.jobs[0].release();
    expect((await clients[1].ended(accepted.ids[0])).status).toBe(200);

    await site.redis.start();
    await expectEachRanOnce(accepted);
    await expectRecovery(refused);
  });

  test("refuse jobs while PostgreSQL is down, and carry on with their jobs and streams after it", async () => {
    const accepted = await occupyWorkers();
    const stream = await clients[1].stream(accepted.ids[0]);
    await postgres.stop();
    const refused = await expectRefusals("SERVICE_UNAVAILABLE");
    accepted.jobs[0].release();
    await accepted.jobs[0].marked("ended");

    await postgres.start();
    expect((await stream.rest()).at(-1)).toMatchObject({ state: "completed", step: "end" });
    await expectEachRanOnce(accepted);
    await expectRecovery(refused);
  });
});
