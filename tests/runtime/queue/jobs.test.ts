import { beforeAll, beforeEach, expect, test } from "bun:test";
import { type } from "arktype";
import { ApiError, allowAny, ensure, respond } from "../../../runtime/index.ts";
import { until } from "../../support/servers.ts";
import { createGates, onEveryBackend, queued, STEPS } from "./support.ts";

const gates = createGates();
const runs = new Map();
const countRun = (key) => runs.set(key, (runs.get(key) ?? 0) + 1).get(key);
const newKey = () => crypto.randomUUID();
const keyed = type({ key: "string", "extra?": "unknown" });
const EVERY_BYTE = Uint8Array.from({ length: 256 }, (_, index) => index);

async function waitAtGate(context) {
  await context.progress("load");
  await gates.pass(context.payload.key, context);
  await context.progress("work");
  await context.progress("save");
  return { runs: countRun(context.payload.key) };
}

const ANSWERS = {
  text: () => respond.text("héllo\0", { status: 201, headers: { "x-note": "kept", "set-cookie": "a=b" } }),
  file: () => respond.file(EVERY_BYTE, { name: "report.bin" }),
  stream: () => respond.file(new Blob(["a,b\n", "1,2\n"]).stream(), { name: "rows.csv" }),
  redirect: () => respond.redirect("/elsewhere/"),
  empty: () => new Response(null, { status: 204 }),
  nothing() {},
  thrown: () => ensure.greater(0, 1, { message: "Too few." }),
  returned: () => respond.json("NOT_FOUND", { order: 7 }),
  unavailable() {
    throw new ApiError("SERVICE_UNAVAILABLE");
  },
  large: () => ({ text: "x".repeat(400_000) }),
  too_large: () => ({ text: "x".repeat(600_000) }),
  endless: () =>
    new Response(new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(65_536)) })),
};

const apis = {
  echo: queued({
    urls: ["echo/<int:id>/"],
    payload: type({
      day: "string.date.iso.parse",
      note: "string",
      cents: type("number").pipe((n) => n * 100),
    }),
    query: type({ "size?": "number" }),
    run: ({ payload, query, params, user, auth, headers, request }) => ({
      ...{ year: payload.day.getUTCFullYear(), note: payload.note, cents: payload.cents, query, params },
      ...{ user: user.username, auth, headers, method: request.method },
    }),
  }),
  answer: queued({
    payload: type({ kind: "string", key: "string" }),
    run: ({ payload }) => countRun(payload.key) && ANSWERS[payload.kind](),
  }),
  gated: queued({ payload: keyed, progressSteps: STEPS, run: waitAtGate }),
  repeatable: queued({ payload: keyed, allowDuplicateQueue: true, run: () => ({}) }),
  open: queued({ payload: keyed, permissions: [allowAny], progressSteps: STEPS, run: waitAtGate }),
  flaky: queued({
    payload: type({ key: "string", failures: "number" }),
    run({ payload }) {
      if (countRun(payload.key) <= payload.failures) throw new Error("The password is hunter2.\0");
      return { runs: runs.get(payload.key) };
    },
  }),
};

const queue = { attempts: 2, backoffSeconds: 0.02, maxResultSize: 0.5, headers: ["X-Tenant"] };

