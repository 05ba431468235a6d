import { expect, test } from "bun:test";
import { queueOf } from "../../../runtime/kits/queue/service.ts";
import { statusesBetween } from "../../../runtime/kits/queue/streams/changes.ts";
import { batched } from "../../../runtime/rules/batch.ts";
import { startApi } from "../../support/api.ts";

async function storeWithJob() {
  const api = await startApi({ apps: [] });
  const queue = queueOf(api.runtime);
  const id = crypto.randomUUID();
  await queue.intake.add({
    id,
    api: "shop__job",
    version: 1,
    owner_id: "u",
    fingerprint: "f",
    request: "{}",
  });
  return { ...api, queue, first: { id, generation: 1 } };
}

test("a message that comes twice is claimed once", async () => {
  await using store = await storeWithJob();
  const { queue, first } = store;
  const claims = await Promise.all([queue.claims.claim(first), queue.claims.claim(first)]);
  expect([...claims, await queue.claims.claim(first)].filter(Boolean)).toHaveLength(1);
});

test("an earlier generation can change nothing", async () => {
  await using store = await storeWithJob();
  const { queue, first } = store;
  const again = { state: "pending", delayMs: 0, countsAs: "attempt" };
  await queue.claims.claim(first);
  await queue.claims.claim(await queue.claims.postpone(first, again, null));
  expect(await queue.claims.finish({ ...first, state: "completed", progress: null })).toBe(false);
  expect(await queue.claims.postpone(first, again, null)).toBeUndefined();
  expect(await queue.claims.saveProgress(first, { generation: 1, count: 0, steps: [] })).toBe(false);
  expect(await queue.find([first.id])).toMatchObject([{ state: "running", generation: 2, progress: null }]);
});

test("saved steps keep their stored form", async () => {
  await using store = await storeWithJob();
  const { queue, first } = store;
  const progress = { generation: 1, count: 1, steps: [{ step: "a", label: "A", percent: 5 }] };
  await queue.claims.claim(first);
  await queue.claims.saveProgress(first, progress);
  expect(await store.runtime.database.query("select progress from mindoff_jobs")).toEqual([
    { progress: '{"turn":1,"count":1,"steps":[{"step":"a","label":"A","percent":5}]}' },
  ]);
  expect(await queue.find([first.id])).toMatchObject([{ progress }]);
});

test("a job that a second caller was promised cannot be withdrawn", async () => {
  await using store = await storeWithJob();
  expect(await store.queue.intake.share("f")).toBe(store.first.id);
  expect(await store.queue.intake.withdraw(store.first)).toBe(false);
});

test("calls are batched, a large one goes alone, and a failure stays in its batch", async () => {
  const batches = [];
  const double = batched(
    async (items) =>
      batches.push(items) && items.includes(1e9) ? Promise.reject("no") : items.map((item) => item * 2),
    { bytesOf: (item) => item },
  );
  const results = await Promise.allSettled([1, 1e9, 2].map(double));
  expect(results.map(({ value, reason }) => value ?? reason)).toEqual([2, "no", 4]);
  expect(batches).toEqual([[1e9], [1, 2]]);
});

test("a stream catches up on what happened between two looks", () => {
  const progress = (generation, count, ...keys) => ({
    generation,
    count,
    steps: keys.map((step) => ({ step })),
  });
  const job = (state, generation, started_at, steps = null) => ({
    state,
    generation,
    started_at,
    progress: steps,
  });
  const between = (...jobs) =>
    statusesBetween(...jobs).map(({ state, step }) => (step && state === "running" ? step : state));

  const running = job("running", 1, 5, progress(1, 1, "a"));
  expect(between(job("pending", 1, null), job("completed", 1, 5, progress(1, 2, "a", "b")))).toEqual([
    "running",
    "a",
    "b",
    "completed",
  ]);
  expect(between(running, job("pending", 2, 5, progress(1, 2, "a", "b")))).toEqual(["b", "pending"]);
  expect(between(running, job("failed", 2, 9, progress(1, 2, "a", "b")))).toEqual(["b", "running", "failed"]);
  expect(between(running, job("failed", 2, 9, progress(2, 1, "a")))).toEqual(["running", "a", "failed"]);
  expect(between(running, job("completed", 1, 5, progress(1, 500, "y", "z")))).toEqual([
    "y",
    "z",
    "completed",
  ]);
});
