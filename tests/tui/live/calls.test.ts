import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { rmSync } from "node:fs";
import { commitPlan } from "../../../generators/edit/commit.ts";
import { callQuestions, likelyCaller } from "../../../tui/state/live/call-questions.ts";
import { MAX_CALL_MS } from "../../../tui/state/live/protocol.ts";
import { planSavedCall } from "../../../tui/state/live/saved-call/plan.ts";
import { until } from "../../support/servers.ts";
import { KEYS } from "../../support/terminal.ts";
import { Desk } from "../desk.ts";
import { createShop } from "./shop.ts";

const { ctrlS, ctrlU, ctrlC, escape: esc } = KEYS;

// These tests share one dev server, and each builds on the rows of those before it.
let shop: Awaited<ReturnType<typeof createShop>>;
let desk: Desk;
beforeAll(async () => {
  shop = await createShop();
  desk = new Desk(shop.root);
});
afterAll(async () => {
  await desk[Symbol.asyncDispose]();
  await shop.close();
});

const tokens = () => shop.query("select expires_at from tbl_auth_token");

/** Sends a route's form as it opens, but for `entries`. */
async function call(key: string, action = "", entries = {}) {
  const { live, items, servedAt: origin } = desk.workspace;
  const { info } = items.find(({ name }) => name === key);
  const { access, owner, file } = info.versions?.[0] ?? info;
  const route = (await live.ask("routes", { app: "blog", key })).find((each) => each.action === action);
  const caller = likelyCaller(await live.ask("callers", { route }), access, route, Boolean(owner)).key;
  const inputs = await live.ask("inputs", { route, caller });
  const { texts } = callQuestions(inputs, entries);
  const result = await live.startCall({ route, caller, origin, inputs, texts }, {}).result;
  return { root: shop.root, source: file, title: `saved ${key}`, route, result, texts };
}

const planOf = (made) => planSavedCall(made, desk.workspace.processes.children);

describe("a call", () => {
  test("offers to start the dev server, and is made as anyone", async () => {
    await desk.select("tags");
    await desk.see("x", "not running. Start it?");
    await desk.see("\r/create\r", "Who makes the call?", "❯ ● new staff", "POST /v1/blog/tags/");
    await desk.see(`g${ctrlS}`, "Call as anonymous", "401 NOT_AUTHENTICATED");
    await desk.see("h", "www-authenticate");
    await desk.see(`${esc}j${ctrlS}`, /Call as user-\w+/, "403 PERMISSION_DENIED");
    await desk.see(`${esc}G\r${ctrlU}red${ctrlS}`, /201 CREATED · [\d.]+ m?s/, '"name": "red"');
    await desk.see("r", "409 CONFLICT");
    expect(shop.query("select is_staff, password, email from tbl_auth_user order by is_staff")).toEqual([
      { is_staff: 0, password: null, email: null },
      { is_staff: 1, password: null, email: null },
    ]);
    expect(tokens()).toEqual([]);
  });

  test("succeeds with its sample, on every kind of route", async () => {
    const reads = ["list", "retrieve", "update", "partial_update", "delete_preview"];
    const steps = [
      ["tags", "create", ...reads],
      ["posts", "create", "create", "import", ...reads],
      ["comments", "create", ...reads, "batch_delete", "create"],
      ["labels", "create", "create", "create", "create", "delete"],
      ["posts", "export", "create", "delete", "list_deleted", "restore"],
      ...["pay", "tag_detail", "checkout", "report"].map((key) => [key, ""]),
    ];
    for (const [key, ...actions] of steps) {
      for (const action of actions) {
        const { answer } = (await call(key, action)).result;
        expect([key, action, answer.status < 300 || answer.text]).toEqual([key, action, true]);
      }
    }
    expect((await call("pay")).texts).toMatchObject({ "key amount": "5.5", "key tag_id": "2" });
    await call("posts", "partial_update", { "key cover": "(sample)" });
    expect((await call("posts", "download")).result.answer).toMatchObject({ status: 200, kind: "binary" });
    expect(tokens()).toEqual([]);
  });

  test("refuses a value that would lead to another URL, and a file that is not there", async () => {
    const typed = { "param id": "\0other", "typed param id": ".." };
    await expect(call("posts", "retrieve", typed)).rejects.toThrow('id cannot be ".."');
    await expect(call("pay", "", { "key scan": "nope.png" })).rejects.toThrow("There is no file nope.png");
  });

  test("shows a job's progress, and its token lasts no longer than the wait", async () => {
    shop.write("hold", "");
    await desk.select("report");
    await desk.see(`x${ctrlS}`, "202 running", "40%  Collecting orders");
    const [{ expires_at }] = tokens();
    expect(Date.parse(expires_at) - Date.now()).toBeLessThanOrEqual(MAX_CALL_MS);
    await desk.see(ctrlC, "202 QUEUED", "its job has not ended");
    expect(tokens()).toEqual([]);
    await desk.see("t", "did not come whole");
  });
});

