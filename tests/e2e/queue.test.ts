import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { HAS_BACKEND } from "../runtime/queue/support.ts";
import { until } from "../support/servers.ts";
import { createQueueProject, deploy, jobOf } from "./queue-project.ts";

// Only one worker lives at a time under this lease, so a slow machine cannot make another take its jobs.
const SHORT_LEASE = { leaseSeconds: 1 };
// A job that came back under this one was handed back, not recovered.
const LONG_LEASE = { leaseSeconds: 3600 };

let project;

const newJob = (behaviour) => jobOf(project, behaviour);

async function queueAll(client, jobs) {
  const ids = [];
  for (const { payload } of jobs) ids.push(await client.queue("job", payload));
  return ids;
}

const codesOf = (client, ids) => Promise.all(ids.map(async (id) => (await client.ended(id)).code));

for (const [backend, isAvailable] of Object.entries(HAS_BACKEND)) {
  describe.concurrent.skipIf(!isAvailable)(`real processes on ${backend}`, () => {
    // These hooks also keep one backend's processes from starting beside another's.
    beforeAll(async () => {
      project = await createQueueProject();
    });
    afterAll(() => project.close());

    test("running and waiting jobs outlive kill -9 of the server, and then of the worker", async () => {
      await using site = await deploy(project, backend, { queue: { ...SHORT_LEASE, concurrency: 1 } });
      const [running, waiting] = [newJob({ waits: true }), newJob({ waits: true })];
      const first = await site.server("start");
      const ids = await queueAll(first.client, [running, waiting]);
      await running.marked("began");
      await first.stop("SIGKILL");
      running.release();

      const worker = site.worker();
      const client = await site.observer();
      await waiting.marked("began");
      const stream = await client.stream(ids[1]);
      await worker.stop("SIGKILL");
      await until(async () => (await client.health()).data.queue.status === "no_worker");
      waiting.release();

      const last = site.worker();
      expect((await stream.rest()).at(-1).state).toBe("completed");
      expect(await codesOf(client, ids)).toEqual(["SUCCESS", "SUCCESS"]);
      expect((await client.result(ids[1])).data).toEqual({ pid: last.child.pid });
      for (const job of [running, waiting]) expect(job.marks()).toEqual(["began", "began", "ended"]);
    });

    test("a job that keeps killing its worker fails, and the job beside it does not", async () => {
      await using site = await deploy(project, backend, { queue: { ...SHORT_LEASE, maxCrashes: 2 } });
      const [killer, bystander] = [newJob({ waits: true, kills: true }), newJob({ waits: true })];
      const first = site.worker();
      const client = await site.observer();
      const ids = await queueAll(client, [killer, bystander]);
      await Promise.all([killer.marked("began"), bystander.marked("began")]);
      killer.release();
      await first.exited;
      bystander.release();
      await site.worker().exited;

      const last = site.worker();
      expect(await codesOf(client, ids)).toEqual(["QUEUE_TASK_FAILED", "SUCCESS"]);
      expect((await client.result(ids[0])).data).toMatchObject({ failure: "crashed", attempts: 2 });
      expect(killer.marks()).toEqual(["began", "began"]);
      await last.logged("Its worker died too often");
    });

    test("a cancel reaches a worker, and SIGTERM lets its jobs finish up to the limit", async () => {
      await using site = await deploy(project, backend, { queue: LONG_LEASE });
      const [cancelled, finishing, endless] = [1, 2, 3].map(() => newJob({ waits: true }));
      const patient = site.worker({ shutdownSeconds: 3600 });
      const client = await site.observer();
      const ids = await queueAll(client, [cancelled, finishing]);
      await Promise.all([cancelled.marked("began"), finishing.marked("began")]);
      expect((await client.cancel(ids[0])).status).toBe(200);
      await cancelled.marked("aborted");
      cancelled.release();

      const stopped = patient.stop();
      await patient.logged("Stopping once the running work is done.");
      const endlessId = await client.queue("job", endless.payload);
      const hasty = site.worker({ shutdownSeconds: 0.1 });
      await endless.marked("began");
      finishing.release();
      expect(await stopped).toBe(0);
      expect((await client.result(ids[1])).data).toEqual({ pid: patient.child.pid });

      expect(await hasty.stop()).toBe(0);
      expect(hasty.output()).toContain("still running after 0.1 s");
      expect((await client.result(endlessId)).data).toMatchObject({ state: "pending", attempts: 0 });
      expect((await client.result(ids[0])).code).toBe("QUEUE_TASK_CANCELLED");
      expect([cancelled, finishing, endless].map((job) => job.marks())).toEqual([
        ["began", "aborted"],
        ["began", "ended"],
        ["began", "aborted"],
      ]);
    });

    if (backend === "table") {
      test("a reload of `mindoff dev` starts a running job again, and counts no crash", async () => {
        await using own = await createQueueProject();
        await using site = await deploy(own, backend, { queue: { ...LONG_LEASE, maxCrashes: 1 } });
        const job = jobOf(own, { waits: true });
        await using dev = await site.server("dev");
        await dev.client.queue("job", job.payload);
        await job.marked("began");
        own.replace("apps/shop/apis/job.ts", 'mark("ended")', 'mark("ended anew")');
        await job.marked("began", 2);
        job.release();
        await job.marked("ended anew");
        expect(job.marks()).toEqual(["began", "aborted", "began", "ended anew"]);
      });
    }
  });
}