onEveryBackend("a queued API", apis, { queue }, (cluster) => {
  // The servers run no jobs, so all that reaches a job goes through the database and the carrier.
  let servers;
  let user;
  let client;
  let second;
  beforeAll(async () => {
    servers = [await cluster.start({ worker: false }), await cluster.start({ worker: false })];
    await Promise.all([cluster.start(), cluster.start()]);
  });
  beforeEach(async () => {
    user = await cluster.login();
    [client, second] = servers.map((server) => server.as(user));
  });

  test("answers 202 with its URLs, then its state, then what run returned", async () => {
    const key = newKey();
    const accepted = await client.post("gated", { key });
    const id = accepted.data.queue_id;
    const url = `${servers[0].origin}/mindoff/queue/${id}/`;
    expect([accepted.status, accepted.code, accepted.headers.get("location")]).toEqual([202, "QUEUED", url]);
    expect(accepted.data).toEqual({
      queue_id: expect.stringMatching(/^[\da-f]{8}-[\da-f]{4}-4/),
      response_url: url,
      status_stream_url: `${url}stream/`,
      cancel_url: `${url}cancel/`,
      retry_url: `${url}retry/`,
      progress_steps: STEPS,
    });

    await gates.reached(key);
    expect(await second.result(id)).toMatchObject({
      status: 202,
      code: "QUEUE_TASK_RUNNING",
      data: { state: "running", step: "load", label: "Loading", percent: 10, attempts: 1 },
    });
    gates.open(key);
    expect(await second.ended(id)).toMatchObject({ status: 200, code: "SUCCESS", data: { runs: 1 } });
  });

  test("gives run the request's input and user, and stores no credentials", async () => {
    const sent = { cookie: "session=crumb", "x-other": "no", "x-tenant": "acme", "accept-language": "fr" };
    const note = "a\0b \ud800 ' ? 😀";
    const id = await client.queue("echo/7/?size=3", { day: "2024-02-29", note, cents: 2 }, sent);
    const { data } = await client.ended(id);
    expect(data).toMatchObject({ year: 2024, note, query: { size: 3 }, params: { id: 7 }, method: "POST" });
    expect(data.cents).toBe(200);
    expect(data).toMatchObject({ user: user.username, auth: null, headers: { "x-tenant": "acme" } });
    const kept = ["accept", "accept-language", "content-type", "user-agent", "x-tenant"];
    expect(Object.keys(data.headers).sort()).toEqual(kept);
    const { request } = await cluster.row(id);
    expect(request).not.toContain(user.token);
    expect(request).not.toContain("crumb");
  });

  test("makes no job of a call that fails its checks", async () => {
    const key = newKey();
    expect((await servers[0].as().post("gated", { key })).status).toBe(401);
    expect((await client.post("gated", { key: 1 })).code).toBe("INVALID_PAYLOAD");
    expect((await client.list()).data.total).toBe(0);
  });

  test("keeps text, files, streams and empty responses as they were given", async () => {
    const kinds = ["text", "file", "stream", "redirect", "empty", "nothing", "large"];
    const ids = await Promise.all(kinds.map((kind) => client.queue("answer", { kind, key: newKey() })));
    const [text, file, stream, redirect, empty, nothing, large] = await Promise.all(ids.map(second.ended));
    expect([text.status, text.text, text.headers.get("x-note")]).toEqual([201, "héllo\0", "kept"]);
    expect(text.headers.get("content-type")).toBe("text/plain; charset=utf-8");
    expect(text.headers.get("set-cookie")).toBeNull();
    expect(file.headers.get("content-disposition")).toMatch(/^attachment; filename="?report.bin/);
    expect(await (await second.request("GET", `/mindoff/queue/${ids[1]}/`)).bytes()).toEqual(EVERY_BYTE);
    expect(stream.text).toBe("a,b\n1,2\n");
    expect([redirect.status, redirect.headers.get("location")]).toEqual([302, "/elsewhere/"]);
    expect([empty.status, empty.text]).toEqual([204, ""]);
    expect([nothing.code, nothing.data]).toEqual(["SUCCESS", {}]);
    expect(large.data.text).toHaveLength(400_000);
  });

  test.each([
    ["thrown", 400, "VALIDATION_ERR", "refused", 1],
    ["returned", 404, "NOT_FOUND", "refused", 1],
    ["unavailable", 500, "QUEUE_TASK_FAILED", "error", 2],
    ["too_large", 500, "QUEUE_TASK_FAILED", "result_too_large", 1],
    ["endless", 500, "QUEUE_TASK_FAILED", "result_too_large", 1],
  ])("fails a job whose answer is %s", async (kind, status, code, failure, attempts) => {
    const key = newKey();
    expect(await client.run("answer", { kind, key })).toMatchObject({ status, code });
    expect((await client.list()).data.items).toMatchObject([{ state: "failed", failure, attempts }]);
    expect(runs.get(key)).toBe(attempts);
  });

  test("tries again after an error, and tells the caller nothing of it", async () => {
    expect((await client.run("flaky", { key: newKey(), failures: 1 })).data).toEqual({ runs: 2 });
    const failed = await client.run("flaky", { key: newKey(), failures: 2 });
    expect(failed).toMatchObject({ status: 500, data: { failure: "error", request_id: expect.any(String) } });
    expect(failed.text).not.toContain("hunter2");
    expect((await cluster.row(failed.data.queue_id)).error).toBe("The password is hunter2.");
  });

  test("retries a failed job with all of its attempts, once however many ask", async () => {
    const id = await client.queue("flaky", { key: newKey(), failures: 3 });
    expect((await client.ended(id)).code).toBe("QUEUE_TASK_FAILED");
    const retries = await Promise.all([client.retry(id), second.retry(id)]);
    expect(retries.map(({ code }) => code).sort()).toEqual(["QUEUED", "QUEUE_TASK_NOT_RETRIABLE"]);
    expect((await client.ended(id)).data).toEqual({ runs: 4 });
    expect(await client.retry(id)).toMatchObject({ status: 409, code: "QUEUE_TASK_NOT_RETRIABLE" });
    expect(await client.cancel(id)).toMatchObject({ status: 409, code: "QUEUE_TASK_NOT_CANCELLABLE" });
  });

  test("cancels a running job through its signal", async () => {
    const key = newKey();
    const id = await client.queue("gated", { key });
    const { signal } = await gates.reached(key);
    expect((await client.retry(id)).code).toBe("QUEUE_TASK_NOT_RETRIABLE");
    expect(await second.cancel(id)).toMatchObject({
      status: 200,
      data: { state: "cancelled", step: "load" },
    });
    await until(() => signal.aborted);
    expect([signal.reason.name, signal.reason.message]).toEqual(["AbortError", "The job was cancelled."]);
    gates.open(key);
    expect(await client.result(id)).toMatchObject({ status: 409, code: "QUEUE_TASK_CANCELLED" });
    expect((await client.cancel(id)).code).toBe("QUEUE_TASK_NOT_CANCELLABLE");
  });

  test("stops a cancelled job at its next step, and runs it again only on a retry", async () => {
    const key = newKey();
    const id = await client.queue("gated", { key });
    const { progress } = await gates.reached(key);
    await second.cancel(id);
    await expect(progress("work")).rejects.toThrow("The job was cancelled.");
    gates.open(key);
    await client.run("flaky", { key: newKey(), failures: 1 });
    expect([gates.arrivals(key).length, runs.get(key)]).toEqual([1, undefined]);

    expect((await client.retry(id)).data.queue_id).toBe(id);
    expect((await client.ended(id)).data).toEqual({ runs: 1 });
  });

  test("gives the same live job to one user's racing duplicates", async () => {
    const key = newKey();
    const ids = await Promise.all(
      Array.from({ length: 20 }, (_, index) =>
        index % 2
          ? client.queue("gated?a=1&b=2", { key, extra: { a: 1, b: 2 } })
          : second.queue("gated?b=2&a=1", { extra: { b: 2, a: 1 }, key }),
      ),
    );
    expect(new Set(ids).size).toBe(1);
    gates.open(key);
    expect((await client.ended(ids[0])).data).toEqual({ runs: 1 });
    expect(await client.queue("gated?a=1&b=2", { key, extra: { a: 1, b: 2 } })).not.toBe(ids[0]);
  });

  test("shares no job across users, inputs, anonymous callers or allowDuplicateQueue", async () => {
    const key = newKey();
    const ids = [
      await client.queue("gated", { key }),
      await client.queue("gated", { key, extra: 1 }),
      await client.queue("gated?a=1", { key }),
      await client.queue("gated", { key }, { "x-tenant": "acme" }),
      await client.queue("open", { key }),
      await servers[0].as(await cluster.login()).queue("gated", { key }),
      await servers[0].as().queue("open", { key }),
      await servers[0].as().queue("open", { key }),
      ...(await Promise.all([client.queue("repeatable", { key }), client.queue("repeatable", { key })])),
    ];
    gates.open(key);
    expect(new Set(ids).size).toBe(10);
  });

  test("answers a retry with the live duplicate, if there is one", async () => {
    const key = newKey();
    const cancelled = await client.queue("gated", { key });
    await client.cancel(cancelled);
    const live = await client.queue("gated", { key });
    expect((await client.retry(cancelled)).data.queue_id).toBe(live);
    gates.open(key);
    expect((await client.result(cancelled)).code).toBe("QUEUE_TASK_CANCELLED");
  });

  test("runs each of many jobs once on two workers", async () => {
    const keys = Array.from({ length: 60 }, newKey);
    await Promise.all(
      keys.map((key, index) => (index % 2 ? client : second).queue("flaky", { key, failures: 0 })),
    );
    await until(
      async () =>
        (await cluster.database.query("select id from mindoff_jobs where due_at is not null")).length === 0,
    );
    expect(keys.map((key) => runs.get(key))).toEqual(Array(60).fill(1));
  });

  test("streams the present state, every step and the end, and only the end to a late subscriber", async () => {
    const key = newKey();
    const id = await client.queue("gated", { key });
    await gates.reached(key);
    const stream = await second.stream(id);
    expect(stream.headers.get("content-type")).toStartWith("text/event-stream");
    expect(await stream.next()).toEqual({ state: "running", step: "load", ...STEPS.load });
    gates.open(key);
    const end = { state: "completed", step: "save", label: "Saving", percent: 100 };
    expect(await stream.rest()).toEqual([
      { state: "running", step: "work", ...STEPS.work },
      { state: "running", step: "save", ...STEPS.save },
      end,
    ]);
    expect(await (await client.stream(id)).rest()).toEqual([end]);
  });

  test("ends a stream when another server cancels its job", async () => {
    const key = newKey();
    const id = await client.queue("gated", { key });
    const stream = await client.stream(id);
    await second.cancel(id);
    expect((await stream.rest()).at(-1).state).toBe("cancelled");
    gates.open(key);
  });

  test("limits a caller's open streams, and frees a place on disconnect", async () => {
    const key = newKey();
    const id = await client.queue("gated", { key });
    // Servers count together on PostgreSQL.
    const clients = cluster.backend === "table" ? [client, client] : [client, second];
    const streams = await Promise.all(Array.from({ length: 8 }, (_, index) => clients[index % 2].stream(id)));
    expect(streams.map(({ status }) => status).sort()).toEqual([200, 200, 200, 429, 429, 429, 429, 429]);

    const staff = servers[0].as(await cluster.login({ is_staff: true }));
    expect((await staff.stream(id)).status).toBe(200);
    streams.find(({ status }) => status === 200).close();
    await until(async () => (await clients[1].stream(id)).status === 200);
    expect((await clients[0].stream(id)).status).toBe(429);
    gates.open(key);
  });

  test("reports its backend and both workers as healthy", async () => {
    const { status, data } = await client.health();
    expect([status, data.queue]).toEqual([200, { status: "ok", backend: cluster.backend, workers: 2 }]);
  });
});