test("jobs are listed, cancelled and retried", async () => {
  await desk.select("report");
  await desk.see("v", /❯ ● running +blog__report .* 40% Collecting/, "✓ completed");
  await desk.see("xy", "The job was cancelled", /❯ – cancelled/);
  shop.write("fail", "");
  rmSync(shop.path("hold"));
  await desk.see("r", "queued again", /❯ ✗ failed .*No such \\u001b\[2Jyear/);
  await desk.see("\r", "Latest error", "No such \\u001b[2Jyear");
  rmSync(shop.path("fail"));
  expect(await desk.see("\rhh", "Jobs of blog__report · failed", "1–1 of 1")).not.toContain("✓");
  await desk.see("r", "No failed jobs");
  await desk.see("h", "1–2 of 2");
  await desk.see("r", "Only a failed or cancelled job");
});

describe("a saved call", () => {
  test("is previewed, written and undone", async () => {
    const before = shop.read("apps/blog/tests/resources/comments.test.ts");
    await desk.select("comments");
    await desk.see(`x/retrieve\r${ctrlS}`, "200 SUCCESS");
    await desk.see('tshows a `${comment}"\rG', "Nothing is written yet", "body: comment.body");
    expect(shop.read("apps/blog/tests/resources/comments.test.ts")).toBe(before);
    await desk.see("\r", "Saved the call");
    expect(shop.read("apps/blog/tests/resources/comments.test.ts")).toContain(
      "expect(response.data).toMatchObject({\n    id: comment.id",
    );
    desk.stack.home();
    await desk.see("uy", "Undid");
    expect(shop.read("apps/blog/tests/resources/comments.test.ts")).toBe(before);
  });

  test("passes, holds the route to its answer, and leaves out what changes", async () => {
    const calls = [
      await call("checkout"),
      await call("comments", "delete"),
      await call("posts", "create", { "key price": "1" }),
    ];
    for (const plan of await Promise.all(calls.map(planOf))) await commitPlan(plan);
    expect(shop.read("apps/blog/tests/apis/checkout.test.ts").replace(/\s+/g, " ")).toContain(
      "{ title: post.title, by: user.username, today: expect.any(String), luck: expect.any(Number), }",
    );
    expect(shop.read("apps/blog/tests/resources/comments.test.ts")).toContain("reload(comment)).toBeNull()");
    expect(shop.read("apps/blog/tests/resources/posts.test.ts")).toContain('assertError("price", "min")');
    expect((await shop.test(["checkout", "comments", "posts", "-t", "^saved "])).passed).toBe(3);
  });

  test("is refused when a test would get another answer", async () => {
    const taken = await call("tags", "create", { "key name": "red" });
    await expect(planOf(taken)).rejects.toThrow("answers 201 CREATED, and not 409 CONFLICT");
  });
});

test("rows are paged and searched, secrets are hidden, and their text stays text", async () => {
  for (let number = 1; number <= 60; number++)
    shop.query(
      "insert into tbl_blog_tag (name, created_at, updated_at) select ?, created_at, updated_at from tbl_blog_tag limit 1",
      `tag ${number}`,
    );
  await desk.select("model Tag");
  await desk.see("v", /❯ +62 +tag 60/, "1–50 of 62");
  await desk.see("]", "51–62 of 62", "red");
  await desk.see("/TAG 5\r", "1–15 of 15");
  await desk.see("/%\r", "No row matches");

  shop.query("update tbl_blog_post set title = ?, api_token = 'hunter2'", "\x1b[31mA\x1b]0;x\x07\u202e\nB");
  await desk.select("model Post");
  await desk.see("v", "\\u001b[31mA");
  await desk.see("j\r", "\\u001b[31mA\\u001b]0;x\\u0007\\u202e", /api_token +hidden/, /author +user-\w+ /);
  for (const unwanted of ["\x1b[31m", "\x07", "\u202e", "hunter2"])
    expect(desk.raw()).not.toContain(unwanted);
  await desk.see("\r/hunter2\r", "No row matches");

  shop.query("update tbl_auth_user set password = 'stored-hash'");
  const users = await desk.workspace.live.ask("rows", { model: "auth/User", search: "", page: 0 });
  expect(JSON.stringify(users)).not.toContain("stored-hash");
});

test("in production nothing is called, and a database that is not local is asked about first", async () => {
  await using production = new Desk(shop.root, { NODE_ENV: "production" });
  await production.select("tags");
  await production.see("x", "NODE_ENV is production");

  // Nothing connects to it: the question comes before the database is opened.
  await using remote = new Desk(shop.root, { DATABASE_URL: "postgres://ada:hunter2@db.invalid/shop" });
  await remote.select("tags");
  expect(await remote.see("x", "not local", "db.invalid")).not.toContain("hunter2");
  await expect(remote.workspace.live.ask("changeJob", { id: "", change: "retry" })).rejects.toThrow(
    "not agreed",
  );
  await remote.see("\rx", "not local");
  await remote.see("y", "Start it?");
});

test("quitting in the middle of a call removes its token", async () => {
  shop.write("hold", "");
  await desk.select("report");
  await desk.see(`x${ctrlS}`, "Collecting orders");
  await until(() => tokens().length === 1, "the token");
  await desk.workspace.close();
  expect(tokens()).toEqual([]);
});
